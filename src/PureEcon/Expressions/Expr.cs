namespace PureEcon;

/// <summary>
/// An immutable formula over variables and parameters. Build one with C# operators, or write it as a string in
/// Stata's notation. A string that does not parse gives an expression that fails, with its
/// <see cref="InvalidSyntax"/>, in the step that uses it.
/// </summary>
public abstract partial record Expr
{
    /// <summary>Every walk over a tree recurses, so depth is bounded well inside the smallest stack.</summary>
    internal const int MaxDepth = 1000;

    private protected Expr() { }

    internal virtual int Depth => 0;

    /// <summary>The names of the variables that the formula reads, in order of appearance.</summary>
    public ValueList<string> Variables => Leaves().SelectMany(leaf => leaf.VariablesRead).Distinct().ToValueList();

    /// <summary>The names of its parameters, in order of appearance.</summary>
    public ValueList<string> Parameters => Leaves().OfType<ParameterNode>().Select(leaf => leaf.Name).ToValueList();

    private protected abstract IEnumerable<string> VariablesRead { get; }

    /// <summary>Reads a formula in Stata's notation, such as <c>ln(wage) - L.hours</c>.</summary>
    public static Fin<Expr> Parse(string text) => ((Expr)text).Checked();

    /// <summary>A column of the dataset.</summary>
    public static Expr Variable(string name) => new VariableNode(name, default);

    /// <summary>A parameter, or a fit's coefficient: <c>_b[name]</c> or <c>{name}</c> in text.</summary>
    public static Expr Parameter(string name) => new ParameterNode(name);

    /// <summary>A piece of text, to compare with a text variable.</summary>
    public static Expr Text(string text) => new TextNode(text);

    /// <summary>One where a variable has a level, zero where it has another, and missing where it is missing.</summary>
    public static Expr Indicator(string variable, Level level) => new IndicatorNode(new(variable, default), level);

    /// <summary>The row's number from one, within its group if the step has groups: <c>_n</c>.</summary>
    public static Expr RowNumber { get; } = new RowNumberNode();

    /// <summary>The number of rows, in the group if the step has groups: <c>_N</c>.</summary>
    public static Expr RowCount { get; } = new RowCountNode();

    /// <summary>The value some periods earlier in the same panel; later if negative. Missing across a gap.</summary>
    public Expr Lag(int periods = 1) =>
        Rewrite(leaf =>
            leaf switch
            {
                VariableNode variable => variable.Lagged(periods),
                IndicatorNode indicator => indicator with { Source = indicator.Source.Lagged(periods) },
                LookupNode lookup => lookup with { Key = lookup.Key.Lagged(periods) },
                ObservedNode observed => new ObservedNode(observed.Leaf.Lag(periods)),
                PlaceholderNode placeholder => placeholder with { Periods = placeholder.Periods + periods },
                SubscriptNode or RowNumberNode or RowCountNode => new MalformedNode(
                    new InvalidOption(
                        "Lag",
                        $"'{leaf}' goes by row, so it has no lag in time.",
                        "Generate it first."
                    )
                ),
                _ => leaf,
            }
        );

    /// <summary>The change since the previous period.</summary>
    public Expr Difference() =>
        this is VariableNode variable ? variable with { Shift = variable.Shift.Then(new(0, 1)) } : this - Lag();

    /// <summary>One where the two are equal, else zero. The <c>==</c> operator compares formulas, not values.</summary>
    public Expr EqualTo(Expr other) => Operations.Equal.Of(this, other);

    /// <summary>One where the two differ, else zero.</summary>
    public Expr NotEqualTo(Expr other) => Operations.NotEqual.Of(this, other);

    /// <summary>The exact derivative with respect to a <see cref="Variable"/> or a <see cref="Parameter"/>.</summary>
    public Expr Derivative(Expr leaf) => Calculus.Gradient(this, [leaf])[0];

    /// <summary>Puts a formula in place of each variable or parameter that is a key of the dictionary.</summary>
    public Expr Substitute(IReadOnlyDictionary<Expr, Expr> replacements) =>
        Rewrite(leaf => replacements.GetValueOrDefault(leaf, leaf));

    /// <summary>The value of a formula that has no variables or parameters; missing where it is undefined.</summary>
    public Fin<double> Evaluate() =>
        from expanded in Operations.Expand([this])[0].Checked()
        let open = expanded.Leaves().FirstOrDefault(leaf => leaf is not ConstantNode)
        from _ in Check.That(
            open is null,
            () =>
                new InvalidVariable(
                    $"{open}",
                    $"'{open}' has no single numeric value.",
                    "Substitute a number for it."
                )
        )
        select Tape.Compile([expanded], Arithmetic.Data).Evaluate(_ => Missing.Value)[0];

    /// <summary>The formula in Stata's notation.</summary>
    public sealed override string ToString() => ExprPrinter.Print(this);

    internal Fin<Expr> Checked() => this is MalformedNode malformed ? malformed.Error : this;

    /// <summary>The distinct nodes, each after its arguments.</summary>
    internal static List<Expr> Nodes(IEnumerable<Expr> roots)
    {
        var (seen, ordered) = (new System.Collections.Generic.HashSet<Expr>(), new List<Expr>());
        void Visit(Expr node)
        {
            if (!seen.Add(node))
                return;
            if (node is CallNode call)
                foreach (var argument in call.Arguments)
                    Visit(argument);
            ordered.Add(node);
        }
        foreach (var root in roots)
            Visit(root);
        return ordered;
    }

    internal IEnumerable<Expr> Leaves() => Nodes([this]).Where(node => node is not CallNode);

    /// <summary>Rebuilds the tree from its leaves up, passing every distinct node once through a function.</summary>
    internal Expr Rewrite(Func<Expr, Expr> change) => Rewrite([this], change)[0];

    internal static Expr[] Rewrite(IReadOnlyList<Expr> roots, Func<Expr, Expr> change)
    {
        var changed = new Dictionary<Expr, Expr>();
        foreach (var node in Nodes(roots))
            changed[node] = change(
                node is CallNode call ? call.With([.. call.Arguments.Select(each => changed[each])]) : node
            );
        return [.. roots.Select(root => changed[root])];
    }

    /// <summary>Replaces whole subformulas, the outermost first.</summary>
    internal static Expr[] Replace(IReadOnlyList<Expr> roots, Dictionary<Expr, Expr> replacements)
    {
        var changed = new Dictionary<Expr, Expr>(replacements);
        foreach (var node in Nodes(roots).Where(node => !changed.ContainsKey(node)))
            changed[node] = node is CallNode call
                ? call.With([.. call.Arguments.Select(each => changed[each])])
                : node;
        return [.. roots.Select(root => changed[root])];
    }

    /// <summary>Joins many terms as a balanced tree, so that depth grows with the logarithm of their number.</summary>
    internal static Expr Join(ReadOnlySpan<Expr> terms, Operation operation, double whenEmpty) =>
        terms.Length switch
        {
            0 => whenEmpty,
            1 => terms[0],
            _ => operation.Of(
                Join(terms[..((terms.Length + 1) / 2)], operation, whenEmpty),
                Join(terms[((terms.Length + 1) / 2)..], operation, whenEmpty)
            ),
        };

    /// <summary>A number.</summary>
    public static implicit operator Expr(double value) => new ConstantNode(value);

    /// <summary>Parses Stata's notation.</summary>
    public static implicit operator Expr(string text) => ExprParser.Parse(text);

    /// <summary>The sum.</summary>
    public static Expr operator +(Expr left, Expr right) => Operations.Add.Of(left, right);

    /// <summary>The difference.</summary>
    public static Expr operator -(Expr left, Expr right) => Operations.Subtract.Of(left, right);

    /// <summary>The product.</summary>
    public static Expr operator *(Expr left, Expr right) => Operations.Multiply.Of(left, right);

    /// <summary>The quotient.</summary>
    public static Expr operator /(Expr left, Expr right) => Operations.Divide.Of(left, right);

    /// <summary>The negative.</summary>
    public static Expr operator -(Expr operand) =>
        operand is ConstantNode { Value: not double.NaN } number ? -number.Value : Operations.Negate.Of(operand);

    /// <summary>One where true, else zero. A missing value is larger than any number.</summary>
    public static Expr operator <(Expr left, Expr right) => Operations.Less.Of(left, right);

    /// <inheritdoc cref="op_LessThan"/>
    public static Expr operator >(Expr left, Expr right) => Operations.Greater.Of(left, right);

    /// <inheritdoc cref="op_LessThan"/>
    public static Expr operator <=(Expr left, Expr right) => Operations.LessOrEqual.Of(left, right);

    /// <inheritdoc cref="op_LessThan"/>
    public static Expr operator >=(Expr left, Expr right) => Operations.GreaterOrEqual.Of(left, right);

    /// <summary>One where neither is zero.</summary>
    public static Expr operator &(Expr left, Expr right) => Operations.And.Of(left, right);

    /// <summary>One where either is not zero.</summary>
    public static Expr operator |(Expr left, Expr right) => Operations.Or.Of(left, right);

    /// <summary>One where the operand is zero.</summary>
    public static Expr operator !(Expr operand) => Operations.Not.Of(operand);
}
