namespace PureEcon;

internal enum TermRole
{
    /// <summary>Continuous on its own, and a factor inside an interaction or if it holds text.</summary>
    Unstated,
    Continuous,
    Factor,
}

/// <summary>What stands before a dot, as in <c>ib2.</c> or <c>cL(0/2).</c></summary>
internal sealed record TermOperators
{
    public TermRole Role { get; init; }

    public BaseLevel? Base { get; init; }

    /// <summary>The only levels to get indicators; empty for all.</summary>
    public ValueList<Level> Levels { get; init; } = [];

    /// <summary>Each gives a copy of the term. All are lags, or all differences, or there is one.</summary>
    public ValueList<TimeShift> Shifts { get; init; } = [default];

    public static string Spell(Level level) =>
        level.Text is null && level.Number >= 0 ? Literal(level) : $"({Literal(level)})";

    public override string ToString()
    {
        var levels =
            Levels.Count > 1
                ? $"({string.Join(' ', Levels.Select(Literal))})"
                : string.Concat(Levels.Select(Spell));
        var role = Role switch
        {
            TermRole.Continuous => "c",
            TermRole.Factor => Base is null ? $"i{levels}" : $"i{levels}b{Base}",
            _ => "",
        };
        var shifts = Shifts switch
        {
            [{ IsNone: true }] => role.Length == 0 ? "L0" : "",
            [var only] => $"{only}",
            _ when Shifts.All(shift => shift.Differences == 0) => $"L({Numbers(shift => shift.Lag)})",
            _ => $"D({Numbers(shift => shift.Differences)})",
        };
        return role + shifts;
    }

    private static string Literal(Level level) => level.Text is { } text ? $"\"{text}\"" : $"{level}";

    private string Numbers(Func<TimeShift, int> count) =>
        string.Join(' ', Shifts.Select(shift => Spelling.Number(count(shift))));
}

internal sealed record TermName(string Name) : Terms
{
    internal override string Spell() => Scanner.IsName(Name) && Name != "_all" ? Name : $"\"{Name}\"";
}

/// <summary>
/// A name with <c>*</c> for any characters, <c>?</c> for one, or <c>~</c> for any that match one variable.
/// </summary>
internal sealed record TermPattern(string Pattern) : Terms
{
    internal override string Spell() => Pattern;
}

/// <summary>The variables from one to another, in the dataset's order.</summary>
internal sealed record TermRange(string First, string Last) : Terms
{
    internal override string Spell() => $"{First}-{Last}";
}

internal sealed record TermSequence(ValueList<Terms> Items) : Terms
{
    internal override string Spell() => string.Join(' ', Items);
}

internal sealed record TermProduct(Terms Left, Terms Right, bool WithMainEffects) : Terms
{
    internal override string Spell() =>
        (Left is TermSequence ? $"({Left})" : $"{Left}")
        + (WithMainEffects ? "##" : "#")
        + (Right is TermSequence or TermProduct ? $"({Right})" : $"{Right}");
}

internal sealed record OperatedTerms(TermOperators Operators, Terms Operand) : Terms
{
    internal override string Spell() =>
        Operand is TermSequence or TermProduct ? $"{Operators}.({Operand})" : $"{Operators}.{Operand}";
}

internal sealed record MalformedTerms(string Text, Error Error) : Terms
{
    internal override string Spell() => Text;
}
