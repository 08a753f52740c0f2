namespace PureEcon;

/// <summary>Summarizes the outcome and each regressor over the estimation sample, with its weights: Stata's <c>estat summarize</c>.</summary>
public sealed record SummarizeSample : IStep<ModelFit, Summary>
{
    /// <inheritdoc/>
    public Fin<Summary> Run(ModelFit input, Execution? execution = null)
    {
        var (sample, binder) = (input.Sample, new Binder(input.Sample.Data));
        Fin<VariableSummary> Summarized(DesignColumn column) =>
            from bound in binder.Bind([column.Formula], Arithmetic.Data)
            let values = bound.Evaluate(sample.Rows, execution ?? Execution.Default)[0]
            let observed = new Observed(values, sample.Weights ?? [], sample.WeightKind)
            let name = new Label(column.Equation ?? "", column.Name).FullName
            select new VariableSummary(
                name,
                observed.Count,
                observed.Mean,
                Math.Sqrt(observed.Variance),
                values.Min(),
                values.Max()
            )
            {
                Sum = observed.Sum,
                TotalWeight = observed.TotalWeight,
            };
        return input
            .Design.Columns.Prepend(DesignColumn.Of([input.OutcomeVariable]))
            .Each(Summarized)
            .Map(variables => new Summary(new(variables)));
    }
}
