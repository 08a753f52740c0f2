namespace PureEcon;

/// <summary>
/// Margins as they were computed, and how far each depends on the omitted terms. A margin is estimable if it would
/// be the same whichever of some collinear terms had been omitted.
/// </summary>
/// <param name="Computed">The margins, with omitted terms at zero.</param>
/// <param name="Omitted">The omitted terms.</param>
/// <param name="Gaps">For each margin and term, its derivative in that term less what the term's alias implies.</param>
/// <param name="Sizes">The sizes of the parts of each gap, against which it is judged.</param>
internal sealed record Estimability(Estimates Computed, ValueList<string> Omitted, Matrix Gaps, Matrix Sizes)
{
    private const double Tolerance = 1e-5;

    public static Estimability Of(Estimates estimates) =>
        estimates.Estimability
        ?? new(estimates, [], Matrix.Zero(estimates.Count, 0), Matrix.Zero(estimates.Count, 0));

    public Estimability Combine(ValueList<Label> labels, Matrix weights) =>
        new(Computed.Combine(labels, weights), Omitted, weights.Times(Gaps), weights.Abs().Times(Sizes));

    /// <summary>The estimates, with NaN and a note for each that has no value of its own.</summary>
    public Estimates Reported(string noun)
    {
        string?[] problems = [.. Enumerable.Range(0, Computed.Count).Select(ProblemWith)];
        if (problems.All(problem => problem is null))
            return Computed;
        double[] values = [.. Computed.Values.Select((value, i) => problems[i] is null ? value : Missing.Value)];
        var kept = Matrix.Create(values.Length, values.Length, (i, j) => i == j && problems[i] is null ? 1 : 0);
        return Computed.Derive(Computed.Labels, values, kept) with
        {
            Estimability = this,
            Observations = Computed.Observations,
            Notes =
            [
                .. Computed.Notes,
                .. from i in Enumerable.Range(0, values.Length)
                where problems[i] is not null
                let name = Computed.Labels[i].FullName
                select new Note(NoteKind.Unavailable, name, $"The {noun} {name} {problems[i]}."),
            ],
        };
    }

    private string? ProblemWith(int row) =>
        double.IsNaN(Computed.Values[row])
            ? "is undefined in some rows"
            : Omitted
                .Where((_, term) => Math.Abs(Gaps[row, term]) > Tolerance * Sizes[row, term])
                .Select(term => $"is not estimable, because it depends on the omitted term '{term}'")
                .FirstOrDefault();
}
