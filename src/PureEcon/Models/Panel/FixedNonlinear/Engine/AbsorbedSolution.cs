namespace PureEcon.Panel;

/// <summary>A likelihood maximized in its slopes and all its effects, on the rows that it cannot predict perfectly.</summary>
internal sealed record AbsorbedSolution(
    EffectsDesign Design,
    EffectsLayout Layout,
    AbsorbedLikelihood Likelihood,
    AbsorbedPoint Point
)
{
    public Sample Sample => Design.Frame.Sample;

    /// <summary>The number of independent effects.</summary>
    public int EffectCount =>
        FactorRank
            .Of(new([.. Likelihood.Factors.OrderByDescending(factor => factor.Count)], null, Sample.Execution))
            .Value;

    /// <summary>Leaves out separated rows and starts again, until a maximum exists. The terms that separated them are then collinear.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="screen">Finds the levels that say nothing of the slopes.</param>
    /// <param name="logDensity">A row's term, given its outcome and its index.</param>
    /// <param name="start">A guess at a row's index, given its outcome and the outcome's mean.</param>
    /// <param name="options">When to stop.</param>
    public static Fin<AbsorbedSolution> Of(
        Frame frame,
        InformativeRows screen,
        Func<Expr, Expr, Expr> logDensity,
        Func<Expr, double, Expr> start,
        Optimization options
    )
    {
        var separation = default(NoFiniteMaximum);
        while (true)
        {
            var attempt =
                from sample in screen.Of(frame.Sample)
                let factors = screen.Layout.Factors(sample)
                from design in EffectsDesign.Absorbing(frame with { Sample = sample }, factors)
                let likelihood = new AbsorbedLikelihood(design.Frame, design.Kept, factors, logDensity)
                {
                    CanBeCertain = outcome => screen.Layout.IsBinary || outcome == 0,
                }
                let mean = Moments.Mean(likelihood.Outcomes)
                from point in likelihood.Maximize(
                    likelihood.Compute(likelihood.Outcomes, (y, _) => [start(y, mean)])[0],
                    options
                )
                select new AbsorbedSolution(design, screen.Layout, likelihood, point);
            if (attempt.Failed(out var solved, out var error))
                return error is EmptySample or InsufficientData ? separation ?? error : error;
            if (solved.Point is not { Separated: { } separated, Separating: var terms })
                return solved;
            separation ??= terms.Count > 0 ? new(terms) : null;
            var note = new Note(
                NoteKind.RowsDropped,
                terms.Count > 0 ? terms[0] : screen.Outcome,
                $"Left out {Spelling.Count(separated.Count(isOut => isOut), "row")} whose outcome {(terms.Count > 0 ? $"{Spelling.Quoted(terms)} and " : "")}the effects predict perfectly (separation)."
            );
            if (screen.Without(solved.Sample, separated, note).Failed(out var rest, out error))
                return separation ?? error;
            frame = frame with { Sample = rest };
        }
    }

    /// <summary>The effects fitted again with the slopes held at other values. The start moves them with the regressors' projections.</summary>
    public Fin<AbsorbedPoint> At(double[] slopes, ProjectedRows projected, Optimization options) =>
        Likelihood.Maximize(
            Maximizer.Along(
                Point.Index,
                projected.Rows.Times(Design.OnRow(Maximizer.Along(slopes, Point.Slopes, -1))),
                1
            ),
            options,
            slopes
        );

    /// <summary>The maximum, given the regressors less their projection under the information's weights.</summary>
    public Fin<Peak> PeakOf(ProjectedRows projected) =>
        Triangle
            .OfPositiveDefinite(projected.Gram.Select(Design.Kept))
            .ToFin(new NoFiniteMaximum([.. Design.Kept.Take(5).Select(Design.Frame.NameOf)]))
            .Map(triangle => new Peak(
                Point.Slopes,
                Point.Value,
                triangle.Inverse(),
                Design.Kept.Length,
                Point.Log,
                []
            ));

    /// <summary>The scores of the slopes with the effects concentrated out, summed by panel if panels are the units.</summary>
    public Sandwich Sandwich(ProjectedRows projected, double[] scores, Matrix inverse)
    {
        var rows = projected.Rows.Scale(scores);
        return new(
            inverse,
            IndexedFormulas.Spread(inverse, Design.Kept, rows.Width),
            Sample.IsPanel ? rows.SumGroups() : rows
        )
        {
            UnitFrequencies =
                Sample.IsPanel && Sample.Frequencies is not null ? Sample.PanelWeights : Sample.Frequencies,
        };
    }

    /// <summary>The sum of a point's effects, as a formula to add to the regressors' part of the index.</summary>
    public Expr FormulaOfEffects(AbsorbedPoint point) =>
        Expr.Sum(
            Layout
                .Names(Sample)
                .Select(
                    (name, f) =>
                        new LookupNode(
                            "effect",
                            new(name, default),
                            Ordering.Levels(Sample.Rows, Sample.Data[name], Likelihood.Factors[f]),
                            point.Effects[f]
                        )
                )
        ) - Sums.Dot(Design.OnRow(point.Slopes), Design.Frame.Origins);
}
