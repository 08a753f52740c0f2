namespace PureEcon.Choice;

/// <summary>The layout of long data, which have a row for each chooser and each alternative open to that chooser.</summary>
/// <param name="Chooser">The variable that names the chooser.</param>
/// <param name="Alternative">The variable that names the alternative: numbers or text.</param>
public sealed record ChoiceSets(string Chooser, string Alternative)
{
    /// <summary>Where a chooser chooses several times, the variable that tells the occasions apart.</summary>
    public string? Occasion { get; init; }
}

/// <summary>How many choices a fit rests on, and among how many alternatives.</summary>
/// <param name="Choosers">The number of choosers, or of groups.</param>
/// <param name="Choices">The number of choice sets, which is larger if choosers choose several times.</param>
/// <param name="Smallest">The size of the smallest set.</param>
/// <param name="Mean">The sets' mean size.</param>
/// <param name="Largest">The size of the largest.</param>
public sealed record ChoiceCounts(double Choosers, double Choices, int Smallest, double Mean, int Largest)
{
    /// <summary>The sets that were left out because they show no preference, and their rows.</summary>
    public (int Sets, int Rows) Uninformative { get; internal init; }
}
