namespace PureEcon;

/// <summary>Words for variables, levels and terms. It reads the descriptions of columns, and never their rows.</summary>
/// <param name="sources">The datasets to look in, first to last; none leaves the names as they are.</param>
internal sealed class TermLabels(params Dataset[] sources)
{
    public const string Times = " × ";

    public Column? Find(string name) => sources.FirstOrDefault(data => data.Contains(name))?[name];

    public string Variable(string name) =>
        Find(name) is { } column ? (column.Label == "" ? name : column.Label)
        : ExprParser.Parse(name) is VariableNode { Shift.IsNone: false } shifted ? Variable(shifted)
        : name;

    /// <summary>A level alone, for a place that already says which variable it belongs to.</summary>
    public string Value(string variable, Level level) =>
        level.Text ?? (Find(variable) is { IsText: false } column ? column.DisplayValue(level.Number) : $"{level}");

    public string Setting(string variable, Level level) => $"{Variable(variable)} = {Value(variable, level)}";

    /// <summary>The term of an estimate. A fit knows the parts of its terms; those of other estimates are read from their names.</summary>
    public string Term(Label label, ValueList<Expr>? atoms = null)
    {
        if (sources.Length == 0)
            return label.Term;
        if (label.Term == Label.Constant)
            return "Constant";
        if (label.Cell.Count > 0 && CellLevel.NameOf(label.Cell) == label.Term)
            return string.Join(", ", Settings(label).Select(each => Setting(each.Factor, each.Level)));
        var parts = atoms is { Count: > 0 } ? atoms : [.. label.Term.Split('#').Select(ExprParser.Parse)];
        return parts.All(part => part is VariableNode or IndicatorNode)
            ? string.Join(Times, parts.CountBy(part => part).Select(each => Power(Atom(each.Key), each.Value)))
            : label.Term;
    }

    /// <summary>The levels and values at which a margin was taken.</summary>
    public static IEnumerable<CellLevel> Settings(Label label) =>
        label.Cell.SelectMany(level => level.Settings.Count > 0 ? level.Settings : [level]);

    private static string Power(string text, int power) =>
        power switch
        {
            1 => text,
            2 => $"{text}²",
            3 => $"{text}³",
            _ => Invariant($"{text}^{power}"),
        };

    private string Atom(Expr atom) =>
        atom is IndicatorNode indicator
            ? $"{Variable(indicator.Source)} = {Value(indicator.Source.Name, indicator.Level)}"
            : Variable((VariableNode)atom);

    private string Variable(VariableNode variable)
    {
        if (Find(variable.Name) is not { Label: not "" and var label })
            return $"{variable}";
        var (lag, differences) = variable.Shift;
        string?[] operators =
        [
            differences switch
            {
                0 => null,
                1 => "difference",
                _ => Invariant($"difference {differences}"),
            },
            lag switch
            {
                0 => null,
                > 0 => Invariant($"lag {lag}"),
                _ => Invariant($"lead {-lag}"),
            },
        ];
        return variable.Shift.IsNone ? label : $"{label} ({string.Join(", ", operators.OfType<string>())})";
    }
}
