namespace PureEcon.Durations;

/// <summary>A step that describes spells without a model.</summary>
public abstract record SpellDescription<TResult> : IStep<Dataset, TResult>
    where TResult : Reportable
{
    private protected SpellDescription(Spells spells) => Spells = spells;

    /// <inheritdoc cref="Durations.Spells"/>
    public Spells Spells { get; init; }

    /// <summary>The records to describe.</summary>
    public Expr? Where { get; init; }

    /// <summary>Weights for the records. Only frequency weights give standard errors and tests.</summary>
    public Weights? Weights { get; init; }

    /// <summary>The variables that group the records, and so must not be missing.</summary>
    private protected virtual Terms[] Keys => [];

    /// <inheritdoc/>
    public Fin<TResult> Run(Dataset input, Execution? execution = null) =>
        from keys in Keys.Each(input.Resolve)
        let names = Array.ConvertAll(keys, columns => columns.Select(column => column.Name).ToArray())
        from records in SpellSample.Select(
            Spells,
            input,
            SpellSample.Variables(names.SelectMany(some => some)),
            Where,
            Weights,
            execution ?? Execution.Default
        )
        from result in Describe(records, names)
        select (TResult)((Reportable)result with { Notes = [.. records.Sample.Notes, .. result.Notes] });

    /// <summary>Describes the records, given the names in each list of keys.</summary>
    private protected abstract Fin<TResult> Describe(SpellSample records, string[][] keys);
}
