using System.Collections.Immutable;

namespace PureEcon;

/// <summary>Words for the codes of a numeric variable.</summary>
public sealed class ValueLabels : IEquatable<ValueLabels>
{
    private readonly ImmutableSortedDictionary<long, (double Value, string Label)> labels;

    /// <summary>Where a value is given twice, the later label stands.</summary>
    public ValueLabels(params IEnumerable<(double Value, string Label)> labels) =>
        this.labels = ImmutableSortedDictionary<long, (double, string)>.Empty.SetItems(
            labels.Select(entry => KeyValuePair.Create(Missing.SortKey(entry.Value), entry))
        );

    /// <summary>No labels.</summary>
    public static ValueLabels None { get; } = new();

    /// <summary>The labelled values, ascending.</summary>
    public ValueList<(double Value, string Label)> Entries => labels.Values.ToValueList();

    /// <summary>The label of a value.</summary>
    public Option<string> Find(double value) =>
        labels.TryGetValue(Missing.SortKey(value), out var entry) ? entry.Label : Option<string>.None;

    /// <inheritdoc/>
    public bool Equals(ValueLabels? other) => other is not null && labels.SequenceEqual(other.labels);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ValueLabels);

    /// <inheritdoc/>
    public override int GetHashCode() => labels.Count;
}
