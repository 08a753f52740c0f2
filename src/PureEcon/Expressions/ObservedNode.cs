namespace PureEcon;

/// <summary>A variable or indicator as the data have it. Margins neither set it, average it nor differentiate in it.</summary>
internal sealed record ObservedNode(Expr Leaf) : Expr
{
    private protected override IEnumerable<string> VariablesRead => Leaf.Variables;

    /// <summary>A formula with all its variables and indicators held so.</summary>
    public static Expr Hold(Expr formula) =>
        formula.Rewrite(node => node is VariableNode or IndicatorNode ? new ObservedNode(node) : node);
}
