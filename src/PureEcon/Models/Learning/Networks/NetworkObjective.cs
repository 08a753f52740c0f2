using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>Minus a network's loss, which is the sum of squared errors or minus the log likelihood, and minus the decay of its weights.</summary>
/// <param name="rows">With standardized regressors, and for a regression a standardized outcome.</param>
/// <param name="sizes">The layers' sizes.</param>
/// <param name="decay">What multiplies the sum of the squared weights. Biases are free.</param>
/// <param name="execution">Blocks of rows run in parallel.</param>
internal sealed class NetworkObjective(TrainingRows rows, int[] sizes, double decay, Execution execution)
    : IObjective
{
    private const int RowsPerTask = 16 * Rule.BlockRows;

    private readonly double[] penalties =
    [
        .. NetworkPass.Feeds(sizes).SelectMany(feeds => Enumerable.Repeat(decay, feeds).Prepend(0)),
    ];

    public double[] Units => Array.ConvertAll(penalties, _ => 1.0);

    public Matrix? OuterProduct(double[] point) => null;

    public Evaluation Evaluate(double[] point, Order order)
    {
        // The value follows the gradient.
        var totals = new double[point.Length + 1];
        execution.Reduce(
            (rows.Count + RowsPerTask - 1) / RowsPerTask,
            () => (Pass: new NetworkPass(sizes), Sums: new double[totals.Length]),
            (own, task) =>
            {
                for (
                    var start = task * RowsPerTask;
                    start < Math.Min(rows.Count, (task + 1) * RowsPerTask);
                    start += Rule.BlockRows
                )
                    AddBlock(own.Pass, point, start, own.Sums);
            },
            (own, _) => RowStream.MoveInto(totals, own.Sums)
        );
        for (var j = 0; j < point.Length; j++)
        {
            totals[j] -= 2 * penalties[j] * point[j];
            totals[^1] -= penalties[j] * point[j] * point[j];
        }
        return new(point, totals[^1], totals[..^1], null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBlock(NetworkPass pass, double[] point, int start, double[] sums)
    {
        var count = Math.Min(Rule.BlockRows, rows.Count - start);
        for (var j = 0; j < rows.Columns.Length; j++)
            rows.Columns[j].AsSpan(start, count).CopyTo(pass.Inputs[j]);
        pass.Forward(point, count);
        var (outputs, slopes) = (pass.Outputs, pass.OutputSlopes);
        Span<double> shares = stackalloc double[outputs.Length];
        for (var i = 0; i < count; i++)
        {
            var (y, weight) = (rows.Outcomes[start + i], rows.Weights[start + i]);
            if (shares.Length == 1)
            {
                var residual = y - outputs[0][i];
                slopes[0][i] = 2 * weight * residual;
                sums[^1] -= weight * residual * residual;
                continue;
            }
            for (var j = 0; j < shares.Length; j++)
                shares[j] = outputs[j][i];
            Rule.Softmax(shares);
            sums[^1] += weight * Math.Log(shares[(int)y]);
            for (var j = 0; j < shares.Length; j++)
                slopes[j][i] = weight * ((j == y ? 1 : 0) - shares[j]);
        }
        pass.Backward(point, count, sums);
    }
}
