using static PureEcon.Expr;

namespace PureEcon;

/// <summary>
/// The likelihood of a probit or tobit and linear first stages with jointly normal errors. As in Stata the outcome's error is
/// number 1 and the first stages' follow, so the parameters are <c>athrho2_1</c>, <c>lnsigma2</c> and so on.
/// </summary>
internal sealed class JointLikelihood(
    Model model,
    EndogenousEquations equations,
    ValueList<Restriction> constraints,
    Optimization options
)
{
    private int Count => equations.Count;

    /// <summary>The pairs of errors, counted from zero. Those with the outcome's come first.</summary>
    private (int Later, int Earlier)[] Pairs =>
        [
            .. from earlier in Enumerable.Range(0, Count)
            from later in Enumerable.Range(earlier + 1, Count - earlier)
            select (later, earlier),
        ];

    private Equation[] Correlations =>
        [
            .. Pairs.Select(pair => new Equation(
                Invariant($"athrho{pair.Later + 1}_{pair.Earlier + 1}"),
                Terms.None
            )),
        ];

    /// <summary>The errors, counted from zero, whose standard deviations are parameters.</summary>
    private int[] Scaled => [.. Enumerable.Range(0, 1 + Count).Skip(equations.HasScale ? 0 : 1)];

    private Equation[] Deviations => [.. Scaled.Select(error => new Equation(DeviationOf(error), Terms.None))];

    public static string DeviationOf(int error) => Invariant($"lnsigma{error + 1}");

    public Fin<JointSolved> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from whole in equations.Bind(model, binder, [.. Correlations, .. Deviations], execution)
            from survey in equations.Survey(whole.Sample, binder)
            from first in FirstStep.Of(equations, whole, binder)
            from controlled in first.SecondStep(whole.Indexes[0], new())
            let start = StartFrom(first, first.Split(controlled.Peak.Point))
            let system = whole with
            {
                Indexes = [.. whole.Indexes[..(1 + Count)], .. whole.Indexes[equations.Common.Length..]],
            }
            from objective in IndexObjective.Of(
                system,
                binder,
                LogDensity(i => IndexedFormulas.Placeholder(system, i))
            )
            from starts in Starts.Of(system, options, [start])
            from solved in IndexSolved.Maximize(objective, constraints, options, starts, hasAncillaries: true)
            from inference in solved.Infer(model, start)
            from derived in inference.Coefficients.Derive(NaturalScales())
            let test = EndogenousEquations.TestExogeneity(inference.Coefficients, Correlations[..Count])
            select new JointSolved(new(inference, system, solved.Peak, survey, test), solved, derived);
    }

    /// <summary>The density of the first-stage errors, times the outcome's likelihood given them.</summary>
    private Expr LogDensity(Func<int, Expr> index)
    {
        var pairs = Pairs;
        Expr LogDeviation(int error) => index(1 + Count + pairs.Length + Array.IndexOf(Scaled, error));
        var known = JointNormal.Of(
            1 + Count,
            (later, earlier) => Tanh(index(1 + Count + Array.IndexOf(pairs, (later, earlier))))
        );
        for (var error = 1; error <= Count; error++)
            known = known.At(
                error,
                (equations.Endogenous[error - 1] - index(error)) * Exp(-LogDeviation(error)),
                LogDeviation(error)
            );
        var logScale = equations.HasScale ? LogDeviation(0) : 0;
        return known.LogDensity
            + equations.LogDensity(
                index(0) + Exp(logScale) * known.Means[0],
                logScale + Log(known.Covariance(0, 0)) / 2
            );
    }

    /// <summary>The control function on this scale, which is the maximum itself if the model is exactly identified.</summary>
    private double[] StartFrom(FirstStep first, SecondStepPoint controlled)
    {
        var scale = first.ScaleAt(controlled);
        var withOutcome = first.Covariance.Times(controlled.Controls);
        double[] deviations = [scale, .. first.Covariance.Diagonal().Select(Math.Sqrt)];
        double Correlation(int later, int earlier) =>
            (earlier == 0 ? withOutcome[later - 1] : first.Covariance[later - 1, earlier - 1])
            / (deviations[later] * deviations[earlier]);
        return
        [
            .. controlled.Slopes.Select(slope => equations.HasScale ? slope : slope / scale),
            .. first.Coefficients,
            .. Pairs.Select(pair => Math.Atanh(Correlation(pair.Later, pair.Earlier))),
            .. Scaled.Select(error => Math.Log(deviations[error])),
        ];
    }

    private (Label, Expr)[] NaturalScales()
    {
        string[] errors = [.. equations.Stages.Prepend(equations.Main).Select(equation => $"e.{equation.Name}")];
        Expr ValueOf(Equation parameter) => Parameter(Label.Ancillary + parameter.Name);
        IEnumerable<(Label, Expr)> PowersOfDeviations(string name, int power) =>
            Deviations.Select(
                (log, j) =>
                    (new Label("", $"{name}({errors[Scaled[j]]})", IntervalScale.Log), Exp(power * ValueOf(log)))
            );
        return
        [
            .. Pairs.Zip(
                Correlations,
                (pair, atanh) =>
                    (
                        new Label("", $"corr({errors[pair.Later]},{errors[pair.Earlier]})", IntervalScale.Atanh),
                        Tanh(ValueOf(atanh))
                    )
            ),
            .. PowersOfDeviations("sd", 1),
            .. PowersOfDeviations("var", 2),
        ];
    }
}

/// <summary>The joint maximum, with the errors' correlations, deviations and variances.</summary>
internal sealed record JointSolved(EndogenousSolved Common, IndexSolved Maximum, Estimates Derived)
{
    public LikelihoodFit Likelihood => new(Common.Inference, Maximum, default);
}
