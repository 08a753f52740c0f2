using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>
/// The log of the mean of a positive integrand over points that come a block at a time, so that memory does not grow
/// with their number. Sums are kept relative to the largest term so far, and cannot underflow.
/// </summary>
internal sealed class SimulatedMean
{
    private readonly double[] weights = new double[Partition.BlockRows];
    private double largest;
    private int count;

    /// <summary>The sum of the weights. The caller adds to it their products with the integrand's relative derivatives.</summary>
    public Jet Sum { get; private set; }

    public void Start(Jets jets) => (Sum, largest, count) = (jets.Constant(0), double.NegativeInfinity, 0);

    /// <summary>Counts some more points, given the integrand's log at each, and gives their weights.</summary>
    public ReadOnlySpan<double> Weigh(ReadOnlySpan<double> logs)
    {
        if (TensorPrimitives.Max(logs) is var top && !(top <= largest))
        {
            TensorPrimitives.Multiply(Sum.Entries, Math.Exp(largest - top), Sum.Entries);
            largest = top;
        }
        var own = weights.AsSpan(0, logs.Length);
        TensorPrimitives.Subtract(logs, largest, own);
        FastKernels.Of<FastKernels.Exp>(own, own, own, own);
        Sum.Value += Sums.Of(own);
        count += logs.Length;
        return own;
    }

    public Jet Log() => Sum.Log() + (largest - Math.Log(count));
}
