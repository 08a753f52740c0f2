namespace PureEcon;

/// <summary>
/// Gives a variable new values. If the formula or the condition reads the variable in other rows, rows are
/// replaced one at a time from the top, as in Stata, so that <c>x[_n - 1]</c> carries a value forward. A
/// formula that reaches them only by lags goes in the order of time, however the rows are sorted.
/// </summary>
public sealed record Replace(string Name, Expr Value) : IStep<Dataset, Dataset>
{
    /// <summary>The rows to replace; the others keep their values.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc cref="Keep.By"/>
    public Terms By { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from old in input.Column(Name)
        from binder in input.BinderBy(By)
        let run = execution ?? Execution.Default
        from marks in Condition.Mark(binder, Where, run)
        let formula = Where is null ? Value : Expr.If(Where, Value, Expr.Variable(Name))
        from column in OwnOtherRows(formula).Any()
            ? InTurn(binder, old, formula)
            : AtOnce(binder, old, formula, run)
        from data in input.With(Widened(column))
        select data.WithNotes([
            .. marks.Notes,
            .. Condition.MissingCompared(binder, Value, column, marks.Holds, run),
        ]);

    /// <summary>The leaves that read this variable in another row.</summary>
    private IEnumerable<Expr> OwnOtherRows(Expr formula) =>
        formula
            .Leaves()
            .Where(leaf =>
                leaf
                    is SubscriptNode
                        or VariableNode { Shift.IsNone: false }
                        or IndicatorNode { Source.Shift.IsNone: false }
            )
            .Where(leaf => leaf.Variables[0] == Name);

    private Fin<Column> AtOnce(Binder binder, Column old, Expr formula, Execution execution) =>
        from computed in binder.Evaluate(formula, execution)
        from _ in Check.That(
            computed.IsText == old.IsText,
            () =>
                new InvalidVariable(
                    Name,
                    $"'{Name}' holds {(old.IsText ? "text" : "numbers")}, and the new values do not.",
                    "Generate a new variable."
                )
        )
        select old.WithValues(computed.Values, computed.Texts);

    private Fin<Column> InTurn(Binder binder, Column old, Expr formula)
    {
        if (old.IsText)
            return new InvalidVariable(
                Name,
                $"The text variable '{Name}' cannot be replaced from its own other rows.",
                "Generate a new variable."
            );
        // A private copy, because other columns may share the old values.
        double[] working = [.. old.Values];
        return from data in binder.Data.With(old.WithValues(working, null))
            from bound in binder.On(data).Bind([formula], Arithmetic.Data)
            from order in OwnOtherRows(formula).Any(leaf => leaf is SubscriptNode)
                ? Enumerable.Range(0, working.Length).ToArray()
                : InTime(binder.Data)
            select old.WithValues(FillInTurn(working, order, bound.RowByRow()), null);
    }

    /// <summary>All rows by panel and time, and last those that have no key.</summary>
    private static Fin<int[]> InTime(Dataset data) =>
        from index in data.PanelIndex(nameof(Replace))
        let keyed = Enumerable.Range(0, index.Order.Count).Select(position => index.Order[position])
        select keyed.Union(Enumerable.Range(0, data.RowCount)).ToArray();

    private static double[] FillInTurn(double[] working, int[] order, Func<int, double> compute)
    {
        foreach (var row in order)
            working[row] = compute(row);
        return working;
    }

    private static Column Widened(Column column) =>
        column.Values.All(value => Recast.Store(value, column.Storage).Equals(value))
            ? column
            : column with
            {
                Storage = StorageType.Double,
            };
}
