namespace PureEcon;

/// <summary>
/// A hypothesis about estimates: that some formulas of them are equal, or that one is zero. In text,
/// <c>"age"</c>, <c>"age = 2*tenure"</c> or <c>"_b[a]/_b[b] = 1"</c>.
/// </summary>
public sealed record Restriction(ValueList<Expr> Sides)
{
    /// <summary>Parses an equation.</summary>
    public static implicit operator Restriction(string text) =>
        new(
            ExprParser
                .ParseEquation(text)
                .Match(Succ: sides => sides.ToValueList(), Fail: error => [new MalformedNode(error)])
        );

    /// <summary>That a formula is zero.</summary>
    public static implicit operator Restriction(Expr zero) => new([zero]);

    /// <inheritdoc/>
    public override string ToString() => string.Join(" = ", Sides.Count == 1 ? [Sides[0], 0] : Sides);

    internal IEnumerable<Restriction> Pairs =>
        Sides.Count < 3 ? [this] : Sides.Skip(1).Select(side => new Restriction([Sides[0], side]));

    internal Expr Gap => Sides.Count == 2 ? Sides[0] - Sides[1] : Expr.Sum(Sides);
}
