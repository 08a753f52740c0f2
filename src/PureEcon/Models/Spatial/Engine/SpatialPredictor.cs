namespace PureEcon.Spatial;

/// <summary>The predictions of a spatial autoregression. They exist in the rows that a fit to the given data would use.</summary>
/// <param name="HasLaggedRegressors">Whether the linear index reads other rows.</param>
/// <param name="Screened">What the fit's rows had to have besides the regressors.</param>
internal sealed record SpatialPredictor(bool HasLaggedRegressors, ValueList<VariableNode> Screened) : GroupPredictor
{
    public override ValueList<Prediction> Kinds =>
        [
            Prediction.Mean,
            Prediction.DirectMean,
            Prediction.IndirectMean,
            .. HasLaggedRegressors ? new[] { Prediction.Linear } : [],
            Prediction.LinearWithOutcomeLags,
            Prediction.Residual,
            Prediction.IdiosyncraticResidual,
        ];

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    ) =>
        from system in FittedSystem.Of(fit, data, needsOutcome: !kind.IsResponse, execution)
        from values in system.Predict(kind)
        select system.Lags.Layout.InRows(values);

    public override Fin<Estimates> Average(ModelFit fit, Prediction kind, Margins request, Execution execution) =>
        kind.IsResponse
            ? SpatialMargins.Of(fit, [("", kind)], request, execution)
            : new NotApplicable(
                $"The prediction {kind} reads the outcome, so it has no margins.",
                "Choose among Mean, DirectMean, IndirectMean and Linear."
            );
}

/// <summary>A fit's coefficients, with its weights bound to the rows of some data.</summary>
internal sealed record FittedSystem(ModelFit Fit, BoundLags Lags)
{
    private Sample Sample => Lags.Layout.Sample;

    /// <summary>The positions of the coefficients λ.</summary>
    public int[] OutcomeLags => [.. Enumerable.Range(Fit.Columns.Count(), Lags.Stated.Outcome.Count)];

    public static Fin<FittedSystem> Of(ModelFit fit, Dataset data, bool needsOutcome, Execution execution)
    {
        if (
            fit
                is not {
                    Specification: ISpatialModel { Lags: var lags },
                    Predictor: SpatialPredictor predictor,
                    OutcomeVariable: { } outcome
                }
            || fit.Coefficients.Count < fit.Columns.Count() + lags.Outcome.Count + lags.Error.Count
        )
            return new NotApplicable(
                $"{fit.Specification.Title} is no spatial autoregression.",
                "Use Margins for the effects of its regressors."
            );
        VariableNode[] required =
        [
            .. VariablesOf(fit.Design.Columns),
            .. lags.All.Select(weights => new VariableNode(weights.Id, default)),
            .. needsOutcome ? new[] { outcome } : [],
            // A unit that the fit left out must not come back as a neighbour.
            .. predictor.Screened.Where(variable => lags.AllowSubset && data.Contains(variable.Name)),
        ];
        return new SampleSelection(
            required,
            fit.Specification.Where,
            null,
            fit.Specification is SpatialPanel ? fit.Specification.Title : null
        )
            .Run(new(data), execution)
            .Bind(lags.Bind)
            .Map(bound => new FittedSystem(fit, bound));
    }

    public static IEnumerable<VariableNode> VariablesOf(IEnumerable<DesignColumn> columns) =>
        columns
            .SelectMany(column => column.Atoms)
            .Select(atom => (atom as IndicatorNode)?.Source ?? atom)
            .OfType<VariableNode>();

    public Fin<ReducedForm> Reduce() =>
        ReducedForm.Of(Lags, [.. OutcomeLags.Select(j => Fit.Coefficients.Values[j])], Sample.Execution);

    /// <summary>The part of the index that goes through a channel, before it does.</summary>
    public Expr IndexOf(string? channel) =>
        Expr.Sum(
            Fit.Columns.Where(each => each.Column.Equation == channel)
                .Select(each => Fit.Coefficient(each.Index) * each.Column.Formula)
        );

    public Fin<double[]> Predict(Prediction kind)
    {
        string?[] channels = [null, .. Lags.Stated.Regressors.Select(lag => lag.Weights.Name).Distinct()];
        if (
            channels
                .Each(channel => Evaluate(IndexOf(channel) + Fit.Design.UnseenLevelGuard))
                .Failed(out var parts, out var error)
        )
            return error;
        var index = Combine(channels.Select((channel, c) => (1.0, Lags.Lag(channel, parts[c]))));
        if (kind == Prediction.Linear)
            return index;
        if (!kind.IsResponse)
            return Evaluate(Fit.OutcomeVariable!).Map(outcome => GivenOutcome(kind, index, outcome));
        double[] Direct(ReducedForm form)
        {
            var diagonals = form.Diagonals();
            double[] Own(string? channel, double[] part) =>
                [
                    .. diagonals[Array.IndexOf(form.Channels, channel)]
                        .SelectMany(each => Enumerable.Repeat(each, Lags.Layout.Periods))
                        .Zip(part, (share, value) => share * value),
                ];
            return Combine(channels.Select((channel, c) => (1.0, Own(channel, parts[c]))));
        }
        return Reduce()
            .Map(form =>
                kind == Prediction.Mean ? form.Apply(index)
                : kind == Prediction.DirectMean ? Direct(form)
                : Combine([(1, form.Apply(index)), (-1, Direct(form))])
            );
    }

    private double[] GivenOutcome(Prediction kind, double[] index, double[] outcome)
    {
        var (values, layout, first) = (Fit.Coefficients.Values, Lags.Layout, Fit.Columns.Count());
        var fitted = Combine([
            (1, index),
            .. Lags.Outcome.Select((matrix, r) => (values[first + r], layout.Lag(matrix, outcome))),
        ]);
        var residuals = Combine([(1, outcome), (-1, fitted)]);
        if (kind != Prediction.IdiosyncraticResidual)
            return kind == Prediction.Residual ? residuals : fitted;
        var errors = Sample.IsPanel ? layout.Within(residuals) : residuals;
        return Combine([
            (1, errors),
            .. Lags.Error.Select(
                (matrix, r) => (-values[first + Lags.Outcome.Length + r], layout.Lag(matrix, errors))
            ),
        ]);
    }

    private Fin<double[]> Evaluate(Expr formula) =>
        PureEcon.Predict.Evaluate(Fit, formula, Sample.Data, Sample.Execution).Map(Sample.Rows.Gather);

    private double[] Combine(IEnumerable<(double Factor, double[] Values)> terms)
    {
        var sum = new double[Sample.Count];
        foreach (var (factor, values) in terms)
            Sums.AddScaled(sum, values, factor);
        return sum;
    }
}
