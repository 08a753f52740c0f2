namespace PureEcon;

/// <summary>Conditions on rows, with a warning for Stata's rule that a missing value is large and true.</summary>
internal static class Condition
{
    /// <summary>Marks the rows where a condition holds; all of them if there is none.</summary>
    public static Fin<(bool[] Holds, Note[] Notes)> Mark(Binder binder, Expr? condition, Execution execution)
    {
        if (condition is null)
            return (Enumerable.Repeat(true, binder.Data.RowCount).ToArray(), []);
        return from bound in binder.Bind([condition], Arithmetic.Data)
            let values = bound.Evaluate(RowSet.All(binder.Data.RowCount), execution)[0]
            let holds = Array.ConvertAll(values, value => value != 0)
            select (holds, MissingCompared(binder, condition, asCondition: true, row => holds[row], execution));
    }

    /// <summary>
    /// A note if, in rows that matter, a formula has a value other than zero that rests on a missing one.
    /// </summary>
    public static Note[] MissingCompared(
        Binder binder,
        Expr formula,
        Column values,
        bool[] matters,
        Execution execution
    ) =>
        MissingCompared(
            binder,
            formula,
            asCondition: false,
            row => matters[row] && !values.IsMissing(row) && (values.IsText || values[row] != 0),
            execution
        );

    /// <summary>A note if, in rows that matter, a missing value passed an ordering or counted as true.</summary>
    private static Note[] MissingCompared(
        Binder binder,
        Expr formula,
        bool asCondition,
        Func<int, bool> matters,
        Execution execution
    )
    {
        var calls = Expr.Nodes([formula]).OfType<CallNode>().ToArray();
        var orderings = calls
            .Where(call =>
                Operations.IsOrdering(call.Operation)
                && !call.Arguments.Any(side => side is ConstantNode { Value: double.NaN } || binder.HoldsText(side))
            )
            .Select(call => call & (Expr.IsMissing(call[0]) | Expr.IsMissing(call[1])));
        var truths = calls
            .Where(call => call.Operation == Operations.And || call.Operation == Operations.Or)
            .SelectMany(call => call.Arguments)
            .Concat(calls.Where(call => call.Operation == Operations.Choose).Select(call => call[0]))
            .Concat(asCondition ? [formula] : [])
            .Where(operand => operand is VariableNode)
            .Select(Expr.IsMissing);
        Expr[] traps = [.. orderings, .. truths];
        if (
            traps.Length == 0
            || binder.Bind([Expr.Join(traps, Operations.Or, 0)], Arithmetic.Data).Failed(out var bound, out _)
        )
            return [];
        var trapped = bound
            .Evaluate(RowSet.All(binder.Data.RowCount), execution)[0]
            .Where((sprung, row) => sprung != 0 && matters(row))
            .Count();
        var message =
            $"In {Spelling.Count(trapped, "row")}, \"{Spelling.Shorten($"{formula}")}\" met a missing value, which counts as true "
            + "and as larger than any number. Add !missing(...) to leave such rows out.";
        return trapped == 0 ? [] : [new(NoteKind.MissingCompared, string.Join(' ', formula.Variables), message)];
    }
}
