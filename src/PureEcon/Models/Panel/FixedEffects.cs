namespace PureEcon.Panel;

/// <summary>The within estimator: least squares with an effect for each panel. Stata's <c>xtreg, fe</c>.</summary>
public sealed record FixedEffects(string Outcome, Terms Regressors)
    : RegressionModel<FixedEffectsFit>(Outcome, Regressors)
{
    /// <summary>Further factors whose effects are removed, such as years or firms.</summary>
    public Terms Absorb { get; init; } = Terms.None;

    internal override string Title => "Fixed-effects (within) regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    private protected override Fin<FixedEffectsFit> Fit(Dataset data, Execution execution) =>
        from listed in Absorption.Names(Absorb, data)
        let absorbed = listed.Where(name => !data.Panel.Exists(key => key.Id == name)).ToArray()
        from frame in BuildFrame(
            data,
            new()
            {
                Panel = true,
                PanelWeights = true,
                Groups = absorbed,
            },
            execution
        )
        from fit in Inference.Run(this, frame, rows => Solve(rows, absorbed))
        select new FixedEffectsFit(fit.Inference, fit.Solved, absorbed);

    private static Fin<Solved> Solve(Frame frame, string[] absorbed)
    {
        var moments = new PanelMoments(frame);
        if (absorbed.Length == 0)
            return moments.WithinProblem().Solve().Map(linear => new Solved(linear, moments, null));
        return from _ in frame.CheckFinite(moments.Pooled.Gram)
            from absorption in Absorption.Of(
                frame,
                [Grouping.OfRuns(frame.Sample.PanelStarts), .. Absorption.Factors(frame.Sample, absorbed)]
            )
            from linear in absorption.Problem(moments.TotalSquares).Solve()
            select new Solved(linear, moments, absorption);
    }

    internal sealed record Solved(LinearSolution Linear, PanelMoments Moments, Absorption? Absorption) : ISolved
    {
        /// <summary>The panel effects are nested in any clusters, so the robust factor does not count them.</summary>
        public Counting Counting
        {
            get
            {
                var sample = Linear.Problem.Frame.Sample;
                var effects = Absorption?.Rank ?? sample.Panels;
                return new(
                    sample.Observations,
                    Absorbed: effects - 1,
                    AbsorbedUnderClusters: effects - sample.Panels
                );
            }
        }

        public Solution Solution => field ??= Linear.ToSolution(() => Counting, Absorption);

        /// <summary>Each panel's effect. They average zero over the rows.</summary>
        public double[] Effects =>
            field ??=
                Absorption?.EffectsOf(0, Linear.Regression)
                ?? Centered(Moments.Means.Times(Linear.Regression.ResidualWeights));

        private double[] Centered(double[] values)
        {
            var mean = PureEcon.Moments.Mean(values, Moments.Masses);
            foreach (ref var value in values.AsSpan())
                value -= mean;
            return values;
        }
    }
}
