namespace PureEcon.Smoothing;

/// <summary>
/// Lets a <see cref="Surface"/> stand in formulas, so that margins can set its arguments and differentiate it as they do any
/// other prediction. Each call is then computed for all rows at once.
/// </summary>
internal sealed class SurfaceCalls
{
    private readonly Operation mean;
    private readonly Operation[] slopes;

    public SurfaceCalls(ValueList<Expr> arguments)
    {
        slopes = [.. arguments.Select((_, j) => new Operation(Invariant($"smooth_slope_{j}"), Operation.Variadic))];
        mean = new("smooth", Operation.Variadic) { Partial = (call, j) => slopes[j].Of([.. call.Arguments]) };
        Mean = mean.Of([.. arguments]);
    }

    public Expr Mean { get; }

    /// <summary>Values at some positions, and missing ones elsewhere.</summary>
    public static double[] Scatter(double[] values, RowSet positions, int count)
    {
        var all = new double[count];
        Array.Fill(all, Missing.Value);
        for (var i = 0; i < values.Length; i++)
            all[positions[i]] = values[i];
        return all;
    }

    /// <summary>Reads the data once. The function then gives the formula's value in each row, under any surface.</summary>
    public Fin<Func<Surface, double[]>> Bind(
        Expr formula,
        Binder binder,
        RowSet rows,
        Func<string, double> parameters,
        Execution execution
    )
    {
        CallNode[] calls =
        [
            .. Expr.Nodes([formula])
                .OfType<CallNode>()
                .Where(call => call.Operation == mean || slopes.Contains(call.Operation))
                .Distinct(),
        ];
        var around = formula.Substitute(
            calls.Index().ToDictionary(each => (Expr)each.Item, each => (Expr)new SlotNode(each.Index))
        );
        return from inner in calls.Each(call =>
                binder
                    .Bind(call.Arguments, Arithmetic.Data)
                    .Map(bound => Call(call.Operation, bound.Evaluate(rows, execution)))
            )
            from outer in binder.Bind([around], Arithmetic.Data, withParameters: true)
            select (Func<Surface, double[]>)(
                surface => Evaluate(outer, rows, Array.ConvertAll(inner, call => call(surface)), parameters)
            );
    }

    private Func<Surface, double[]> Call(Operation operation, double[][] points)
    {
        var count = points[0].Length;
        var complete = RowSet.Of([
            .. Enumerable
                .Range(0, count)
                .Where(i => Array.TrueForAll(points, column => double.IsFinite(column[i]))),
        ]);
        var present = Array.ConvertAll(points, complete.Gather);
        int? slope = operation == mean ? null : Array.IndexOf(slopes, operation);
        return surface => Scatter(complete.Count == 0 ? [] : surface(present, slope), complete, count);
    }

    private static double[] Evaluate(
        Evaluator formula,
        RowSet rows,
        double[][] slots,
        Func<string, double> parameters
    )
    {
        var (machine, values) = (formula.Open(parameters), new double[rows.Count]);
        for (var first = 0; first < rows.Count; first += Partition.BlockRows)
        {
            formula.Run(machine, rows, first, Math.Min(Partition.BlockRows, rows.Count - first), slots, first);
            machine.Output(0).CopyTo(values.AsSpan(first));
        }
        return values;
    }
}
