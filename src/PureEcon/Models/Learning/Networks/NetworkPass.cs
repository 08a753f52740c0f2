using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PureEcon.Learning;

/// <summary>
/// One thread's pass through a network for a block of rows, forward for the outputs and backward for exact derivatives.
/// Parameters are listed by layer and unit: a bias, and then a weight for each unit of the layer before.
/// </summary>
/// <param name="sizes">The number of inputs, of each hidden layer's units, and of outputs.</param>
internal sealed class NetworkPass(int[] sizes)
{
    private readonly double[][][] values = Space(sizes);
    private readonly double[][][] slopes = Space([0, .. sizes[1..]]);

    /// <summary>To be filled with the standardized regressors.</summary>
    public double[][] Inputs => values[0];

    /// <summary>The last layer's linear indexes.</summary>
    public double[][] Outputs => values[^1];

    /// <summary>To be filled with the objective's derivatives in those.</summary>
    public double[][] OutputSlopes => slopes[^1];

    /// <summary>The number of units that feed each unit, in the parameters' order.</summary>
    public static IEnumerable<int> Feeds(int[] sizes) =>
        sizes.Skip(1).SelectMany((units, layer) => Enumerable.Repeat(sizes[layer], units));

    public static double ParameterCount(int[] sizes) =>
        sizes.Skip(1).Select((units, layer) => units * (sizes[layer] + 1.0)).Sum();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double[] parameters, int rows)
    {
        for (int layer = 1, next = 0; layer < sizes.Length; layer++)
            foreach (var unit in values[layer])
            {
                Array.Fill(unit, parameters[next++]);
                foreach (var source in values[layer - 1])
                    Sums.AddScaled(unit.AsSpan(0, rows), source, parameters[next++]);
                if (layer < sizes.Length - 1)
                    foreach (
                        ref var lane in MemoryMarshal.Cast<double, Vector256<double>>(
                            unit.AsSpan(0, (rows + 3) / 4 * 4)
                        )
                    )
                        lane = Vector256<double>.One / (Vector256<double>.One + Vector256.Exp(-lane));
            }
    }

    /// <summary>Adds the block's derivatives to a gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double[] parameters, int rows, double[] gradient)
    {
        for (int layer = sizes.Length - 1, end = parameters.Length; layer > 0; layer--)
        {
            var (sources, earlier) = (values[layer - 1], slopes[layer - 1]);
            var next = end -= sizes[layer] * (sources.Length + 1);
            foreach (var slope in earlier)
                Array.Clear(slope);
            foreach (var slope in slopes[layer])
            {
                gradient[next++] += Sums.Of(slope.AsSpan(0, rows));
                for (var j = 0; j < sources.Length; j++, next++)
                {
                    gradient[next] += Sums.Dot(slope.AsSpan(0, rows), sources[j]);
                    if (layer > 1)
                        Sums.AddScaled(earlier[j].AsSpan(0, rows), slope, parameters[next]);
                }
            }
            for (var j = 0; j < earlier.Length; j++)
            for (var i = 0; i < rows; i++)
                earlier[j][i] *= sources[j][i] * (1 - sources[j][i]);
        }
    }

    private static double[][][] Space(int[] sizes) =>
        Array.ConvertAll(
            sizes,
            units => Enumerable.Range(0, units).Select(_ => new double[Rule.BlockRows]).ToArray()
        );
}

/// <summary>A trained network, with the scales of its regressors and of a regression's outcome.</summary>
internal sealed record NetworkRule(int[] Sizes, double[] Parameters, Standardization Inputs, Standardization Output)
    : Rule
{
    protected override bool IsConsistent(int columns) =>
        Sizes is [var first, .., var last]
        && (first, last) == (columns, Width)
        && Sizes.Min() > 0
        && NetworkPass.ParameterCount(Sizes) == Parameters.Length
        && Inputs.Covers(columns)
        && Output.Covers(1);

    protected override Func<BlockRule> Prepare() =>
        () =>
        {
            var (pass, width) = (new NetworkPass(Sizes), Width);
            return (columns, start, count, predicted) =>
            {
                for (var j = 0; j < columns.Length; j++)
                for (var i = 0; i < count; i++)
                    pass.Inputs[j][i] = Inputs.Apply(j, columns[j][start + i]);
                pass.Forward(Parameters, count);
                for (var i = 0; i < count; i++)
                {
                    for (var j = 0; j < width; j++)
                        predicted[i * width + j] = Output.Origins[0] + Output.Units[0] * pass.Outputs[j][i];
                    if (width > 1)
                        Softmax(predicted.Slice(i * width, width));
                }
            };
        };
}
