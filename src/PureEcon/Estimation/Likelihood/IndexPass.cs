using System.Globalization;
using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>One thread's view of one block: each index's regressors and values, and the formulas computed from them.</summary>
internal sealed class IndexPass
{
    private readonly Evaluator evaluator;
    private readonly Sample sample;
    private readonly Partition blocks;
    private readonly Tape.Machine machine;
    private readonly BlockReader?[] readers;
    private readonly int[] owners;
    private readonly RowTable[] regressors;
    private readonly RowTable?[] scaled;
    private readonly double[][] coefficients;
    private readonly double[][] indexValues;
    private readonly double[] weighted = new double[Partition.BlockRows];
    private Block block;

    public IndexPass(Evaluator evaluator, IndexSystem system, Partition blocks, double[] point)
    {
        (this.evaluator, sample, this.blocks) = (evaluator, system.Sample, blocks);
        var starts = system.Starts;
        // An index past the point's end has no parameters: it is a set of instruments.
        coefficients =
        [
            .. system.Indexes.Select(
                (index, i) => RowKernels.Padded(starts[i] < point.Length ? point.AsSpan(starts[i], index.Size) : [])
            ),
        ];
        machine = evaluator.Open(name => coefficients[int.Parse(name, CultureInfo.InvariantCulture)][0]);
        // Indexes that have the same regressors read them once, through the first of them.
        owners =
        [
            .. system.Indexes.Select(index =>
                Array.FindIndex(system.Indexes, other => other.Columns == index.Columns)
            ),
        ];
        readers =
        [
            .. system.Indexes.Select(
                (index, i) => index.IsScalar || owners[i] != i ? null : index.Rows(sample, blocks).Open()
            ),
        ];
        indexValues =
        [
            .. coefficients.Select(own => Enumerable.Repeat(own.FirstOrDefault(), Partition.BlockRows).ToArray()),
        ];
        var ones = RowTable.Of(Matrix.Create(Partition.BlockRows, 1, (_, _) => 1));
        (regressors, scaled) = ([.. readers.Select(_ => ones)], new RowTable?[readers.Length]);
    }

    public void Load(int number)
    {
        block = blocks[number];
        for (var i = 0; i < readers.Length; i++)
        {
            if (readers[owners[i]] is not { } read)
                continue;
            regressors[i] = owners[i] == i ? read(number) : regressors[owners[i]];
            if (coefficients[i].Length > 0)
                RowKernels.Products(regressors[i], block.Count, coefficients[i], indexValues[i]);
        }
        evaluator.Run(machine, sample.Rows, block.Start, block.Count, indexValues);
    }

    public RowTable Regressors(int index) => regressors[index];

    public ReadOnlySpan<double> Output(int formula) => machine.Output(formula);

    public ReadOnlySpan<double> Weighted(int formula)
    {
        if (sample.Weights is null)
            return Output(formula);
        TensorPrimitives.Multiply(Output(formula), sample.Weights.AsSpan(block.Start, block.Count), weighted);
        return weighted.AsSpan(0, block.Count);
    }

    public void Add(Product product, RowTable total)
    {
        // An index may have no regressors at all.
        if (total.Values.Length == 0)
            return;
        var values = Weighted(product.Formula);
        RowTable? Varying(int? index) => index is { } i && readers[owners[i]] is not null ? regressors[i] : null;
        switch (Varying(product.Left), Varying(product.Right))
        {
            case (null, null):
                total.Values[0] += Sums.Of(values);
                break;
            case ({ } left, { } right):
                var copy = scaled[owners[product.Right!.Value]] ??= new(Partition.BlockRows, right.Width);
                RowKernels.ScaleInto(right, values, copy);
                GramKernel.Add(left, copy, block.Count, total, upperOnly: left == right);
                break;
            case var (left, right):
                RowKernels.AddWeighted((left ?? right)!, values, total.Vectors(0, total.Rows));
                break;
        }
    }
}
