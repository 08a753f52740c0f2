using System.Globalization;

namespace PureEcon;

/// <summary>
/// One thread's work on a <see cref="PanelSumsObjective"/>, a block of whole panels at a time. Each leaf of the two
/// formulas has a table of its derivatives in the parameters, so the chain rule is weighted sums and cross-products of tables.
/// </summary>
internal sealed class PanelSumsPass
{
    private readonly PanelSumsObjective objective;
    private readonly Order order;
    private readonly Tape.Machine rowMachine;
    private readonly Tape.Machine panelMachine;
    private readonly double[] coefficients;
    private readonly double[] index;
    private readonly double[][] stretch = [new double[Partition.BlockRows]];
    private readonly double[][] rowOutputs;
    private readonly double[][] sums;
    private readonly double[] weights = new double[Partition.BlockRows];
    private readonly double[] factors;
    private readonly double[] ones;
    private readonly RowTable[] indexSlopes;
    private readonly RowTable[] leafSlopes;
    private readonly RowTable scratch;
    private Block block;

    public PanelSumsPass(PanelSumsObjective objective, double[] point, Order order)
    {
        (this.objective, this.order) = (objective, order);
        var (starts, rows) = (objective.System.Starts, objective.Sample.Blocks.LargestBlock);
        double ValueOf(string name) => point[starts[int.Parse(name, CultureInfo.InvariantCulture)]];
        rowMachine = objective.Rows.ByOrder[(int)order].Open(ValueOf);
        panelMachine = objective.Panels.ByOrder[(int)order].Open(ValueOf);
        coefficients = RowKernels.Padded(point.AsSpan(0, starts[1]));
        (index, factors, ones) = (new double[rows], new double[rows], [.. Enumerable.Repeat(1.0, rows)]);
        rowOutputs = [.. Enumerable.Range(0, objective.Rows.Outputs(order)).Select(_ => new double[rows])];
        sums = [.. Enumerable.Range(0, objective.Rows.Count).Select(_ => new double[Partition.BlockRows])];

        RowTable Table() => new(order == Order.Value ? 0 : rows, point.Length);
        RowTable OfParameter(int column)
        {
            var table = Table();
            for (var row = 0; row < table.Rows; row++)
                table[row, column] = 1;
            return table;
        }
        indexSlopes = [Table(), .. starts[1..^1].Select(OfParameter)];
        leafSlopes = [.. sums.Select(_ => Table()), .. indexSlopes[1..]];
        scratch = Table();
    }

    private ChainLink Rows => objective.Rows;

    private ChainLink Panels => objective.Panels;

    private int[] Starts => objective.Sample.PanelStarts;

    public void WriteTerms(RowTable regressors, Block next, RowTable terms)
    {
        Load(regressors, next);
        for (var panel = 0; panel < block.Groups; panel++)
            terms[panel, 0] = panelMachine.Output(0)[panel];
    }

    public void Score(RowTable regressors, Block next, RowTable scores)
    {
        Load(regressors, next);
        scores.Range(0, block.Groups).Clear();
        for (var k = 0; k < Panels.First.Length; k++)
            AddRows(scores, leafSlopes[Panels.First[k].Leaf], Weighted(1 + k));
    }

    public void Add(RowTable regressors, Block next, Totals totals)
    {
        Load(regressors, next);
        totals.Value += Sums.Of(Weighted(0));
        if (order == Order.Value)
            return;
        for (var k = 0; k < Panels.First.Length; k++)
            RowKernels.AddWeighted(leafSlopes[Panels.First[k].Leaf], Weighted(1 + k), totals.GradientLanes);
        if (order == Order.Hessian)
            AddCurvature(totals.Half);
    }

    private void Load(RowTable regressors, Block next)
    {
        block = next;
        RowKernels.Products(regressors, block.Count, coefficients, index);
        // A block of one long panel is more than a tape takes at a time.
        for (var done = 0; done < block.Count; done += Partition.BlockRows)
        {
            var count = Math.Min(Partition.BlockRows, block.Count - done);
            index.AsSpan(done, count).CopyTo(stretch[0]);
            Rows.ByOrder[(int)order].Run(rowMachine, objective.Sample.Rows, block.Start + done, count, stretch);
            for (var output = 0; output < rowOutputs.Length; output++)
                rowMachine.Output(output).CopyTo(rowOutputs[output].AsSpan(done));
        }
        for (var panel = 0; panel < block.Groups; panel++)
        {
            for (var k = 0; k < sums.Length; k++)
                sums[k][panel] = Sums.Of(rowOutputs[k].AsSpan(RowsOf(panel)));
            weights[panel] = objective.Sample.Weights?[Starts[block.FirstGroup + panel]] ?? 1;
        }
        panelMachine.Run(sums, 0, block.Groups);
        if (order != Order.Value)
            DifferentiateSums(regressors);
    }

    private void DifferentiateSums(RowTable regressors)
    {
        RowKernels.ScaleInto(regressors, ones.AsSpan(0, block.Count), indexSlopes[0]);
        for (var k = 0; k < Rows.First.Length; )
        {
            var sum = Rows.First[k].Formula;
            scratch.Range(0, block.Count).Clear();
            for (; k < Rows.First.Length && Rows.First[k].Formula == sum; k++)
                AddRows(
                    scratch,
                    indexSlopes[Rows.First[k].Leaf],
                    rowOutputs[Rows.Count + k].AsSpan(0, block.Count)
                );
            RowKernels.SumGroups(scratch, block, Starts, leafSlopes[sum], 0, average: false);
        }
    }

    /// <summary>That of the panel's formula in its leaves, and that of each sum times the panel's slope in it.</summary>
    private void AddCurvature(RowTable half)
    {
        foreach (var (k, (_, left, right)) in Panels.Second.Index())
            AddProduct(half, leafSlopes[left], leafSlopes[right], Weighted(1 + Panels.First.Length + k));
        foreach (var (k, (sum, left, right)) in Rows.Second.Index())
        {
            var slope = panelMachine.Output(1 + Array.IndexOf(Panels.First, (0, sum)));
            var curvature = rowOutputs[Rows.Count + Rows.First.Length + k];
            for (var panel = 0; panel < block.Groups; panel++)
            for (var row = RowsOf(panel).Start.Value; row < RowsOf(panel).End.Value; row++)
                factors[row] = weights[panel] * slope[panel] * curvature[row];
            AddProduct(half, indexSlopes[left], indexSlopes[right], factors.AsSpan(0, block.Count));
        }
    }

    private void AddProduct(RowTable half, RowTable left, RowTable right, Span<double> byRow)
    {
        if (left == right)
            foreach (ref var factor in byRow)
                factor /= 2;
        RowKernels.ScaleInto(right, byRow, scratch);
        GramKernel.Add(left, scratch, byRow.Length, half, upperOnly: false);
    }

    private Span<double> Weighted(int output)
    {
        var values = panelMachine.Output(output);
        for (var panel = 0; panel < block.Groups; panel++)
            factors[panel] = weights[panel] * values[panel];
        return factors.AsSpan(0, block.Groups);
    }

    private System.Range RowsOf(int panel) =>
        (Starts[block.FirstGroup + panel] - block.Start)..(Starts[block.FirstGroup + panel + 1] - block.Start);

    private static void AddRows(RowTable target, RowTable rows, ReadOnlySpan<double> byRow)
    {
        for (var row = 0; row < byRow.Length; row++)
            Sums.AddScaled(target.Row(row), rows.Row(row), byRow[row]);
    }

    /// <summary>The value, the gradient, and a table whose sum with its transpose is the Hessian.</summary>
    internal sealed class Totals(int size)
    {
        private readonly RowTable gradient = new(1, size);

        public double Value { get; set; }

        public double[] Gradient => gradient.Values;

        public Span<System.Runtime.Intrinsics.Vector256<double>> GradientLanes => gradient.Vectors(0);

        public RowTable Half { get; } = GramKernel.Allocate(size);

        public void MoveInto(Totals total)
        {
            (total.Value, Value) = (total.Value + Value, 0);
            Sums.AddScaled(total.Gradient, Gradient, 1);
            Sums.AddScaled(total.Half.Values, Half.Values, 1);
            Array.Clear(Gradient);
            Array.Clear(Half.Values);
        }
    }
}
