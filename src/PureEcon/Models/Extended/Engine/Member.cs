using static PureEcon.Expr;

namespace PureEcon.Extended;

internal enum Role
{
    Outcome,
    Selection,
    Treatment,
    Regressor,
}

/// <summary>What a variable shows of its latent value, which is its index plus its error.</summary>
internal enum Form
{
    Continuous,
    Binary,
    Ordered,
    Interval,
    Censored,
}

/// <summary>A variable that the system explains.</summary>
internal sealed record Member(VariableNode Variable, Role Role, Form Form)
{
    /// <summary>Its values in the sample, ascending, if it is ordered or enters as a factor.</summary>
    public ValueList<double> Levels { get; init; } = [];

    /// <summary>A censored variable's lower limit.</summary>
    public Expr? Lower { get; init; }

    /// <summary>A censored variable's upper limit, or an interval's upper end.</summary>
    public Expr? Upper { get; init; }

    public string Name => $"{Variable}";

    /// <summary>Whether the variable shows the scale of its error, which is otherwise one.</summary>
    public bool HasScale => Form is not (Form.Binary or Form.Ordered);

    public int Cuts => Form == Form.Ordered ? Levels.Count - 1 : 0;

    /// <summary>For a selection, one in the rows that it selects.</summary>
    public Expr Selects =>
        Form == Form.Binary
            ? Variable.NotEqualTo(0)
            : (Lower is null ? 1 : Variable > Lower) & (Upper is null ? 1 : Variable < Upper);

    /// <summary>The latent values at which a selection selects.</summary>
    public Stretch Selecting =>
        Lower is not null && Upper is not null
            ? new(Lower, Upper, 1, 1)
            : Stretch.HalfLine(Lower ?? Upper ?? 0, Upper is null ? 1 : 0);

    /// <summary>A number near the latent value of a variable that has a scale.</summary>
    public Expr StandIn =>
        Form == Form.Interval ? If(IntervalCensored.IsOpen(Variable), Upper!, Variable) : Variable;

    public Expr[] Indicators => [.. Levels.Select(level => new IndicatorNode(Variable, level))];

    /// <summary>Where the latent value lies in the rows that do not show it.</summary>
    public Stretch Shown(Expr[] cuts)
    {
        switch (Form)
        {
            case Form.Binary:
                return Stretch.HalfLine(0, Levels.Count == 0 ? Variable.NotEqualTo(0) : Indicators[1]);
            case Form.Censored when Lower is null || Upper is null:
                return Stretch.HalfLine((Lower ?? Upper)!, Lower is null ? 1 : 0);
            case Form.Censored:
                return Stretch.HalfLine(If(Variable >= Upper, Upper, Lower), Variable >= Upper);
            case Form.Interval:
                var (hasLow, hasHigh) = (!IntervalCensored.IsOpen(Variable), !IntervalCensored.IsOpen(Upper!));
                return new(StandIn, If(hasHigh, Upper!, Variable), hasLow, hasHigh);
            default:
                var chosen = Indicators;
                Expr Own(Expr[] among) => Sum(cuts.Select((cut, j) => among[j] * cut));
                return cuts is [var only]
                    ? Stretch.HalfLine(only, chosen[1])
                    : new(Own(chosen[1..]), Own(chosen), 1 - chosen[0], 1 - chosen[^1]);
        }
    }

    /// <summary>The latent values of the category at a position.</summary>
    public static Stretch Category(int position, Expr[] cuts) =>
        position == 0 ? Stretch.HalfLine(cuts[0], 0)
        : position == cuts.Length ? Stretch.HalfLine(cuts[^1], 1)
        : new(cuts[position - 1], cuts[position], 1, 1);
}
