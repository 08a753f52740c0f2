namespace PureEcon;

/// <summary>What expressions can do with text: compare it, join it with <c>+</c>, choose it, and test for missing.</summary>
internal static class TextOperations
{
    public static bool Supports(Operation operation) =>
        Operations.IsComparison(operation)
        || operation == Operations.Add
        || operation == Operations.Choose
        || operation == Operations.IsMissing;

    public static Column Apply(Operation operation, Column[] operands, double[] condition)
    {
        var (first, last) = (operands[0], operands[^1]);
        var rows = Enumerable.Range(0, first.Length);
        if (operation == Operations.IsMissing)
            return Column.Create("", first.Length, row => first.IsMissing(row) ? 1 : 0);
        if (operation == Operations.Add)
            return Column.OfText("", rows.Select(row => first.Display(row) + last.Display(row)));
        if (operation == Operations.Choose)
            return Column.OfText("", rows.Select(row => (condition[row] != 0 ? first : last).Display(row)));

        double[] order =
        [
            .. rows.Select(row => (double)string.CompareOrdinal(first.Display(row), last.Display(row))),
        ];
        var (zeros, result) = (new double[order.Length], new double[order.Length]);
        operation.Kernel!(order, zeros, zeros, result);
        return new("", result);
    }
}
