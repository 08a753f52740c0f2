namespace PureEcon.Treatment;

/// <summary>A model of the outcome's whole distribution given the regressors.</summary>
public enum ConditionalDistribution
{
    /// <summary>A linear quantile regression at each point of the grid.</summary>
    QuantileRegression,

    /// <summary>A linear mean plus an independent error.</summary>
    Location,

    /// <summary>A linear mean plus an independent error times a log-linear scale.</summary>
    LocationScale,

    /// <summary>A logit of being at or below each threshold of the grid.</summary>
    Logit,

    /// <summary>A probit of the same.</summary>
    Probit,

    /// <summary>Proportional hazards in the outcome, with Breslow's baseline at each threshold.</summary>
    Cox,
}

/// <summary>
/// Splits the gaps between two groups' quantiles into a part from their regressors and a part from their conditional
/// distributions (Chernozhukov, Fernández-Val and Melly 2013): Stata's <c>cdeco</c>. The variance is a bootstrap, by default of 100 replicates.
/// </summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Regressors">The characteristics.</param>
/// <param name="Group">A variable with two levels. Gaps are the lower level's quantile less the higher one's.</param>
public sealed record QuantileDecomposition(string Outcome, Terms Regressors, string Group)
    : RegressionModel<QuantileDecompositionFit>(Outcome, Regressors)
{
    internal static readonly string[] Parts = ["total", "characteristics", "coefficients", "misfit0", "misfit1"];

    private const int UsualReplications = 100;
    private const int LargestGrid = 1000;

    /// <summary>The quantiles, between 0 and 1; by default the deciles.</summary>
    public ValueList<double> Quantiles { get; init; } = QuantileGrid.Deciles;

    /// <summary>The model that is fitted in each group.</summary>
    public ConditionalDistribution Method { get; init; }

    /// <summary>The number of quantiles or thresholds that stand for a conditional distribution.</summary>
    public int GridSize { get; init; } = 100;

    internal override string Title => "Decomposition of quantile gaps";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Analytic, WeightKind.Sampling];

    internal override Vce EffectiveVce => Vce == Vce.Conventional ? Vce.Bootstrap(UsualReplications) : Vce;

    private protected override Fin<QuantileDecompositionFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileGrid.Validate(Quantiles).Bind(_ => CheckChoices())
        from variable in Design.Outcome(Group, data)
        from frame in BuildFrame(data, new() { Extras = [variable] }, execution)
        from arms in Arms.Two(variable, frame.Sample, new(data), null)
        from pooled in QuantileFrame.Of(frame)
        from fit in Inference.Run(
            this,
            InOutcomeOrder(frame),
            rows => Solve(rows, pooled.Linear.Regression.Kept, arms)
        )
        select new QuantileDecompositionFit(fit.Inference, Quantiles, fit.Solved.Sizes);

    private Fin<Unit> CheckChoices() =>
        EffectiveVce is not Vce.Bootstrapped
            ? new InvalidOption(
                nameof(Vce),
                $"A decomposition has no {Vce} variance.",
                "Use a bootstrap, of clusters if need be."
            )
        : GridSize is < 2 or > LargestGrid
            ? new InvalidOption(
                nameof(GridSize),
                Invariant($"The grid has {GridSize} points."),
                $"Use from 2 to {LargestGrid}."
            )
        : Check.That(
            Enum.IsDefined(Method),
            () =>
                new InvalidOption(
                    nameof(Method),
                    "The method is unknown.",
                    "Use a member of ConditionalDistribution."
                )
        );

    /// <summary>So that the bootstrap's draws do not depend on how the data are sorted, but for ties.</summary>
    private static Frame InOutcomeOrder(Frame frame)
    {
        var outcomes = frame.Columns.Evaluate(frame.Sample.Rows, frame.Execution)[frame.OutcomeColumn];
        var sorted = frame.Sample.OfRows([.. Enumerable.Range(0, outcomes.Length).OrderBy(i => outcomes[i])]);
        return frame with { Sample = sorted with { Notes = frame.Sample.Notes } };
    }

    private Fin<Solved> Solve(Frame frame, IReadOnlyList<int> columns, Arms arms) =>
        from groups in arms.Levels.Each(level => GroupRows.Of(frame, columns, arms, level))
        from models in groups.Each(rows => Counterfactuals.Fit(this, rows))
        let own = new[] { models[0](groups[0]), models[1](groups[1]) }
        let mixed = models[0](groups[1])
        let gaps = new[]
        {
            (own[0], own[1]),
            (own[0], mixed),
            (mixed, own[1]),
            (own[0], Observed(groups[0])),
            (own[1], Observed(groups[1])),
        }
        let values = gaps.SelectMany(pair => pair.Item1.Select((value, i) => value - pair.Item2[i])).ToArray()
        let solution = QuantileGrid.SolutionOf(
            [
                .. Parts.SelectMany(
                    _ => Quantiles,
                    (part, quantile) => new Label(part, QuantileGrid.NameOf(quantile))
                ),
            ],
            values,
            () => QuantileGrid.Unknown(values.Length),
            frame.Execution
        )
        select new Solved(solution, [.. groups.Select(rows => rows.X.Count)]);

    private double[] Observed(GroupRows rows) => [.. Quantiles.Select(rows.Outcomes.Quantile)];

    private sealed record Solved(Solution Solution, ValueList<int> Sizes) : ISolved;
}

/// <summary>
/// A fitted <see cref="QuantileDecomposition"/>. Its equations are <c>total</c>, <c>characteristics</c> and <c>coefficients</c>, and then
/// <c>misfit0</c> and <c>misfit1</c>: each group's modelled quantile less its observed one.
/// </summary>
public sealed record QuantileDecompositionFit : EffectFit
{
    internal QuantileDecompositionFit(Inference inference, ValueList<double> quantiles, ValueList<int> sizes)
        : base(inference) =>
        (GroupSizes, Uniform) = (sizes, new(Coefficients, inference.Variance.Replicates!, quantiles));

    /// <summary>The number of rows at the lower and at the higher level of the group.</summary>
    public ValueList<int> GroupSizes { get; }

    /// <summary>Bands and tests that hold at all the quantiles at once.</summary>
    public UniformInference Uniform { get; }

    internal override Error? WhyWithheld(Prediction kind) => QuantileGrid.NoPredictions(Specification);

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            new("In the lower group", Cell.Count(GroupSizes[0])),
            new("In the higher group", Cell.Count(GroupSizes[1])),
        ];
}
