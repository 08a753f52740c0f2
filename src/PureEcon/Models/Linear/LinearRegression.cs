namespace PureEcon.Linear;

/// <summary>Ordinary and weighted least squares: Stata's <c>regress</c>, and with absorbed factors <c>areg</c>.</summary>
public sealed record LinearRegression(string Outcome, Terms Regressors)
    : RegressionModel<LinearRegressionFit>(Outcome, Regressors)
{
    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>Factors whose effects are removed and not reported.</summary>
    public Terms Absorb { get; init; } = Terms.None;

    internal override string Title => "Linear regression";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    /// <summary>The same equation with normal errors, and without any absorbed factors.</summary>
    internal Model AsLikelihood() =>
        new FamilyRegression(new NormalFamily(), Outcome, Regressors)
        {
            Constant = Constant,
            Where = Where,
            Weights = Weights,
            Vce = Vce,
        };

    private protected override Fin<LinearRegressionFit> Fit(Dataset data, Execution execution)
    {
        // A sandwich has no use for the scale of importance weights, so they are analytic ones.
        var weighted =
            Weights is { Kind: WeightKind.Importance } && Vce != Vce.Conventional
                ? this with
                {
                    Weights = Weights with { Kind = WeightKind.Analytic },
                }
                : this;
        if (!Constant && !Absorb.IsEmpty)
            return new InvalidOption(
                nameof(Constant),
                "Absorbed effects include a constant.",
                "Keep the constant, or absorb nothing."
            );
        return from absorbed in Absorption.Names(Absorb, data)
            from frame in weighted.BuildFrame(data, new() { Constant = Constant, Groups = absorbed }, execution)
            from fit in Inference.Run(this, frame, rows => Solve(rows, absorbed))
            select new LinearRegressionFit(fit.Inference, fit.Solved, absorbed);
    }

    private static Fin<Solved> Solve(Frame frame, string[] absorbed) =>
        from problem in AbsorbedProblem.Of(frame, absorbed)
        from linear in problem.Problem.Solve()
        select new Solved(linear, problem);

    internal sealed record Solved(LinearSolution Linear, AbsorbedProblem Problem) : ISolved
    {
        public Absorption? Absorption => Problem.Absorption;

        public Counting Counting => Problem.Counting;

        public Solution Solution => field ??= Linear.ToSolution(() => Counting, Absorption);
    }
}
