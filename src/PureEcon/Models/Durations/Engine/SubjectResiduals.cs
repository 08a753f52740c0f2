using static PureEcon.Expr;

namespace PureEcon.Durations;

/// <summary>Residuals of whole subjects, on each one's last record. All follow from the records' Cox-Snell residuals.</summary>
internal record SubjectResiduals(Spells Spells) : GroupPredictor
{
    private static readonly Expr Failures = Variable("failures");
    private static readonly Expr Expected = Variable("expected");

    public override ValueList<Prediction> Kinds => [.. OfRecords.Select(Prediction.OfSubject)];

    public sealed override bool GivesDefault => false;

    protected static IEnumerable<Prediction> OfRecords => Formulas(Failures, Expected).Select(each => each.Kind);

    /// <summary>The residuals, given the observed and the expected number of failures.</summary>
    public static (Prediction Kind, Expr Formula)[] Formulas(Expr failures, Expr expected)
    {
        var martingale = failures - expected;
        var deviance = 2 * (If(failures, failures * Log(failures / expected), 0) - martingale);
        return
        [
            (Prediction.CoxSnellResidual, expected),
            (Prediction.MartingaleResidual, martingale),
            (Prediction.DevianceResidual, Function("sign", martingale) * Sqrt(Abs(deviance))),
        ];
    }

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    ) =>
        from records in SpellSample.Select(Spells, data, [], condition, null, execution)
        from formula in fit.Expand(Prediction.CoxSnellResidual)
        from expected in PureEcon.Predict.Evaluate(fit, formula, records.Sample.Data, execution)
        from values in Residuals(kind, records, records.Sample.Rows.Gather(expected))
        select InRows(records.Sample, values);

    public sealed override Fin<Estimates> Average(
        ModelFit fit,
        Prediction kind,
        Margins request,
        Execution execution
    ) =>
        new NotApplicable(
            $"The prediction {kind} depends on more than the coefficients, so it has no margins.",
            $"Choose among {string.Join(", ", fit.Predictions.Where(each => each.IsResponse))}."
        );

    /// <summary>A residual of records or of subjects, by position.</summary>
    protected static Fin<double[]> Residuals(Prediction kind, SpellSample records, double[] expected)
    {
        var (own, formula) = Formulas(Failures, Expected)
            .First(each => kind == each.Kind || kind == Prediction.OfSubject(each.Kind));
        double[] Totalled(double[] values) => kind == own ? values : BySubject(records, values);
        return from data in Dataset.Of(
                new Column($"{Failures}", Totalled(records.Failed)),
                new Column($"{Expected}", Totalled(expected))
            )
            from column in new Binder(data).Evaluate(formula, records.Sample.Execution)
            select column.Values;
    }

    /// <summary>Each subject's total on its last record, and missing values on the others.</summary>
    protected static double[] BySubject(SpellSample records, double[] values)
    {
        var (order, starts) = records.Histories;
        var placed = Enumerable.Repeat(Missing.Value, records.Count).ToArray();
        foreach (var (subject, total) in records.Subjects.Totals(values).Index())
            placed[order[starts[subject + 1] - 1]] = total;
        return placed;
    }

    /// <summary>Values by position, as a column of the whole dataset.</summary>
    protected static double[] InRows(Sample sample, double[] values)
    {
        var column = Enumerable.Repeat(Missing.Value, sample.Data.RowCount).ToArray();
        for (var position = 0; position < values.Length; position++)
            column[sample.Rows[position]] = values[position];
        return column;
    }
}
