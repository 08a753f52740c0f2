namespace PureEcon;

/// <summary>
/// A weighted sum over rows of one formula, times the regressors of up to two indexes: a total, a gradient, or a block
/// of a Hessian.
/// </summary>
internal readonly record struct Product(int Formula, int? Left = null, int? Right = null);

/// <summary>
/// Formulas of linear indexes and data, and their sums with the indexes' regressors. Likelihoods, nonlinear least
/// squares and moment conditions are all made of these. A formula reads index i as <see cref="Placeholder"/>.
/// </summary>
internal sealed class IndexedFormulas(Evaluator evaluator)
{
    /// <summary>What stands for an index, offset included. A lone constant is a parameter, so its functions are computed once.</summary>
    public static Expr Placeholder(IndexSystem system, int index) =>
        system.Indexes[index].Equation.Offset is { } offset ? Leaf(system, index) + offset : Leaf(system, index);

    /// <summary>The leaf in which to differentiate.</summary>
    public static Expr Leaf(IndexSystem system, int index) =>
        system.Indexes[index].Equation.IsScalar ? Expr.Parameter(Invariant($"{index}")) : new SlotNode(index);

    public static Expr[] Leaves(IndexSystem system) =>
        [.. system.Indexes.Select((_, index) => Leaf(system, index))];

    /// <summary>The formulas must be hoisted by the same binder, if at all.</summary>
    public static Fin<IndexedFormulas> Bind(Binder binder, IReadOnlyList<Expr> formulas) =>
        binder.Bind(formulas, Arithmetic.Model, withParameters: true).Map(bound => new IndexedFormulas(bound));

    /// <summary>Each product as a matrix, with one row or column on a side that has no index.</summary>
    public Matrix[] Sum(IndexSystem system, double[] point, Product[] products)
    {
        var blocks = system.Sample.Blocks;
        var totals = new ProductSums(system, products);
        system.Sample.Execution.Reduce(
            blocks.Tasks,
            () =>
                (
                    Pass: new IndexPass(evaluator, system, blocks, point),
                    Partials: new ProductSums(system, products)
                ),
            (worker, task) =>
            {
                var (first, end) = blocks.BlocksOf(task);
                for (var block = first; block < end; block++)
                {
                    worker.Pass.Load(block);
                    for (var p = 0; p < products.Length; p++)
                        worker.Pass.Add(products[p], worker.Partials.Tables[p]);
                }
            },
            (worker, _) => worker.Partials.MoveInto(totals)
        );
        return totals.ToMatrices();
    }

    /// <summary>
    /// For each row, side by side, each part's weighted formula times its index's regressors. Every part starts on a
    /// whole vector, and <c>Columns</c> lists the stream's columns that are not padding.
    /// </summary>
    public (RowStream Rows, int[] Columns) Rows(
        IndexSystem system,
        double[] point,
        (int Formula, int Index)[] parts
    )
    {
        var (blocks, lanes, columns) = (system.Sample.Blocks, new int[parts.Length + 1], new List<int>());
        for (var p = 0; p < parts.Length; p++)
        {
            var size = system.Indexes[parts[p].Index].Size;
            columns.AddRange(Enumerable.Range(4 * lanes[p], size));
            lanes[p + 1] = lanes[p] + (size + 3) / 4;
        }
        BlockReader Open()
        {
            var (pass, buffer) = (
                new IndexPass(evaluator, system, blocks, point),
                new RowTable(blocks.LargestBlock, 4 * lanes[^1])
            );
            return block =>
            {
                pass.Load(block);
                for (var p = 0; p < parts.Length; p++)
                    RowKernels.ScaleInto(
                        pass.Regressors(parts[p].Index),
                        pass.Weighted(parts[p].Formula),
                        buffer,
                        lanes[p]
                    );
                return buffer;
            };
        }
        return (new(blocks, 4 * lanes[^1], system.Sample.Execution, Open), [.. columns]);
    }

    /// <summary>Widens a matrix that acts on the listed columns of such a stream to one that acts on its whole rows.</summary>
    public static Matrix Spread(Matrix matrix, int[] columns, int width) =>
        Matrix.Create(
            matrix.Rows,
            width,
            (i, j) => Array.BinarySearch(columns, j) is >= 0 and var k ? matrix[i, k] : 0
        );

    /// <summary>One formula's value in each row of the sample, without weights.</summary>
    public double[] Values(IndexSystem system, double[] point, int formula)
    {
        var (blocks, values) = (system.Sample.Blocks, new double[system.Sample.Count]);
        system.Sample.Execution.ForEach(
            blocks.Tasks,
            () => new IndexPass(evaluator, system, blocks, point),
            (pass, task) =>
            {
                var (first, end) = blocks.BlocksOf(task);
                for (var block = first; block < end; block++)
                {
                    pass.Load(block);
                    pass.Output(formula).CopyTo(values.AsSpan(blocks[block].Start));
                }
            }
        );
        return values;
    }
}
