namespace PureEcon;

/// <summary>Keeps the rows where a condition holds. Lags in it are looked up before any row goes.</summary>
public sealed record Keep(Expr Condition) : IStep<Dataset, Dataset>
{
    /// <summary>The groups within which <c>_n</c>, <c>_N</c> and subscripts count.</summary>
    public Terms By { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        RowFilter.Apply(input, Condition, By, keep: true, execution ?? Execution.Default);
}

/// <summary>Drops the rows where a condition holds.</summary>
public sealed record Drop(Expr Condition) : IStep<Dataset, Dataset>
{
    /// <inheritdoc cref="Keep.By"/>
    public Terms By { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        RowFilter.Apply(input, Condition, By, keep: false, execution ?? Execution.Default);
}

/// <summary>Keeps some variables, in the order that they already have.</summary>
public sealed record KeepVariables(Terms Variables) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        input
            .Resolve(Variables)
            .Map(kept =>
                input.WithColumns(
                    input.Columns.IntersectBy(kept.Select(column => column.Name), column => column.Name)
                )
            );
}

/// <summary>Drops some variables.</summary>
public sealed record DropVariables(Terms Variables) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        input
            .Resolve(Variables)
            .Map(dropped =>
                input.WithColumns(
                    input.Columns.ExceptBy(dropped.Select(column => column.Name), column => column.Name)
                )
            );
}

internal static class RowFilter
{
    public static Fin<Dataset> Apply(Dataset data, Expr condition, Terms groups, bool keep, Execution execution) =>
        from binder in data.BinderBy(groups)
        from marks in Condition.Mark(binder, condition, execution)
        let rows = RowSet.All(data.RowCount).Where(Array.ConvertAll(marks.Holds, holds => holds == keep))
        select data.Take(rows, execution).WithNotes(marks.Notes);
}
