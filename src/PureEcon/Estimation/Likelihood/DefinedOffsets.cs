namespace PureEcon;

/// <summary>Leaves out the rows in which a computed offset is undefined, as the log of an exposure of zero is, and says so.</summary>
internal static class DefinedOffsets
{
    /// <summary>The sample that <paramref name="sampleWhere"/> selects under a condition, less those rows.</summary>
    public static Fin<Sample> Select(Expr? condition, Expr[] offsets, Func<Expr?, Fin<Sample>> sampleWhere)
    {
        Expr[] computed = [.. offsets.Where(offset => offset is CallNode)];
        if (computed.Length == 0)
            return sampleWhere(condition);
        var defined = !Expr.Join([.. computed.Select(Expr.IsMissing)], Operations.Or, 0);
        return from complete in sampleWhere(condition)
            from usable in sampleWhere(condition is null ? defined : condition & defined)
            select usable.Count == complete.Count
                ? complete
                : usable with
                {
                    Notes = [.. complete.Notes, NoteOn(complete.Count - usable.Count, computed)],
                };
    }

    private static Note NoteOn(int rows, Expr[] offsets) =>
        new(
            NoteKind.RowsDropped,
            $"{offsets[0]}",
            $"Left out {Spelling.Count(rows, "row")} in which the offset {Spelling.Quoted(offsets.Select(offset => $"{offset}"))} is undefined."
        );
}
