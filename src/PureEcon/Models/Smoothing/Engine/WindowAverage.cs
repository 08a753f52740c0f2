namespace PureEcon.Smoothing;

/// <summary>Averages of local fits, which are missing wherever a window is empty.</summary>
internal static class WindowAverage
{
    public static Fin<double> Of(Label label, double[] values, Func<int, double> weight)
    {
        var (sum, total) = (0.0, 0.0);
        for (var i = 0; i < values.Length; i++)
            if (double.IsFinite(values[i]))
                (sum, total) = (sum + weight(i) * values[i], total + weight(i));
        return total > 0
            ? sum / total
            : new InsufficientData(
                $"'{label.FullName}' is undefined in every row: the kernel's window there is empty.",
                "Use wider bandwidths, or values within the range of the data."
            );
    }

    public static Note[] Notes(Label label, double[] values) =>
        values.Count(value => !double.IsFinite(value)) is > 0 and var empty
            ?
            [
                new(
                    NoteKind.RowsDropped,
                    label.Term,
                    $"'{label.FullName}' leaves out {Spelling.Count(empty, "row")} where the kernel's window is empty or the value is undefined."
                ),
            ]
            : [];
}
