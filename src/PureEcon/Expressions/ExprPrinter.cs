namespace PureEcon;

/// <summary>Writes an expression so that <see cref="ExprParser"/> reads it back as the same tree.</summary>
internal static class ExprPrinter
{
    public static string Print(Expr formula) =>
        formula switch
        {
            ConstantNode { Value: double.NaN } missing => Missing.Spell(missing.Value),
            ConstantNode { Value: var value } when double.IsInfinity(value) => value > 0 ? "1e999" : "-1e999",
            ConstantNode constant => Spelling.Number(constant.Value),
            TextNode text => $"\"{text.Value}\"",
            ParameterNode parameter => $"_b[{parameter.Name}]",
            VariableNode variable => variable.Shift.IsNone ? variable.Name : $"{variable.Shift}.{variable.Name}",
            IndicatorNode { Level.Text: null } indicator =>
                $"{indicator.Level}{indicator.Source.Shift}.{indicator.Source.Name}",
            IndicatorNode indicator => $"{indicator.Level}.{indicator.Source}",
            SubscriptNode subscript => $"{subscript.Name}[{subscript.Row}]",
            LookupNode lookup => $"{lookup.Label}[{lookup.Key}]",
            ObservedNode observed => $"observed({observed.Leaf})",
            SlotNode slot => Invariant($"{{#{slot.Number}}}"),
            PlaceholderNode { Periods: 0 } placeholder => placeholder.Spelling,
            PlaceholderNode lagged => $"{new TimeShift(lagged.Periods, 0)}.{lagged.Spelling}",
            RowNumberNode => "_n",
            RowCountNode => "_N",
            CallNode call => Print(call),
            _ => $"<{((MalformedNode)formula).Error.Message}>",
        };

    private static string Print(CallNode call)
    {
        var (name, precedence) = (call.Operation.Name, call.Operation.Precedence);
        if (precedence == 0)
            return $"{name}({string.Join(", ", call.Arguments.Select(argument => Print(argument)))})";
        if (call.Arguments.Count == 1)
            return name + Operand(call[0], precedence + 1);
        var space = precedence < Operations.Multiply.Precedence ? " " : "";
        // Every operator associates to the left, the power too.
        return $"{Operand(call[0], precedence)}{space}{name}{space}{Operand(call[1], precedence + 1)}";
    }

    private static string Operand(Expr operand, int needed)
    {
        var precedence = operand switch
        {
            CallNode { Operation.Precedence: > 0 and var own } => own,
            ConstantNode { Value: <= 0 and var value } when double.IsNegative(value) => Operations
                .Negate
                .Precedence,
            _ => int.MaxValue,
        };
        return precedence < needed ? $"({Print(operand)})" : Print(operand);
    }
}
