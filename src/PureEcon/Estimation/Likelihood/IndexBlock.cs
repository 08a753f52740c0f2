using System.Globalization;

namespace PureEcon;

/// <summary>One thread's view of one block: each index's regressors, and its values at a point.</summary>
internal sealed class IndexBlock
{
    private readonly Partition blocks;
    private readonly BlockReader?[] readers;
    private readonly int[] owners;
    private readonly RowTable[] regressors;
    private readonly RowTable?[] scaled;
    private readonly double[][] coefficients;

    public IndexBlock(IndexSystem system, Partition blocks, double[] point)
    {
        var starts = system.Starts;
        this.blocks = blocks;
        // An index past the point's end has no parameters: it is a set of instruments.
        coefficients =
        [
            .. system.Indexes.Select(
                (index, i) => RowKernels.Padded(starts[i] < point.Length ? point.AsSpan(starts[i], index.Size) : [])
            ),
        ];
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
                (index, i) => index.IsScalar || owners[i] != i ? null : index.Rows(system.Sample, blocks).Open()
            ),
        ];
        Values =
        [
            .. coefficients.Select(own => Enumerable.Repeat(own.FirstOrDefault(), blocks.LargestBlock).ToArray()),
        ];
        var ones = RowTable.Of(Matrix.Create(blocks.LargestBlock, 1, (_, _) => 1));
        (regressors, scaled) = ([.. readers.Select(_ => ones)], new RowTable?[readers.Length]);
    }

    public Block Block { get; private set; }

    /// <summary>Each index in each row of the block.</summary>
    public double[][] Values { get; }

    /// <summary>The value of an index that formulas read as a parameter.</summary>
    public double Parameter(string name) => coefficients[int.Parse(name, CultureInfo.InvariantCulture)][0];

    public RowTable Regressors(int index) => regressors[index];

    public void Load(int number)
    {
        Block = blocks[number];
        for (var i = 0; i < readers.Length; i++)
        {
            if (readers[owners[i]] is not { } read)
                continue;
            regressors[i] = owners[i] == i ? read(number) : regressors[owners[i]];
            if (coefficients[i].Length > 0)
                RowKernels.Products(regressors[i], Block.Count, coefficients[i], Values[i]);
        }
    }

    /// <summary>Adds a value for each row, times the regressors of a product's indexes.</summary>
    public void Add(Product product, ReadOnlySpan<double> values, RowTable total)
    {
        // An index may have no regressors at all.
        if (total.Values.Length == 0)
            return;
        RowTable? Varying(int? index) => index is { } i && readers[owners[i]] is not null ? regressors[i] : null;
        switch (Varying(product.Left), Varying(product.Right))
        {
            case (null, null):
                total.Values[0] += Sums.Of(values);
                break;
            case ({ } left, { } right):
                var copy = scaled[owners[product.Right!.Value]] ??= new(blocks.LargestBlock, right.Width);
                RowKernels.ScaleInto(right, values, copy);
                GramKernel.Add(left, copy, Block.Count, total, upperOnly: left == right);
                break;
            case var (left, right):
                RowKernels.AddWeighted((left ?? right)!, values, total.Vectors(0, total.Rows));
                break;
        }
    }
}
