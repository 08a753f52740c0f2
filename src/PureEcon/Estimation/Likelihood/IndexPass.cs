using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>One thread's formulas of the indexes, computed a block at a time.</summary>
internal sealed class IndexPass
{
    private readonly Evaluator evaluator;
    private readonly Sample sample;
    private readonly IndexBlock indexes;
    private readonly Tape.Machine machine;
    private readonly double[] weighted = new double[Partition.BlockRows];

    public IndexPass(Evaluator evaluator, IndexSystem system, Partition blocks, double[] point)
    {
        (this.evaluator, sample, indexes) = (evaluator, system.Sample, new(system, blocks, point));
        machine = evaluator.Open(indexes.Parameter);
    }

    public void Load(int number)
    {
        indexes.Load(number);
        evaluator.Run(machine, sample.Rows, indexes.Block.Start, indexes.Block.Count, indexes.Values);
    }

    public RowTable Regressors(int index) => indexes.Regressors(index);

    public ReadOnlySpan<double> Output(int formula) => machine.Output(formula);

    public ReadOnlySpan<double> Weighted(int formula)
    {
        if (sample.Weights is null)
            return Output(formula);
        TensorPrimitives.Multiply(
            Output(formula),
            sample.Weights.AsSpan(indexes.Block.Start, indexes.Block.Count),
            weighted
        );
        return weighted.AsSpan(0, indexes.Block.Count);
    }

    public void Add(Product product, RowTable total) => indexes.Add(product, Weighted(product.Formula), total);
}
