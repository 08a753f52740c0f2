namespace PureEcon.Durations;

/// <summary>
/// Merges a subject's consecutive records where no failure or gap parts them, and they differ only in their times and their
/// failure variable. It undoes <see cref="SplitSpells"/>, and its result is declared too.
/// </summary>
/// <param name="Spells">The spells, which must name their subject.</param>
public sealed record JoinSpells(Spells Spells) : IStep<Dataset, Dataset>
{
    /// <inheritdoc cref="SplitSpells.AlreadyDeclared"/>
    public bool AlreadyDeclared { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in SplitSpells.CheckSubject(Spells, "Joining")
        let read = AlreadyDeclared ? Spells.AsDeclared() : Spells
        from records in SpellSample.Select(read, input, [], null, null, execution ?? Execution.Default)
        select Join(records);

    private Dataset Join(SpellSample records)
    {
        var (sample, order, data) = (records.Sample, records.Histories.Items, records.Sample.Data);
        var (startName, failure) = ((Spells.Start as VariableNode)?.Name, SplitSpells.FailureVariable(Spells));
        string?[] timing = [Spells.StartName, Spells.EndName, Spells.FailedName, Spells.Time, startName, failure];
        Column[] compared = [.. data.Columns.Where(column => !timing.Contains(column.Name))];
        var events = data.Columns.FirstOrDefault(column => column.Name == failure);
        // The row whose start each row takes over; negative once the row has been merged into a later one.
        int[] firsts = [.. Enumerable.Range(0, data.RowCount)];
        for (var k = 1; k < order.Length; k++)
        {
            var (earlier, later) = (sample.Rows[order[k - 1]], sample.Rows[order[k]]);
            bool Agrees(Column column) => Missing.SortKey(column[earlier]) == Missing.SortKey(column[later]);
            // Another code in the failure variable is an event that merging would lose.
            var isQuiet =
                records.Failed[order[k - 1]] == 0
                && (events is null || events[earlier] is 0 or double.NaN || Agrees(events));
            if (
                isQuiet
                && records.End[order[k - 1]] == records.Start[order[k]]
                && Array.TrueForAll(compared, Agrees)
            )
                (firsts[later], firsts[earlier]) = (firsts[earlier], -1);
        }
        var started = data.Columns.Select(column =>
            column.Name == Spells.StartName || column.Name == startName ? column.Take(RowSet.Of(firsts)) : column
        );
        return data.WithColumns(started)
            .Take(RowSet.All(data.RowCount).Where(Array.ConvertAll(firsts, first => first >= 0)), sample.Execution);
    }
}
