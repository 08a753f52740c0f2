namespace PureEcon.Panel;

/// <summary>The between estimator: least squares on panel means. Stata's <c>xtreg, be</c>.</summary>
public sealed record BetweenEffects(string Outcome, Terms Regressors)
    : RegressionModel<BetweenEffectsFit>(Outcome, Regressors)
{
    /// <summary>Weights each panel by its number of rows (wls).</summary>
    public bool WeightBySize { get; init; }

    internal override string Title => "Between regression (on panel means)";

    private protected override Fin<BetweenEffectsFit> Fit(Dataset data, Execution execution) =>
        from frame in BuildFrame(data, new() { Panel = true }, execution)
        from fit in Inference.Run(this, frame, Solve)
        select new BetweenEffectsFit(fit.Inference, fit.Solved);

    private Fin<Solved> Solve(Frame frame)
    {
        var moments = new PanelMoments(frame);
        var meanSize = (double)frame.Sample.Count / frame.Sample.Panels;
        return from linear in moments
                .BetweenProblem(WeightBySize ? [.. moments.Sizes.Select(size => size / meanSize)] : null)
                .Solve()
            select new Solved(linear, moments, new(frame.Sample.Panels));
    }

    internal sealed record Solved(LinearSolution Linear, PanelMoments Moments, Counting Counting) : ISolved
    {
        public Solution Solution => field ??= Linear.ToSolution(() => Counting);
    }
}

/// <summary>A fitted <see cref="BetweenEffects"/> model. Its predicted panel effect is the panel's mean residual.</summary>
public sealed record BetweenEffectsFit : ErrorComponentsFit, ILikelihoodFit, IHasErrorVariance
{
    internal BetweenEffectsFit(Inference inference, BetweenEffects.Solved solved)
        : base(inference, solved.Moments.Means.Times(solved.Linear.Regression.ResidualWeights))
    {
        Squares = SumsOfSquares.Of(solved.Linear, solved.Counting);
        RSquared = PanelRSquared.Of(solved.Moments, solved.Linear) with { Between = Squares.RSquared };
        Notes = [.. Notes, .. Squares.NotesOn(Outcome), .. RSquared.Notes];
    }

    /// <summary>The sums of squares of the regression on panel means.</summary>
    public SumsOfSquares Squares { get; }

    /// <inheritdoc cref="FixedEffectsFit.RSquared"/>
    public PanelRSquared RSquared { get; }

    /// <inheritdoc/>
    public double LogLikelihood => Squares.LogLikelihood;

    /// <inheritdoc/>
    public Option<double> NullLogLikelihood => Squares.NullLogLikelihood;

    double IHasErrorVariance.ErrorVariance => Math.Pow(Squares.RootMeanSquaredError, 2);

    private protected override IEnumerable<Figure> FitFigures => RSquared.Figures;

    private protected override IEnumerable<Figure> FooterFigures =>
        [new("Sd of a panel's mean error", Squares.RootMeanSquaredError)];
}
