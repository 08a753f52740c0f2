namespace PureEcon.Durations;

/// <summary>
/// Adds, or replaces, each record's start <c>_t0</c> and end <c>_t</c> as durations, its failure <c>_d</c>, and
/// <c>_st</c>, which is zero in a row that is no part of a spell. With an origin it adds <c>_origin</c> too.
/// </summary>
public sealed record DeclareSpells(Spells Spells) : IStep<Dataset, Dataset>
{
    /// <summary>The rows that are records. The others are passed over, as if they were not in the data.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in Check.That(
            Spells.Scale is > 0 and < double.PositiveInfinity,
            () =>
                new InvalidOption(
                    nameof(Spells.Scale),
                    Invariant($"The scale of time is {Spells.Scale}."),
                    "Give a positive number."
                )
        )
        from marks in Condition.Mark(new(input), Where, execution ?? Execution.Default)
        from reader in SpellReader.Of(Spells, input, execution ?? Execution.Default)
        from columns in reader.Read(RowSet.All(input.RowCount).Where(marks.Holds))
        let others = input.Columns.Select(old => Array.Find(columns, column => column.Name == old.Name) ?? old)
        select input
            .WithColumns(others.Concat(columns.Where(column => !input.Contains(column.Name))))
            .WithNotes([.. marks.Notes, .. reader.Notes]);
}
