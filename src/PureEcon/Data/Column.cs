using System.Globalization;
using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>One immutable variable. Copies made with <c>with</c> share its values.</summary>
public sealed record Column
{
    private readonly Cells cells;

    /// <summary>Takes ownership of the arrays. For text, values are positions in the ordinally sorted texts.</summary>
    internal Column(string name, double[] values, string[]? texts = null) =>
        (Name, cells) = (name, new(values, texts));

    /// <summary>The variable's name.</summary>
    public string Name { get; init; }

    /// <summary>A description of the variable; empty if it has none.</summary>
    public string Label { get; init; } = "";

    /// <summary>Words for some of its numeric values.</summary>
    public ValueLabels ValueLabels { get; init; } = ValueLabels.None;

    /// <summary>What the values mean. Setting it never turns text into numbers or numbers into text.</summary>
    public ColumnKind Kind
    {
        get => IsText ? ColumnKind.Text : field;
        init => field = value == ColumnKind.Text ? ColumnKind.Number : value;
    }

    /// <summary>The type that it had in the file it came from.</summary>
    public StorageType Storage { get; init; }

    /// <summary>The number of rows.</summary>
    public int Length => Values.Length;

    /// <summary>Whether it holds text.</summary>
    public bool IsText => Texts is not null;

    /// <summary>The values, NaN where missing. For text, numbers that sort and compare as the texts do.</summary>
    public ReadOnlySpan<double> Numbers => Values;

    /// <summary>One of the <see cref="Numbers"/>.</summary>
    public double this[int row] => Values[row];

    internal double[] Values => cells.Values;

    internal string[]? Texts => cells.Texts;

    /// <summary>No value is missing or infinite, so a sample need not look at this column.</summary>
    internal bool IsComplete => cells.IsComplete;

    /// <summary>A numeric column with a copy of the values; NaN is missing.</summary>
    public static Column Of(string name, IEnumerable<double> values) => new(name, [.. values]);

    /// <summary>A numeric column; null is missing.</summary>
    public static Column Of(string name, IEnumerable<double?> values) =>
        new(name, [.. values.Select(value => value ?? Missing.Value)]);

    /// <summary>A numeric column with a value for each row number, from zero.</summary>
    public static Column Create(string name, int rows, Func<int, double> value)
    {
        var values = new double[Math.Max(rows, 0)];
        for (var row = 0; row < values.Length; row++)
            values[row] = value(row);
        return new(name, values);
    }

    /// <summary>A text column; null and the empty string are missing.</summary>
    public static Column OfText(string name, IEnumerable<string?> values)
    {
        var builder = new TextCoder();
        return builder.ToColumn(name, [.. values.Select(value => builder.Code(value))]);
    }

    /// <summary>A column of dates; null is missing.</summary>
    public static Column OfDates(string name, IEnumerable<DateOnly?> values) =>
        Of(name, values.Select(value => value is { } date ? Calendar.Days(date) : Missing.Value)) with
        {
            Kind = ColumnKind.Date,
        };

    /// <summary>A column of clock times, without a time zone; null is missing.</summary>
    public static Column OfDateTimes(string name, IEnumerable<DateTime?> values) =>
        Of(name, values.Select(value => value is { } time ? Calendar.Milliseconds(time) : Missing.Value)) with
        {
            Kind = ColumnKind.DateTime,
        };

    /// <summary>Whether a row has no value.</summary>
    public bool IsMissing(int row) => double.IsNaN(Values[row]);

    /// <summary>A row's text, value label, date or number, as a person would read it.</summary>
    public string Display(int row) => DisplayValue(Values[row]);

    /// <summary>A row's value as a number or as text.</summary>
    public Level LevelAt(int row) => Texts is null ? Values[row] : DisplayValue(Values[row]);

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({Kind}, {Spelling.Count(Length, "row")})";

    internal string DisplayValue(double value)
    {
        if (Texts is not null)
            return double.IsNaN(value) ? "" : Texts[(int)value];
        string Period(int perYear, char letter) =>
            Invariant(
                $"{Calendar.EpochYear + Math.Floor(value / perYear)}{letter}{value - perYear * Math.Floor(value / perYear) + 1}"
            );
        return ValueLabels
                .Find(value)
                .MatchUnsafe(
                    label => label,
                    () =>
                        Kind switch
                        {
                            _ when double.IsNaN(value) => Missing.Spell(value),
                            ColumnKind.Date => Calendar
                                .FromDays(value)
                                ?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                            ColumnKind.DateTime => Calendar
                                .FromMilliseconds(value)
                                ?.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
                            ColumnKind.Week => Period(52, 'w'),
                            ColumnKind.Month => Period(12, 'm'),
                            ColumnKind.Quarter => Period(4, 'q'),
                            ColumnKind.HalfYear => Period(2, 'h'),
                            _ => Storage == StorageType.Single && (float)value == value
                                ? Invariant($"{(float)value}")
                                : null,
                        }
                )
            ?? Spelling.Number(value);
    }

    /// <summary>The same variable with other values, which it takes ownership of.</summary>
    internal Column WithValues(double[] values, string[]? texts) =>
        new(Name, values, texts)
        {
            Label = Label,
            ValueLabels = ValueLabels,
            Kind = Kind,
            Storage = Storage,
        };

    internal Column Take(RowSet rows) => rows.IsAll ? this : WithValues(rows.Gather(Values), Texts);

    internal Fin<Column> Numeric(string role) =>
        IsText
            ? new InvalidVariable(
                Name,
                $"'{Name}' holds text, and {role} must be numeric.",
                "Use it as a factor or a group, or code it as numbers with Generate or Encode."
            )
            : this;

    /// <summary>The values apart from their description, so that renaming a column keeps what is known of them.</summary>
    private sealed class Cells(double[] values, string[]? texts) : IEquatable<Cells>
    {
        public double[] Values => values;

        public string[]? Texts => texts;

        public bool IsComplete { get; } = values.Length == 0 || TensorPrimitives.IsFiniteAll<double>(values);

        public bool Equals(Cells? other) =>
            ReferenceEquals(this, other)
            || (
                other is not null
                && values.Length == other.Values.Length
                && Enumerable.Range(0, values.Length).All(row => At(row) == other.At(row))
            );

        public override bool Equals(object? obj) => Equals(obj as Cells);

        public override int GetHashCode() => values.Length;

        private (long, string?) At(int row) =>
            texts is null || double.IsNaN(values[row])
                ? (Missing.SortKey(values[row]), null)
                : (0, texts[(int)values[row]]);
    }
}
