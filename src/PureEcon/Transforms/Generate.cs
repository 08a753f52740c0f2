namespace PureEcon;

/// <summary>Adds a variable computed from others. Where the formula is undefined, the value is missing.</summary>
public sealed record Generate(string Name, Expr Value) : IStep<Dataset, Dataset>
{
    /// <summary>The rows to compute; the others are missing.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc cref="Keep.By"/>
    public Terms By { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in input.CheckNewName(Name)
        from binder in input.BinderBy(By)
        let run = execution ?? Execution.Default
        from marks in Condition.Mark(binder, Where, run)
        from computed in binder.Evaluate(Value, run)
        let values = computed.Values.Select((value, row) => marks.Holds[row] ? value : Missing.Value).ToArray()
        from data in input.With(new(Name, values, computed.Texts))
        select data.WithNotes([
            .. marks.Notes,
            .. Condition.MissingCompared(binder, Value, computed, marks.Holds, run),
        ]);
}
