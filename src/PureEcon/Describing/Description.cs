namespace PureEcon;

/// <summary>A step that describes data.</summary>
public abstract record Description<TResult> : IStep<Dataset, TResult>
    where TResult : Reportable
{
    private protected Description() { }

    /// <summary>The rows to describe.</summary>
    public Expr? Where { get; init; }

    /// <summary>Weights for the rows.</summary>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public Fin<TResult> Run(Dataset input, Execution? execution = null) =>
        from rows in WeightedRows.Select(new(input), Where, Weights, execution ?? Execution.Default)
        from result in Describe(input, rows, execution ?? Execution.Default)
        select (TResult)((Reportable)result with { Notes = [.. rows.Notes, .. result.Notes] });

    private protected abstract Fin<TResult> Describe(Dataset data, WeightedRows rows, Execution execution);

    /// <summary>The columns of a list that may have time operators; all of the dataset's for an empty list.</summary>
    private protected static Fin<Column[]> ColumnsOf(Dataset data, Terms variables, Execution execution) =>
        variables.IsEmpty
            ? data.Columns.ToArray()
            : from terms in new TermExpansion(data.Names).Expand(variables)
            let binder = new Binder(data)
            from columns in terms.Each(term =>
                term.Parts is [{ IsFactor: false } part]
                    ? binder.Evaluate(part.Variable, execution)
                    : new InvalidVariable(
                        $"{term}",
                        $"'{variables}' has a factor or an interaction, which cannot be described here.",
                        "Tabulate it, or generate it first."
                    )
            )
            select columns;

    private protected Fin<PanelIndex> UnweightedPanel(Dataset data, string name) =>
        Weights is null
            ? data.PanelIndex(name)
            : new InvalidOption(nameof(Weights), $"{name} takes no weights.", "Leave them out.");
}
