namespace PureEcon;

/// <summary>Symbolic derivatives, and the algebra that keeps them short.</summary>
internal static class Calculus
{
    /// <summary>
    /// The derivative with respect to each leaf, in one sweep from the leaves up. Each node carries only the
    /// derivatives that are not zero, so a linear index of K terms costs K log K and not K squared.
    /// </summary>
    public static Expr[] Gradient(Expr formula, IReadOnlyList<Expr> leaves)
    {
        if (leaves.Append(formula).OfType<MalformedNode>().FirstOrDefault() is { } malformed)
            return [.. leaves.Select(_ => malformed)];
        var root = Operations.Expand([formula])[0];
        var wanted = leaves.ToHashSet();
        var derivatives = new Dictionary<Expr, Dictionary<Expr, Expr>>();
        foreach (var node in Expr.Nodes([root]))
            derivatives[node] =
                wanted.Contains(node) ? new() { [node] = 1 }
                : node is CallNode call
                    ? ChainRule(call, [.. call.Arguments.Select(argument => derivatives[argument])])
                : [];
        return Simplify([.. leaves.Select(leaf => derivatives[root].GetValueOrDefault(leaf, 0))]);
    }

    /// <summary>
    /// Folds constants and removes zeros and ones. That takes every value to be a number (0 * x is 0), so it is
    /// for derivatives and never for a user's own formula.
    /// </summary>
    public static Expr[] Simplify(IReadOnlyList<Expr> formulas) =>
        Expr.Rewrite(Operations.Expand(formulas), node => node is CallNode call ? Reduce(call) : node);

    private static Dictionary<Expr, Expr> ChainRule(CallNode call, Dictionary<Expr, Expr>[] inner)
    {
        var outer = new Dictionary<Expr, Expr>();
        if (call.Operation == Operations.Choose)
        {
            // Choosing, and not multiplying by zero, keeps an undefined branch out of the result.
            foreach (var leaf in inner[1].Keys.Union(inner[2].Keys))
                outer[leaf] = Expr.If(
                    call[0],
                    inner[1].GetValueOrDefault(leaf, 0),
                    inner[2].GetValueOrDefault(leaf, 0)
                );
            return outer;
        }
        for (var argument = 0; argument < inner.Length; argument++)
        {
            if (inner[argument].Count == 0 || call.Operation.Partial?.Invoke(call, argument) is not { } partial)
                continue;
            foreach (var (leaf, derivative) in inner[argument])
            {
                var term = Is(partial, 1) ? derivative : partial * derivative;
                outer[leaf] = outer.TryGetValue(leaf, out var earlier) ? earlier + term : term;
            }
        }
        return outer;
    }

    private static Expr Reduce(CallNode call)
    {
        if (call.Operation.RowFunction is not null)
            return call;
        if (call.Arguments.All(argument => argument is ConstantNode))
            return Fold(call);
        var (first, last) = (call[0], call.Arguments[^1]);
        return (call.Operation.Name, call.Arguments.Count) switch
        {
            ("+", _) when Is(first, 0) => last,
            ("+" or "-", 2) when Is(last, 0) => first,
            ("+", _) when Negated(last) is { } positive => first - positive,
            ("-", 2) when Is(first, 0) => Negative(last),
            ("-", 1) => Negative(first),
            ("*", _) when Is(first, 0) || Is(last, 0) => 0,
            ("*", _) when Is(first, 1) => last,
            ("*" or "/" or "^", _) when Is(last, 1) => first,
            ("*", _) when Is(first, -1) => Negative(last),
            ("*", _) when Is(last, -1) => Negative(first),
            ("/", _) when Is(first, 0) => 0,
            ("^", _) when Is(last, 0) => 1,
            ("cond", _) when first is ConstantNode condition => condition.Value != 0 ? call[1] : last,
            ("cond", _) when call[1] == last => last,
            _ => call,
        };
    }

    private static Expr Fold(CallNode call)
    {
        double[] Operand(int i) => [((ConstantNode)call[Math.Min(i, call.Arguments.Count - 1)]).Value];
        var result = new double[1];
        call.Operation.Kernel!(Operand(0), Operand(1), Operand(2), result);
        return result[0];
    }

    private static bool Is(Expr formula, double value) =>
        formula is ConstantNode constant && constant.Value == value;

    private static Expr? Negated(Expr formula) =>
        formula is CallNode call && call.Operation == Operations.Negate ? call[0] : null;

    private static Expr Negative(Expr formula) => Negated(formula) ?? -formula;
}
