namespace PureEcon;

/// <summary>
/// Says which variables identify the panel and the time, as Stata's <c>xtset</c> does. Rows stay in their order,
/// and no result depends on it; models run fastest on rows sorted by panel and time.
/// </summary>
/// <param name="Id">The panel variable, numeric or text; null for a single time series.</param>
/// <param name="Time">The integer time variable, which lags and some models need.</param>
public sealed record DeclarePanel(string? Id, string? Time = null) : IStep<Dataset, Dataset>
{
    /// <inheritdoc cref="PanelKey.Delta"/>
    public double Delta { get; init; } = 1;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null)
    {
        var key = new PanelKey(Id, Time, Delta);
        var declared = input.WithPanel(key);
        return from _ in Check.That(
                Id != Time,
                () =>
                    new InvalidOption(
                        nameof(Id),
                        "The panel and time variables are the same, or both absent.",
                        "Name the variable that identifies panels."
                    )
            )
            from __ in Check.That(
                Delta > 0 && double.IsInteger(Delta),
                () =>
                    new InvalidOption(
                        nameof(Delta),
                        Invariant($"The period {Delta} is not a positive integer."),
                        "Give the step of the time variable."
                    )
            )
            from ___ in key.Variables.Each(input.Column)
            from index in declared.PanelIndex(nameof(DeclarePanel))
            let unkeyed = input.RowCount - index.Order.Count
            let message = $"{Spelling.Quoted(key.Variables)}: the key is missing in {Spelling.Count(unkeyed, "row")}, which panel models and lags leave out."
            select declared.WithNotes(unkeyed == 0 ? [] : [new Note(NoteKind.RowsDropped, Id ?? Time!, message)]);
    }
}
