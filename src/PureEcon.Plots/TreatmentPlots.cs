using PureEcon.Treatment;

namespace PureEcon.Plots;

/// <summary>The density of the propensity score in each arm. Mass near zero or one shows weak overlap.</summary>
public sealed record OverlapPlot : IStep<AdjustmentFit, Chart>
{
    private const string Score = "_score";

    /// <summary>The level whose probability is drawn; by default the control.</summary>
    public double? Level { get; init; }

    /// <inheritdoc cref="KernelDensity.Bandwidth"/>
    public double? Bandwidth { get; init; }

    /// <inheritdoc cref="KernelDensity.Kernel"/>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.UnitVarianceEpanechnikov;

    /// <inheritdoc/>
    public Fin<Chart> Run(AdjustmentFit input, Execution? execution = null) =>
        from data in new Predict(Score, Prediction.Propensity(Level ?? input.Control)).Run(input, execution)
        from marked in data.With(input.InSample(data, $"{Score}_used"))
        from chart in new KernelDensity(Score)
        {
            By = $"{input.Arms.Variable}",
            Where = Expr.Variable($"{Score}_used"),
            Weights = input.Specification.Weights is { } weights ? Weights.Analytic(weights.Value) : null,
            Bandwidth = Bandwidth,
            Kernel = Kernel,
        }.Run(marked, execution)
        select chart with
        {
            X = new(Invariant($"Probability that {input.Arms.Variable} = {Level ?? input.Control}")),
        };
}

/// <summary>Each covariate's standardized difference, before and after weighting.</summary>
public sealed record BalancePlot : IStep<BalanceTable, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(BalanceTable input, Execution? execution = null)
    {
        if (input.Covariates.Count == 0)
            return new NotApplicable("The treatment's model has no covariate to draw.", "Add its regressors.");
        var rows = input.Covariates.Reverse().ToArray();
        Series Of(string name, Func<CovariateBalance, Imbalance> part) =>
            new(
                name,
                Mark.HorizontalIntervals,
                [.. rows.Select((row, i) => new ChartPoint(part(row).StandardizedDifference, i))]
            );
        string NameOf(CovariateBalance row) =>
            input.Arms.Count > 2 ? Invariant($"{row.Covariate}, level {row.Level}") : row.Covariate;
        return new Chart(
            new("Standardized difference") { Reference = 0 },
            ChartAxis.OfCategories("", [.. rows.Select(NameOf)]),
            [Of("Raw", row => row.Raw), Of("Weighted", row => row.Weighted)]
        );
    }
}

/// <summary>A covariate's distribution in each arm, before and after weighting.</summary>
/// <param name="Variable">The covariate.</param>
public sealed record CovariatePlot(string Variable) : IStep<ModelFit, Chart>
{
    private static readonly string[] Stages = ["Raw", "Weighted"];

    /// <summary>Draws each median and its quartiles, in place of a density.</summary>
    public bool AsBoxes { get; init; }

    /// <inheritdoc/>
    public Fin<Chart> Run(ModelFit input, Execution? execution = null) =>
        from variable in Design.Outcome(Variable, input.Sample.Data)
        from fit in IReweighted.Of(input)
        from values in fit.WithWeights([variable], execution)
        let arms = (
            from stage in Stages
            from level in fit.Arms.Levels
            let rows = RowSet.Of([
                .. Enumerable
                    .Range(0, input.Sample.Count)
                    .Where(row =>
                        values[0][row] == level
                        && (stage == Stages[0] || values[1][row] > 0)
                        && double.IsFinite(values[2][row])
                    ),
            ])
            let weights = rows.Gather(values[1])
                .Select((inverse, i) => (stage == Stages[0] ? 1 : inverse) * (input.Sample.Weights?[rows[i]] ?? 1))
            select (
                Name: $"{stage}, {fit.Arms.In(level)}",
                Rows: new Observed(rows.Gather(values[2]), [.. weights], WeightKind.Analytic)
            )
        ).ToArray()
        from _ in Check.That(
            arms.All(arm => arm.Rows.Values.Length > 0),
            () => new EmptySample($"'{Variable}' has no value in some arm.", "Draw one of the model's covariates.")
        )
        from chart in AsBoxes ? Boxes(arms) : Densities(arms, execution)
        select chart;

    private Chart Boxes((string Name, Observed Rows)[] arms) =>
        new(
            new(Variable),
            ChartAxis.OfCategories("", [.. arms.Reverse().Select(arm => arm.Name)]),
            [
                new(
                    "",
                    Mark.HorizontalIntervals,
                    [
                        .. arms.Reverse()
                            .Select(arm => arm.Rows.Percentiles([50, 25, 75]))
                            .Select((cuts, i) => new ChartPoint(cuts[0], i, cuts[1], cuts[2])),
                    ]
                ),
            ]
        );

    private Fin<Chart> Densities((string Name, Observed Rows)[] arms, Execution? execution) =>
        from charts in arms.Each(arm =>
            Dataset
                .Of(new Column("x", arm.Rows.Values), new Column("w", arm.Rows.Weights))
                .Bind(data => new KernelDensity("x") { Weights = Weights.Analytic("w") }.Run(data, execution))
                .BiMap(
                    chart => chart.Series[0] with { Name = arm.Name },
                    error =>
                        error is InsufficientData
                            ? new InsufficientData(
                                $"'{Variable}' does not vary in an arm.",
                                "Look at its standardized difference."
                            )
                            : error
                )
        )
        select new Chart(new(Variable), new("Density"), new(charts));
}

/// <summary>Effects and their intervals by the number of periods since treatment started.</summary>
public sealed record EventStudyPlot : IStep<EffectsByExposure, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(EffectsByExposure input, Execution? execution = null) =>
        new Chart(
            new("Periods since treatment") { Reference = -0.5 },
            new("Effect") { Reference = 0 },
            [
                new(
                    "",
                    Mark.Points,
                    [
                        .. input.Estimates.Select(
                            (effect, j) => new ChartPoint(input.Periods[j], effect.Value, effect.Low, effect.High)
                        ),
                    ]
                ),
            ]
        );
}

/// <summary>The mean outcome in each period, of each cohort and of the groups that are never treated.</summary>
public sealed record TrendPlot : IStep<DifferenceFit, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(DifferenceFit input, Execution? execution = null) =>
        from timing in input.Timing()
        let sample = input.Sample
        from outcome in new Binder(sample.Data).Evaluate(input.OutcomeVariable!, execution ?? Execution.Default)
        let values = sample.Rows.Gather(outcome.Values)
        let lines = Enumerable
            .Range(0, sample.Count)
            .GroupBy(row => timing.Starts[timing.Groups.Codes[row]])
            .OrderBy(cohort => cohort.Key)
            .Select(cohort => new Series(
                cohort.Key == Adoption.Never
                    ? "Never treated"
                    : Invariant($"Treated from {timing.Times[cohort.Key]}"),
                Mark.Line,
                [
                    .. cohort
                        .GroupBy(row => timing.Times[timing.PeriodOf[row]])
                        .OrderBy(period => period.Key)
                        .Select(period => new ChartPoint(
                            period.Key,
                            Tally.Of(values, period, sample.Weights).Mean
                        )),
                ]
            ))
        select new Chart(
            DataPlot.AxisOf(sample.Data, sample.Data[input.Model.Time], timing.Times),
            new($"Mean of {input.Outcome}"),
            [.. lines]
        );
}
