namespace PureEcon;

internal abstract record FreeNode : Expr
{
    private protected override IEnumerable<string> VariablesRead => [];
}

internal sealed record ConstantNode(double Value) : FreeNode
{
    // Double's own equality would take every tagged missing value for the same one.
    public bool Equals(ConstantNode? other) =>
        other is not null && Missing.SortKey(Value) == Missing.SortKey(other.Value);

    public override int GetHashCode() => HashCode.Combine(Missing.SortKey(Value) >> 32, Missing.SortKey(Value));
}

internal sealed record TextNode(string Value) : FreeNode;

internal sealed record ParameterNode(string Name) : FreeNode;

/// <summary>A value that an engine supplies for each row, such as a linear index.</summary>
internal sealed record SlotNode(int Number) : FreeNode;

internal sealed record RowNumberNode : FreeNode;

internal sealed record RowCountNode : FreeNode;

/// <summary>A formula that only a fit can supply, such as one of its predictions, some periods earlier.</summary>
internal abstract record PlaceholderNode(string Spelling, int Periods = 0) : FreeNode;

/// <summary>One coordinate of a point of simulation or quadrature.</summary>
internal sealed record DrawNode(int Slot) : PlaceholderNode("draw()");

/// <summary>Stands for a formula that could not be built, and swallows every formula built on it.</summary>
internal sealed record MalformedNode(Error Error) : FreeNode;

internal sealed record VariableNode(string Name, TimeShift Shift) : Expr
{
    private protected override IEnumerable<string> VariablesRead => [Name];

    public VariableNode Lagged(int periods) => this with { Shift = Shift.Then(new(periods, 0)) };
}

internal sealed record IndicatorNode(VariableNode Source, Level Level) : Expr
{
    private protected override IEnumerable<string> VariablesRead => [Source.Name];
}

/// <summary>A variable's value in another row, counted from one within the group: <c>x[_n - 1]</c>.</summary>
internal sealed record SubscriptNode(string Name, Expr Row) : Expr
{
    internal override int Depth => Row.Depth + 1;

    private protected override IEnumerable<string> VariablesRead => [Name, .. Row.Variables];
}

/// <summary>A value for each level of a key, such as a panel's estimated effect. Missing at any other level.</summary>
internal sealed record LookupNode(string Label, VariableNode Key, LevelSet Levels, double[] Values) : Expr
{
    private protected override IEnumerable<string> VariablesRead => [Key.Name];
}

internal sealed record CallNode : FreeNode
{
    // Derivatives share subtrees heavily, so a hash that walked the tree would take exponential time.
    private readonly int hash;

    public CallNode(Operation operation, Expr[] arguments)
    {
        (Operation, Arguments) = (operation, new(arguments));
        hash = HashCode.Combine(operation.Name, Arguments);
        Depth = 1 + arguments.Max(argument => argument.Depth);
    }

    public Operation Operation { get; }

    public ValueList<Expr> Arguments { get; }

    internal override int Depth { get; }

    public Expr this[int argument] => Arguments[argument];

    /// <summary>
    /// The same node if nothing changed, because telling a shared tree from its copy can take exponential time.
    /// </summary>
    public Expr With(Expr[] arguments) =>
        arguments.SequenceEqual<Expr>(Arguments, ReferenceEqualityComparer.Instance)
            ? this
            : Operation.Of(arguments);

    public bool Equals(CallNode? other) =>
        ReferenceEquals(this, other)
        || (
            other is not null
            && hash == other.hash
            && Operation == other.Operation
            && Arguments.Equals(other.Arguments)
        );

    public override int GetHashCode() => hash;
}
