namespace PureEcon;

/// <summary>
/// A list of variables or of model terms. Write it as a string in Stata's notation, such as
/// <c>"i.race c.age##c.age L(0/2).x"</c>, or build it from the members here. A string that does not parse gives
/// a list that fails, with its <see cref="InvalidSyntax"/>, in the step that uses it.
/// </summary>
public abstract record Terms
{
    private protected Terms() { }

    /// <summary>The empty list.</summary>
    public static Terms None { get; } = new TermSequence([]);

    /// <summary>Whether the list names nothing.</summary>
    public bool IsEmpty => this == None;

    /// <summary>Reads a list in Stata's notation.</summary>
    public static Fin<Terms> Parse(string text) => TermsParser.Parse(text);

    /// <summary>Variables by their exact names, which may hold any character.</summary>
    public static Terms Of(params IEnumerable<string> names) => Join(names.Select(name => new TermName(name)));

    /// <summary>Indicators for the levels of a variable but its base, by default the lowest: <c>i.name</c>.</summary>
    public static Terms Factor(string name, BaseLevel? baseLevel = null) =>
        new OperatedTerms(new() { Role = TermRole.Factor, Base = baseLevel }, new TermName(name));

    /// <summary>The indicator of one level: <c>2.name</c>.</summary>
    public static Terms Indicator(string name, Level level) =>
        new OperatedTerms(new() { Role = TermRole.Factor, Levels = [level] }, new TermName(name));

    /// <summary>A variable that stays continuous inside interactions: <c>c.name</c>.</summary>
    public static Terms Continuous(string name) =>
        new OperatedTerms(new() { Role = TermRole.Continuous }, new TermName(name));

    /// <summary>Each product of one of these terms with one of the others: <c>a#b</c>.</summary>
    public Terms Times(Terms other) => new TermProduct(this, other, WithMainEffects: false);

    /// <summary>These terms, the others, and their products: <c>a##b</c>.</summary>
    public Terms Cross(Terms other) => new TermProduct(this, other, WithMainEffects: true);

    /// <summary>The terms at each of the given lags; a negative lag is a lead: <c>L(0 1 2).x</c>.</summary>
    public Terms Lag(params ReadOnlySpan<int> lags) =>
        new OperatedTerms(
            new() { Shifts = lags.ToArray().DefaultIfEmpty(1).Select(lag => new TimeShift(lag, 0)).ToValueList() },
            this
        );

    /// <summary>The terms' changes since the previous period: <c>D.x</c>.</summary>
    public Terms Difference() => new OperatedTerms(new() { Shifts = [new(0, 1)] }, this);

    /// <summary>Parses Stata's notation.</summary>
    public static implicit operator Terms(string text) =>
        Parse(text).IfFail(error => new MalformedTerms(text, error));

    /// <summary>One list followed by another.</summary>
    public static Terms operator +(Terms first, Terms second) => Join([first, second]);

    /// <summary>The list in Stata's notation.</summary>
    public sealed override string ToString() => Spell();

    internal abstract string Spell();

    internal static Terms Join(IEnumerable<Terms> lists)
    {
        var items = lists.SelectMany(list => list is TermSequence sequence ? sequence.Items : [list]).ToValueList();
        return items is [var only] ? only : new TermSequence(items);
    }
}

/// <summary>Which level of a factor gets no indicator.</summary>
public abstract record BaseLevel
{
    private BaseLevel() { }

    /// <summary>The lowest level, which is the default.</summary>
    public static BaseLevel First { get; } = new Rule("(first)");

    /// <summary>The highest level: <c>ib(last).</c></summary>
    public static BaseLevel Last { get; } = new Rule("(last)");

    /// <summary>The level with the most rows: <c>ib(freq).</c></summary>
    public static BaseLevel MostFrequent { get; } = new Rule("(freq)");

    /// <summary>Every level gets an indicator: <c>ibn.</c></summary>
    public static BaseLevel None { get; } = new Rule("n");

    /// <summary>A given level: <c>ib3.</c></summary>
    public static BaseLevel At(Level level) => new Given(level);

    /// <summary>As it follows <c>ib</c> in Stata's notation.</summary>
    public sealed override string ToString() =>
        this is Given given ? TermOperators.Spell(given.Level) : ((Rule)this).Spelling;

    internal sealed record Rule(string Spelling) : BaseLevel;

    internal sealed record Given(Level Level) : BaseLevel;
}
