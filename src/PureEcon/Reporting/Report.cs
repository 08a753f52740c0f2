using Microsoft.Data.Analysis;

namespace PureEcon;

/// <summary>A result that can be shown as a <see cref="Report"/>. It prints as one.</summary>
public abstract record Reportable
{
    /// <summary>Whatever was dropped, omitted or doubtful on the way to this result.</summary>
    public ValueList<Note> Notes { get; internal init; } = [];

    /// <summary>The result laid out for reading.</summary>
    public Report ToReport() => Describe() with { Notes = Notes };

    /// <summary>The result's main table, with numbers at full precision.</summary>
    public DataFrame ToDataFrame() => Describe().MainTable.ToDataFrame();

    /// <summary>The report as plain text.</summary>
    public sealed override string ToString() => ToReport().ToString();

    private protected abstract Report Describe();
}

/// <summary>A result laid out for reading, in no particular format.</summary>
/// <param name="Title">What the result is.</param>
public sealed record Report(string Title)
{
    /// <summary>Figures shown above the tables.</summary>
    public ValueList<Figure> Header { get; init; } = [];

    /// <summary>The tables; the first is the main one.</summary>
    public ValueList<Table> Tables { get; init; } = [];

    /// <summary>Figures shown below the tables.</summary>
    public ValueList<Figure> Footer { get; init; } = [];

    /// <summary>Notes shown last.</summary>
    public ValueList<Note> Notes { get; init; } = [];

    /// <summary>The report as plain text.</summary>
    public override string ToString() => TextRenderer.Render(this);

    /// <summary>The first table; for a result that has none, its figures.</summary>
    internal Table MainTable =>
        Tables.Count > 0
            ? Tables[0]
            : new(
                ["Statistic", "Value"],
                [.. Header.Concat(Footer).Select(figure => ValueList.Create(figure.Label, figure.Value))]
            );
}

/// <summary>One labelled value.</summary>
public sealed record Figure(string Label, Cell Value);

/// <summary>Rows of cells under headings.</summary>
public sealed record Table(ValueList<string> Headings, ValueList<ValueList<Cell>> Rows)
{
    /// <summary>A square matrix with the same names down and across.</summary>
    public static Table Of(ValueList<string> names, Matrix matrix, int? decimals = null) =>
        new(
            ["Name", .. names],
            [
                .. names.Select(
                    (name, i) =>
                        ValueList.Create<Cell>([
                            name,
                            .. matrix
                                .Row(i)
                                .ToArray()
                                .Select(value => decimals is { } digits ? Cell.Fixed(value, digits) : value),
                        ])
                ),
            ]
        );

    /// <summary>A column is numeric unless one of its cells is text. Repeated headings are numbered.</summary>
    public DataFrame ToDataFrame() =>
        DataFrameBridge.ToDataFrame(
            Headings.Select(
                (heading, j) =>
                {
                    var earlier = Headings.Take(j).Count(other => other == heading);
                    var name = earlier == 0 ? heading : Invariant($"{heading} ({earlier + 1})");
                    return Rows.Any(row => !string.IsNullOrEmpty(row[j].Text))
                        ? Column.OfText(name, Rows.Select(row => $"{row[j]}"))
                        : Column.Of(name, Rows.Select(row => row[j].Number));
                }
            )
        );
}
