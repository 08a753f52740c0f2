namespace PureEcon.Selection;

/// <summary>A maximized selection model.</summary>
internal sealed record SelectionSolved(CoupledSolved Joint, SelectionSample Sample, Note[] Notes);

/// <summary>The likelihood of a selection with an outcome on one side of it, or on both.</summary>
internal sealed class SelectionEstimator(Model model, Regime[] stated, Binder binder)
{
    // A start from two steps keeps its correlation this far inside the range.
    private const double LargestStart = 0.85;

    // Quadrature is too coarse if twice the points move the log likelihood by this much.
    private const double QuadratureError = 0.05;

    public Fin<SelectionSolved> Fit(
        ValueList<Restriction> constraints,
        Optimization options,
        Execution execution
    ) =>
        from sample in SelectionSample.Of(model, stated, regime => regime.Parameters, binder, execution)
        let regimes = sample.Regimes
        let likelihood = new CoupledLikelihood(
            sample.System,
            binder,
            index => Term(regimes, index),
            [sample.Selection, .. regimes.Zip(sample.Surveys, (regime, survey) => regime.Alone(survey))],
            [.. regimes.SelectMany(regime => regime.Dependences)]
        )
        {
            Admit = resample => regimes.Each(regime => regime.Admit(resample)).Map(_ => Unit.Default),
            Improve = start =>
                regimes
                    .Where(regime => regime.IsHeckman)
                    .Aggregate(start, (point, regime) => FromTwoSteps(sample.System, binder, regime, point)),
        }
        from solved in likelihood.Fit(model, constraints, options)
        select new SelectionSolved(
            solved,
            sample,
            [.. sample.Notes, .. NoteOnQuadrature(solved.Full, binder, stated)]
        );

    /// <summary>A row in no regime shows only that it was not selected.</summary>
    public static Expr Term(Regime[] regimes, Func<string, Expr> index)
    {
        Expr Joint(Regime regime) => regime.Family.LogJoint(regime.Outcome, regime.At(index), regime.IsSelected);
        var first = regimes[0];
        return Expr.If(
            first.Rows,
            Joint(first),
            regimes is [_, var other] ? Joint(other) : first.Family.Threshold(first.At(index)).LogBelow
        );
    }

    /// <summary>The likelihood may have several maxima, and the one that is reported is the nearest to Heckman's two steps.</summary>
    public static double[] FromTwoSteps(IndexSystem system, Binder binder, Regime regime, double[] start)
    {
        var own = system.Only(
            regime.Main.Name,
            regime.Rule.Equation.Name,
            regime.NameOf(Selected.DependenceIndex),
            regime.NameOf(NormalFamily.Scale)
        );
        var selection = start
            .AsSpan(system.Starts[system.PositionOf(regime.Rule.Equation.Name)], own.Indexes[1].Size)
            .ToArray();
        if (new MillsRegression(own, binder, regime).Solve(selection).Failed(out var point, out _))
            return start;
        var rho = (regime.IsSelected ? 1 : -1) * point[^2] / point[^1];
        return Starts.Borrow(
            system,
            start,
            own,
            [.. point[..^2], Math.Atanh(Math.Clamp(rho, -LargestStart, LargestStart)), Math.Log(point[^1])]
        );
    }

    public static Note[] NoteOnQuadrature(IndexSolved solved, Binder binder, Regime[] regimes)
    {
        if (regimes[0].Family is not { Inner: LognormalPoisson mixed } family)
            return [];
        var finer = family with { Inner = new LognormalPoisson(2 * mixed.Points) };
        var change = IndexedFormulas
            .Bind(
                binder,
                [Term([.. regimes.Select(regime => regime with { Family = finer })], solved.System.PlaceholderOf)]
            )
            .Map(term => term.Sum(solved.System, solved.Peak.Point, [new(0)])[0][0, 0] - solved.Peak.Value)
            .IfFail(0);
        return Math.Abs(change) <= QuadratureError
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    nameof(HeckmanPoisson.Points),
                    Invariant(
                        $"{mixed.Points} quadrature points are too few for these counts: twice as many change the log likelihood by {change:G3}. Use more."
                    )
                ),
            ];
    }
}
