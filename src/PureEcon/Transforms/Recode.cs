namespace PureEcon;

/// <summary>The numbers from one end to the other, both included. A null end is open.</summary>
public sealed record ValueRange(double? Low, double? High)
{
    /// <summary>One value, which may be a missing one.</summary>
    public static implicit operator ValueRange(double value) => new(value, value);

    /// <summary>Missing values follow all numbers, and an open end stops short of them.</summary>
    internal (long Low, long High) Keys =>
        (Missing.SortKey(Low ?? double.NegativeInfinity), Missing.SortKey(High ?? double.PositiveInfinity));
}

/// <summary>Gives one new value to some old ones.</summary>
public sealed record RecodeRule(ValueList<ValueRange> From, double To)
{
    /// <summary>A label for the new value.</summary>
    public string? Label { get; init; }
}

/// <summary>Changes a variable's values by the first rule that covers each. Other values stay, with their labels.</summary>
public sealed record Recode(string Name, ValueList<RecodeRule> Rules) : IStep<Dataset, Dataset>
{
    /// <summary>A new variable for the result; null changes the variable itself.</summary>
    public string? Into { get; init; }

    /// <summary>The rows to recode. The others keep their values, or are missing in a new variable.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from old in input.Column(Name).Bind(column => column.Numeric("a variable to recode"))
        from _ in Check.That(
            Rules.SelectMany(rule => rule.From).All(range => range.Keys.Low <= range.Keys.High),
            () => new InvalidOption(nameof(Rules), $"A range for '{Name}' ends before it starts.", "Swap its ends.")
        )
        from marks in Condition.Mark(new(input), Where, execution ?? Execution.Default)
        let column = Recoded(old, marks.Holds)
        from data in Into is null ? input.With(column) : input.Add(column with { Name = Into })
        select data.WithNotes(marks.Notes);

    private Column Recoded(Column old, bool[] chosen)
    {
        var ranges = Rules.SelectMany(rule => rule.From.Select(range => (range.Keys, rule.To))).ToArray();
        double NewValue(double value)
        {
            var key = Missing.SortKey(value);
            foreach (var ((low, high), to) in ranges)
                if (low <= key && key <= high)
                    return to;
            return value;
        }
        var values = new double[old.Length];
        for (var row = 0; row < values.Length; row++)
            values[row] =
                chosen[row] ? NewValue(old[row])
                : Into is null ? old[row]
                : Missing.Value;
        // A label of a value that was moved away would mislead, unless rows that were left out still hold the value.
        var keepsOldValues = Into is null && Where is not null;
        var carried = old.ValueLabels.Entries.Where(entry =>
            keepsOldValues || NewValue(entry.Value).Equals(entry.Value)
        );
        var given = Rules.Where(rule => rule.Label is not null).Select(rule => (rule.To, rule.Label!));
        var fits = Rules.All(rule => Recast.Store(rule.To, old.Storage).Equals(rule.To));
        return old.WithValues(values, null) with
        {
            ValueLabels = new(carried.Concat(given)),
            Storage = fits ? old.Storage : StorageType.Double,
        };
    }
}
