namespace PureEcon.Treatment;

/// <summary>Some rows have no counterpart in another arm.</summary>
/// <param name="Rows">Their positions in the dataset, from zero.</param>
/// <param name="Cause">What is wrong.</param>
/// <param name="Remedy">What to do about it.</param>
public sealed record NoOverlap(ValueList<int> Rows, string Cause, string Remedy) : AnalysisError(Cause, Remedy)
{
    /// <summary>Refuses a sample unless each row's least probability of a level is large enough.</summary>
    internal static Fin<Unit> Check(Arms arms, Sample sample, double[] least, double smallest) =>
        Enumerable
            .Range(0, sample.Count)
            .Where(i => !(least[i] >= smallest && least[i] > 0))
            .Select(i => sample.Rows[i])
            .ToValueList()
            is { Count: > 0 } lacking
            ? new NoOverlap(
                lacking,
                Invariant(
                    $"The arms of '{arms.Variable}' do not overlap: in {Spelling.Count(lacking.Count, "row")} a level has a probability below {smallest}."
                ),
                "Leave out the rows that this error lists, or that osample() marks."
            )
            : Unit.Default;
}
