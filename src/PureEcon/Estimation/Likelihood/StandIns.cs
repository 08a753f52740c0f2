namespace PureEcon;

/// <summary>Selects rows for an outcome that is held in variables which may be missing, as the ends of an interval are.</summary>
internal static class StandIns
{
    /// <summary>The sample less the rows in which the number that stands for the outcome is missing too.</summary>
    public static Fin<Sample> Narrow(Sample sample, Expr? standIn, Binder binder)
    {
        if (standIn is null)
            return sample;
        if (binder.Bind([standIn], Arithmetic.Model).Failed(out var bound, out var error))
            return error;
        var values = bound.Evaluate(sample.Rows, sample.Execution)[0];
        int[] kept = [.. Enumerable.Range(0, sample.Count).Where(row => double.IsFinite(values[row]))];
        var names = Spelling.Quoted(
            standIn.Leaves().OfType<VariableNode>().Select(variable => variable.Name).Distinct()
        );
        if (kept.Length == 0)
            return new EmptySample(
                $"No observations are left: all of {names} are missing in every row.",
                "Check the outcome."
            );
        var note = new Note(
            NoteKind.RowsDropped,
            standIn.Variables[0],
            $"Left out {Spelling.Count(sample.Count - kept.Length, "row")} in which all of {names} are missing."
        );
        return kept.Length == sample.Count
            ? sample
            : sample.OfUnits(kept, sample.Execution) with
            {
                Notes = [.. sample.Notes, note],
            };
    }
}
