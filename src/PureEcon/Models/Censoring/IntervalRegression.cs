namespace PureEcon.Censoring;

/// <summary>A normal regression on outcomes that are points, or intervals with one end or two: Stata's <c>intreg</c>.</summary>
/// <param name="Outcome">The lower end; missing where there is none.</param>
/// <param name="Upper">The upper end; missing where there is none, and equal to the lower for a point.</param>
/// <param name="Regressors">The regressors.</param>
public sealed record IntervalRegression(string Outcome, Expr Upper, Terms Regressors)
    : LatentNormalModel<IntervalRegressionFit>(Outcome, Regressors)
{
    internal override string Title => "Interval regression";

    private protected override Family Distribution => new IntervalCensored(new NormalFamily(), Upper);

    private protected override IntervalRegressionFit Describe(FamilySolved solved) => new(solved);

    private protected override Fin<IntervalRegressionFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from system in Bind(Distribution, Where, binder, execution)
            let lower = system.Indexes[0].Frame.Outcome
            from kinds in CensoringCounts.Count(
                [lower.EqualTo(Upper), IntervalCensored.IsOpen(lower), IntervalCensored.IsOpen(Upper)],
                system.Sample,
                binder
            )
            let total = system.Sample.Observations
            from _ in Check.That(
                Math.Max(kinds[1], kinds[2]) < total,
                () =>
                    new InsufficientData(
                        $"'{(kinds[1] > 0 ? lower : Upper)}' is missing in every row, so all intervals are open on one side and nothing bounds the mean.",
                        "Check the two ends."
                    )
            )
            from solved in Maximize(Distribution, system, binder)
            select Describe(solved) with
            {
                Counts = new(kinds[0], kinds[1], kinds[2], total - kinds[0] - kinds[1] - kinds[2]),
            };
    }
}

/// <summary>A fitted <see cref="IntervalRegression"/>.</summary>
public sealed record IntervalRegressionFit : LatentNormalFit
{
    internal IntervalRegressionFit(FamilySolved solved)
        : base(solved) { }

    /// <summary>The points, and the intervals of each kind.</summary>
    public CensoringCounts Counts { get; internal init; }

    private protected override IEnumerable<Figure> SampleFigures => Counts.Figures;

    /// <summary>An interval has no residual.</summary>
    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        base.Formulas(index).Where(each => each.Kind != Prediction.Residual);
}
