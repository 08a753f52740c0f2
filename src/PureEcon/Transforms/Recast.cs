namespace PureEcon;

/// <summary>
/// Cuts a variable's values to what a storage type holds, as Stata does with every result that it stores:
/// rounded to single precision, or truncated to integers. A value out of the type's range becomes missing.
/// </summary>
public sealed record Recast(string Name, StorageType Storage) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from old in input.Column(Name).Bind(column => column.Numeric("a variable with a storage type"))
        let values = Array.ConvertAll(old.Values, value => Store(value, Storage))
        let lost = values.Count(double.IsNaN) - old.Values.Count(double.IsNaN)
        from data in input.With(old.WithValues(values, null) with { Storage = Storage })
        let message = $"'{Name}' has {Spelling.Count(lost, "value")} out of the range of {Storage}, now missing."
        select data.WithNotes(lost == 0 ? [] : [new Note(NoteKind.MissingProduced, Name, message)]);

    /// <summary>A value as a column of some type would hold it; missing if it is out of range.</summary>
    internal static double Store(double value, StorageType storage) =>
        storage switch
        {
            _ when double.IsNaN(value) => value,
            StorageType.Double => value,
            StorageType.Single => float.IsFinite((float)value) ? (float)value : Missing.Value,
            StorageType.Int32 => Whole(value, int.MaxValue),
            StorageType.Int16 => Whole(value, short.MaxValue),
            _ => Whole(value, sbyte.MaxValue),
        };

    // Stata keeps the 27 largest values of each integer type for its missing values.
    private static double Whole(double value, double largest) =>
        Math.Truncate(value) is var whole && whole >= -largest && whole <= largest - 27 ? whole : Missing.Value;
}
