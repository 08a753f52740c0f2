using PureEcon.Durations;

namespace PureEcon.Plots;

/// <summary>Survivor functions or hazards, from <see cref="EmpiricalCurves"/> or <see cref="FittedCurves"/>.</summary>
public sealed record CurvePlot : IStep<DurationCurves, Chart>
{
    /// <summary>Whether to shade the pointwise intervals.</summary>
    public bool Band { get; init; } = true;

    /// <inheritdoc/>
    public Fin<Chart> Run(DurationCurves input, Execution? execution = null)
    {
        ValueList<Series> series =
        [
            .. input.Curves.Select(curve => new Series(curve.Name, Mark.Line, [.. PointsOf(curve)])),
        ];
        var highest = series
            .SelectMany(each => each.Points)
            .SelectMany(point => new[] { point.Y, point.High })
            .Where(double.IsFinite)
            .DefaultIfEmpty(0)
            .Max();
        var top = input.Kind == CurveKind.Survival || highest == 0 ? 1.02 : 1.05 * highest;
        return new Chart(new("Duration"), new(input.Measure) { Range = (0, top) }, series) { Notes = input.Notes };
    }

    /// <summary>A step function gets a corner before each jump.</summary>
    private IEnumerable<ChartPoint> PointsOf(DurationCurve curve)
    {
        ChartPoint At(double time, CurvePoint point) =>
            Band ? new(time, point.Value, point.Low, point.High) : new(time, point.Value);
        foreach (var (i, point) in curve.Points.Index())
        {
            if (curve.IsStep && i > 0)
                yield return At(point.Time, curve.Points[i - 1]);
            yield return At(point.Time, point);
        }
    }
}

/// <summary>A check of proportional hazards across the groups of a variable.</summary>
public abstract record ProportionalityPlot : IStep<Dataset, Chart>
{
    private protected ProportionalityPlot(Spells spells, Terms by) => (Spells, By) = (spells, by);

    /// <inheritdoc cref="Durations.Spells"/>
    public Spells Spells { get; init; }

    /// <summary>The variable whose groups are compared.</summary>
    public Terms By { get; init; }

    /// <summary>The records to use.</summary>
    public Expr? Where { get; init; }

    /// <summary>Weights for the records.</summary>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public abstract Fin<Chart> Run(Dataset input, Execution? execution = null);

    private protected Fin<DurationCurves> Observed(Dataset data, Execution? execution) =>
        new EmpiricalCurves(
            new(Spells)
            {
                By = By,
                Where = Where,
                Weights = Weights,
            }
        ).Run(data, execution);

    private protected Cox CoxOf(Terms regressors) => new(Spells, regressors) { Where = Where, Weights = Weights };
}

/// <summary>-log(-log S) against the log of duration, by group. The curves are parallel if hazards are proportional.</summary>
public sealed record LogLogPlot : ProportionalityPlot
{
    /// <summary>The plot for the groups of a variable.</summary>
    public LogLogPlot(Spells Spells, Terms By)
        : base(Spells, By) { }

    /// <summary>Regressors to hold at their means, by a Cox model whose strata are the groups.</summary>
    public Terms Covariates { get; init; } = Terms.None;

    /// <inheritdoc/>
    public override Fin<Chart> Run(Dataset input, Execution? execution = null) =>
        from curves in Covariates.IsEmpty
            ? Observed(input, execution)
            : (CoxOf(Covariates) with { Strata = By })
                .Run(input, execution)
                .Bind(fit => new FittedCurves().Run(fit, execution))
        select new Chart(new("log(duration)"), new("-log(-log(survival))"), [.. curves.Curves.Select(SeriesOf)])
        {
            Notes = curves.Notes,
        };

    private static Series SeriesOf(DurationCurve curve) =>
        new(
            curve.Name,
            Mark.Line,
            [
                .. from point in curve.Points.DistinctBy(point => point.Value)
                where point.Value is > 0 and < 1
                select new ChartPoint(Math.Log(point.Time), -Math.Log(-Math.Log(point.Value))),
            ]
        );
}

/// <summary>Each group's Kaplan-Meier curve beside that of a Cox model of the groups. They agree if hazards are proportional.</summary>
public sealed record CoxAgainstKaplanMeierPlot : ProportionalityPlot
{
    /// <summary>The plot for the groups of a variable.</summary>
    public CoxAgainstKaplanMeierPlot(Spells Spells, Terms By)
        : base(Spells, By) { }

    /// <inheritdoc/>
    public override Fin<Chart> Run(Dataset input, Execution? execution = null) =>
        from observed in Observed(input, execution)
        from fit in CoxOf(Terms.Factor($"{By}")).Run(input, execution)
        let levels = fit
            .Design.Factors[0]
            .Levels.All.Select(level => level.Text is { } text ? Expr.Text(text) : level.Number)
        from fitted in new FittedCurves { At = [Scenario.Of($"{By}", [.. levels])] }.Run(fit, execution)
        let paired = observed.Curves.Zip(
            fitted.Curves,
            (seen, cox) =>
                new[] { seen with { Name = $"Kaplan-Meier: {seen.Name}" }, cox with { Name = $"Cox: {cox.Name}" } }
        )
        from chart in new CurvePlot { Band = false }.Run(
            observed with
            {
                Curves = [.. paired.SelectMany(pair => pair)],
            }
        )
        select chart;
}

/// <summary>
/// A coefficient's scaled Schoenfeld residuals against duration, with their running mean, which traces the coefficient over
/// time. The dashed line is the estimate.
/// </summary>
/// <param name="Term">The coefficient.</param>
public sealed record SchoenfeldPlot(string Term) : IStep<PartialLikelihoodFit, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(PartialLikelihoodFit input, Execution? execution = null) =>
        from index in input.Coefficients.IndexOf(Term)
        let kind = Prediction.ScaledSchoenfeldResidual(input.Coefficients.Names[index])
        from data in new Predict("_scaled_residual", kind).Run(input, execution)
        let points = data[Spells.EndName]
            .Values.Zip(data.Columns[^1].Values, (time, residual) => new ChartPoint(time, residual))
            .Where(point => point.IsPresent)
            .OrderBy(point => point.X)
            .ToArray()
        select new Chart(
            new("Duration"),
            new($"Scaled Schoenfeld residual of {Term}") { Reference = input.Coefficients.Values[index] },
            [new("", Mark.Cloud, [.. points]), new("Running mean", Mark.Line, [.. RunningMean(points)])]
        );

    /// <summary>A tricube average over the nearest two fifths of the failures.</summary>
    private static IEnumerable<ChartPoint> RunningMean(ChartPoint[] points)
    {
        ChartPoint At(double time)
        {
            var distances = Array.ConvertAll(points, point => Math.Abs(point.X - time));
            var reach = 1.0001 * distances.Order().ElementAt(2 * points.Length / 5) + double.Epsilon;
            var weights = Array.ConvertAll(
                distances,
                distance => Math.Pow(Math.Max(0, 1 - Math.Pow(distance / reach, 3)), 3)
            );
            return new(time, points.Select((point, i) => weights[i] * point.Y).Sum() / weights.Sum());
        }
        return DurationCurves.Grid(points[0].X, points[^1].X).Select(At);
    }
}
