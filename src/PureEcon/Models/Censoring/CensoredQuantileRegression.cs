namespace PureEcon.Censoring;

/// <summary>
/// Powell's (1984, 1986) censored quantile regression, which at the median is censored least absolute deviations: Stata's
/// <c>clad</c>. It needs neither normal errors nor a constant variance. Its variance is by default a bootstrap.
/// </summary>
public sealed record CensoredQuantileRegression : RegressionModel<CensoredQuantileFit>
{
    /// <summary>A model of an outcome's median, until limits or another quantile are set.</summary>
    public CensoredQuantileRegression(string Outcome, Terms Regressors)
        : base(Outcome, Regressors) => Vce = Vce.Bootstrap();

    /// <inheritdoc cref="Tobit.Lower"/>
    public Expr? Lower { get; init; }

    /// <inheritdoc cref="Tobit.Upper"/>
    public Expr? Upper { get; init; }

    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    internal override string Title =>
        Quantile == 0.5 ? "Censored median regression" : Invariant($"Censored quantile regression at {Quantile}");

    /// <summary>A bootstrap cannot split a row that a frequency repeats.</summary>
    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Analytic, WeightKind.Sampling, WeightKind.Importance];

    private protected override Fin<CensoredQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile)
        from __ in Check.That(
            Vce is Vce.Bootstrapped,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    $"A censored quantile has no {Vce} variance.",
                    "Use a bootstrap, of clusters if need be."
                )
        )
        let read = new[] { Lower, Upper }
            .OfType<Expr>()
            .Where(limit => limit.Variables.Count > 0 || limit is MalformedNode)
        from frame in BuildFrame(data, new() { Constant = Constant, Extras = [.. read] }, execution)
        from limits in Limits.Of(frame.Outcome, Lower, Upper, frame.Sample, new(data))
        from fit in Inference.Run(this, frame, rows => Solve(rows, limits))
        select new CensoredQuantileFit(fit.Inference, fit.Solved.Minimum, limits);

    private Fin<Solved> Solve(Frame frame, Limits limits)
    {
        var origin = frame.Origins[frame.OutcomeColumn];
        Expr[] ends =
        [
            (limits.Lower ?? double.NegativeInfinity) - origin,
            (limits.Upper ?? double.PositiveInfinity) - origin,
        ];
        return from prepared in QuantileFrame.Of(frame)
            from bound in new Binder(frame.Sample.Data).Bind(ends, Arithmetic.Model)
            let values = bound.Evaluate(frame.Sample.Rows, frame.Execution)
            let rows = new CensoredRows(prepared.Rows.Store(), values[0], values[1], frame.Sample.Weights, Quantile)
            from minimum in new CensoredQuantileSearch(rows, frame.Execution).Run()
            from _ in CheckIdentified(prepared, rows.Rows(minimum.Inside, frame.Execution).Gram())
            select new Solved(minimum, prepared.ToSolution(minimum.Coefficients, () => Unscored(prepared)));
    }

    /// <summary>Only the rows whose fitted quantile is inside the limits say where the coefficients are.</summary>
    private static Fin<Unit> CheckIdentified(QuantileFrame prepared, Matrix inside)
    {
        var factor = Triangle.OfGram(prepared.OfRegressors(inside), CrossProducts.CollinearShare);
        var lost = prepared
            .Linear.Regression.Kept.Where((_, j) => !factor.Kept.Contains(j))
            .Select(prepared.Frame.NameOf);
        return Check.That(
            factor.Rank == prepared.Rank,
            () =>
                new InsufficientData(
                    factor.Rank == 0
                        ? $"The fitted quantile of '{prepared.Frame.Outcome}' is at a limit in every row, so no coefficient is identified."
                        : $"Too few rows have a fitted quantile inside the limits to identify the coefficient of {Spelling.Quoted(lost)}.",
                    "Choose a quantile further from the censored side, or use fewer regressors."
                )
        );
    }

    /// <summary>There is no conventional variance, and a bootstrap reads no scores.</summary>
    private static Sandwich Unscored(QuantileFrame prepared) =>
        new(
            Matrix.Create(prepared.Rank, prepared.Rank, (_, _) => Missing.Value),
            Matrix.Zero(prepared.Rank, prepared.Rank + 1),
            prepared.Rows
        );

    private sealed record Solved(CensoredMinimum Minimum, Solution Solution) : ISolved;
}

/// <summary>A fitted <see cref="CensoredQuantileRegression"/>.</summary>
public sealed record CensoredQuantileFit : ModelFit
{
    private readonly Limits limits;

    internal CensoredQuantileFit(Inference inference, CensoredMinimum minimum, Limits limits)
        : base(inference)
    {
        (this.limits, Deviations, RowsInside) = (limits, minimum.Loss, minimum.Inside.Length);
        Notes = [.. Notes, .. limits.NotesOn(Outcome)];
    }

    /// <inheritdoc cref="TobitFit.Counts"/>
    public CensoringCounts Counts => limits.Counts;

    /// <summary>The minimized sum of the gaps between the outcome and its censored quantile, weighted by q above it and by 1 - q below.</summary>
    public double Deviations { get; }

    /// <summary>The rows whose fitted quantile is strictly inside the limits, on which the estimates rest.</summary>
    public int RowsInside { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        [.. Counts.Figures, new("Fitted inside the limits", Cell.Count(RowsInside))];

    private protected override IEnumerable<Figure> FitFigures => [new("Minimum sum of deviations", Deviations)];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        // Written so that a missing index or limit gives a missing value.
        var above = limits.Lower is { } lower ? Expr.If(index - lower < 0, lower, index + 0 * lower) : index;
        var within = limits.Upper is { } upper ? Expr.If(upper - above < 0, upper, above + 0 * upper) : above;
        return [.. base.Formulas(index), (Prediction.CensoredQuantile, within)];
    }
}
