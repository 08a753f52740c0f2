namespace PureEcon.Treatment;

/// <summary>The rows that trimming leaves. Without an instrument, the treatment is its own.</summary>
/// <param name="Frame">The frame before trimming.</param>
/// <param name="AllScores">The instrument's probability in each of its rows.</param>
/// <param name="Kept">The positions that are left.</param>
/// <param name="Controls">The constant and the controls.</param>
/// <param name="Y">The outcome.</param>
/// <param name="D">The treatment.</param>
/// <param name="Z">The instrument.</param>
/// <param name="P">Its probability.</param>
internal sealed record ScoredRows(
    Frame Frame,
    double[] AllScores,
    int[] Kept,
    Covariates Controls,
    double[] Y,
    double[] D,
    double[] Z,
    double[] P
)
{
    public int Count => Kept.Length;

    public Note[] Notes =>
        Count == AllScores.Length
            ? []
            :
            [
                new(
                    NoteKind.RowsDropped,
                    "Trim",
                    $"Left out {Spelling.Count(AllScores.Length - Count, "row")} with a score too near 0 or 1."
                ),
            ];

    public int[] Arm(int treatment) => Covariates.Where(Count, i => D[i] == treatment);

    public Column ScoreColumn()
    {
        var values = new double[Frame.Sample.Data.RowCount];
        Array.Fill(values, Missing.Value);
        for (var i = 0; i < AllScores.Length; i++)
            values[Frame.Sample.Rows[i]] = AllScores[i];
        return new("score", values);
    }

    public static Fin<Unit> CheckCompliers(double share, string treatment, string? instrument) =>
        Check.That(
            share > 1e-9,
            () =>
                new InsufficientData(
                    Invariant(
                        $"The estimated share of compliers is {share:G3}: '{instrument}' does not raise '{treatment}'."
                    ),
                    "Swap the instrument's 0 and 1, or use a stronger one."
                )
        );
}
