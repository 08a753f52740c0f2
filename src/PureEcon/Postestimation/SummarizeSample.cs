namespace PureEcon;

/// <summary>Summarizes the outcome and each regressor over the estimation sample, with its weights: Stata's <c>estat summarize</c>.</summary>
public sealed record SummarizeSample : IStep<ModelFit, Summary>
{
    /// <inheritdoc/>
    public Fin<Summary> Run(ModelFit input, Execution? execution = null)
    {
        if (input.CheckHasRows().Failed(out _, out var error))
            return error;
        var (sample, binder) = (input.Sample, new Binder(input.Sample.Data));
        Fin<VariableSummary> Summarized(DesignColumn column) =>
            from bound in binder.Bind([column.Formula], Arithmetic.Data)
            let values = bound.Evaluate(sample.Rows, execution ?? Execution.Default)[0]
            let present = RowSet.All(values.Length).Where(Array.ConvertAll(values, double.IsFinite))
            let observed = new Observed(
                present.Gather(values),
                sample.Weights is null ? [] : present.Gather(sample.Weights),
                sample.WeightKind
            )
            let name = new Label(column.Equation ?? "", column.Name).FullName
            select new VariableSummary(
                name,
                observed.Count,
                observed.Mean,
                Math.Sqrt(observed.Variance),
                Statistic.Min.Of(observed),
                Statistic.Max.Of(observed)
            )
            {
                Sum = observed.Sum,
                TotalWeight = observed.TotalWeight,
            };
        DesignColumn[] outcome =
            input.OutcomeVariable is { } variable && !binder.HoldsText(variable)
                ? [DesignColumn.Of([variable])]
                : [];
        return outcome
            .Concat(input.Design.Columns)
            .DistinctBy(column => column.Name)
            .Each(Summarized)
            .Map(variables => new Summary(new(variables)));
    }
}
