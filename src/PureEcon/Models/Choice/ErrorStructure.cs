namespace PureEcon.Choice;

/// <summary>
/// A model of the errors themselves, where the default models their differences from the base. The base's error has a
/// variance of one and no correlation, and the error of the scale alternative has a variance of one.
/// </summary>
public sealed record StructuralErrors
{
    /// <summary>The correlations among the other alternatives. A matrix gives them below its diagonal.</summary>
    public EntryRule Correlations { get; init; } = EntryRule.Free;

    /// <summary>The standard deviations. A matrix gives them in its first row.</summary>
    public EntryRule Deviations { get; init; } = EntryRule.Free;
}

/// <summary>Which correlations, or standard deviations, are estimated. A matrix lists the alternatives in their sorted order.</summary>
public abstract record EntryRule
{
    private protected EntryRule() { }

    /// <summary>Each is a parameter.</summary>
    public static EntryRule Free { get; } = new Uniform(Estimated: true, Shared: false);

    /// <summary>All are one parameter.</summary>
    public static EntryRule Common { get; } = new Uniform(Estimated: true, Shared: true);

    /// <summary>Correlations are zero, and standard deviations one.</summary>
    public static EntryRule Standard { get; } = new Uniform(Estimated: false, Shared: false);

    /// <summary>Entries with the same positive integer share a parameter. Any other has its standard value.</summary>
    public static EntryRule Pattern(Matrix numbers) => new Patterned(numbers);

    /// <summary>Entries are held at these values, but for missing ones, which are parameters.</summary>
    public static EntryRule Fixed(Matrix values) => new Given(values);

    internal virtual Matrix? Entries => null;

    /// <summary>An entry's parameter, named by a suffix, or else its value; neither for the standard value.</summary>
    /// <param name="row">Its row in a user's matrix.</param>
    /// <param name="column">Its column there.</param>
    /// <param name="own">The suffix of a parameter that is this entry's alone.</param>
    /// <param name="normalizes">Whether it has its standard value unless a matrix says otherwise.</param>
    internal abstract (string? Suffix, double? Value) At(int row, int column, string own, bool normalizes);

    internal sealed record Uniform(bool Estimated, bool Shared) : EntryRule
    {
        internal override (string?, double?) At(int row, int column, string own, bool normalizes) =>
            (
                !Estimated || normalizes ? null
                : Shared ? ""
                : own,
                null
            );
    }

    internal sealed record Patterned(Matrix Numbers) : EntryRule
    {
        internal override Matrix Entries => Numbers;

        internal override (string?, double?) At(int row, int column, string own, bool normalizes) =>
            (Numbers[row, column] > 0 ? $"P{Spelling.Number(Numbers[row, column])}" : null, null);
    }

    internal sealed record Given(Matrix Values) : EntryRule
    {
        internal override Matrix Entries => Values;

        internal override (string?, double?) At(int row, int column, string own, bool normalizes) =>
            double.IsNaN(Values[row, column]) ? (own, null) : (null, Values[row, column]);
    }
}
