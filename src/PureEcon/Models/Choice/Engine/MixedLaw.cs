using System.Numerics.Tensors;

namespace PureEcon.Choice;

/// <summary>Logit probabilities averaged over random coefficients, which a chooser keeps on every occasion.</summary>
/// <param name="Simulation">The points.</param>
/// <param name="Shapes">For each slot, the distribution whose standard form it holds.</param>
internal sealed record MixedLaw(SimulationPoints Simulation, ValueList<MixingDistribution> Shapes) : ChoiceLaw
{
    // The truncated normal keeps the middle 95%.
    private const double Trimmed = 0.025;

    public override SimulationPoints Points => Simulation;

    public override double[][] Coordinates() =>
        [
            .. Simulation
                .Uniforms(Shapes.Count)
                .Select((points, slot) => Array.ConvertAll(points, u => Quantile(Shapes[slot], u))),
        ];

    public override ChoiceKernel Open(UtilityAt at, Jets jets) =>
        new Kernel(at.Coefficients, Simulation.Total, jets);

    private static double Quantile(MixingDistribution shape, double u) =>
        shape switch
        {
            MixingDistribution.Uniform => 2 * u - 1,
            MixingDistribution.Triangular => u < 0.5 ? Math.Sqrt(2 * u) - 1 : 1 - Math.Sqrt(2 * (1 - u)),
            MixingDistribution.TruncatedNormal => Special.NormalQuantile(Trimmed + (1 - 2 * Trimmed) * u),
            _ => Special.NormalQuantile(u),
        };

    /// <summary>Every vector here runs over one block of points. Derivatives are taken in the coefficients first.</summary>
    private sealed class Kernel(FormulaValues coefficients, int points, Jets jets) : ChoiceKernel(jets)
    {
        private const int Stride = Partition.BlockRows;

        private readonly int terms = coefficients.Values.Length;
        private readonly SimulatedMean mean = new();
        private readonly double[] logs = new double[Stride];
        private readonly double[] first = new double[Stride];
        private readonly double[] second = new double[Stride];
        private double[] shares = [];
        private double[] gaps = [];
        private double[] averages = [];
        private double[] scores = [];
        private double[] curvatures = [];
        private int start;
        private int count;

        protected override Jet OfChooser(ChoiceRows chooser)
        {
            mean.Start(Jets);
            for (start = 0; start < points; start += Stride)
            {
                count = Math.Min(Stride, points - start);
                Array.Clear(logs);
                Room(ref scores, terms * Stride).Clear();
                Room(ref curvatures, Jets.Order == Order.Hessian ? Jet.Packed(terms, 0) * Stride : 0).Clear();
                foreach (var set in chooser)
                {
                    AddChoice(set);
                    if (Jets.Order != Order.Value)
                        AddDerivatives(set.Count);
                }
                var weights = mean.Weigh(Vector(logs));
                if (Jets.Order != Order.Value)
                    ChainToParameters(weights);
            }
            return mean.Log();
        }

        /// <summary>Leaves each row's probability in <see cref="shares"/>, and its attributes less the chosen row's in <see cref="gaps"/>.</summary>
        private void AddChoice(ChoiceRows set)
        {
            var chosen = set.Attributes(set.Best);
            Room(ref gaps, set.Count * terms);
            Room(ref shares, set.Count * Stride).Clear();
            var largest = Vector(first);
            var total = Vector(second);
            largest.Clear();
            total.Clear();
            for (var row = 0; row < set.Count; row++)
            {
                var utility = Vector(shares, row);
                var common = 0.0;
                for (var term = 0; term < terms; term++)
                {
                    var gap = gaps[row * terms + term] = set.Attributes(row)[term] - chosen[term];
                    if (coefficients.Of.Varies[term])
                        Sums.AddScaled(utility, coefficients.Values[term].AsSpan(start), gap);
                    else
                        common += gap * coefficients.Values[term][0];
                }
                TensorPrimitives.Add(utility, common, utility);
                TensorPrimitives.MaxNumber(largest, utility, largest);
            }
            for (var row = 0; row < set.Count; row++)
            {
                var share = Vector(shares, row);
                Sums.AddScaled(share, largest, -1);
                FastKernels.Of<FastKernels.Exp>(share, share, share, share);
                Sums.AddScaled(total, share, 1);
            }
            for (var row = 0; row < set.Count; row++)
                TensorPrimitives.Divide(Vector(shares, row), total, Vector(shares, row));
            FastKernels.Of<FastKernels.Log>(total, total, total, total);
            Sums.AddScaled(Vector(logs), total, -1);
            Sums.AddScaled(Vector(logs), largest, -1);
        }

        /// <summary>A logit's score is minus the mean of the gaps under its probabilities, and its Hessian minus their covariance.</summary>
        private void AddDerivatives(int rows)
        {
            Room(ref averages, terms * Stride).Clear();
            for (var term = 0; term < terms; term++)
            {
                for (var row = 0; row < rows; row++)
                    if (gaps[row * terms + term] is not 0 and var gap)
                        Sums.AddScaled(Vector(averages, term), Vector(shares, row), gap);
                Sums.AddScaled(Vector(scores, term), Vector(averages, term), -1);
                for (var other = 0; other <= term && Jets.Order == Order.Hessian; other++)
                {
                    var curvature = Vector(curvatures, Jet.Packed(term, other));
                    TensorPrimitives.MultiplyAdd(
                        Vector(averages, term),
                        Vector(averages, other),
                        curvature,
                        curvature
                    );
                    for (var row = 0; row < rows; row++)
                        if (gaps[row * terms + term] * gaps[row * terms + other] is not 0 and var product)
                            Sums.AddScaled(curvature, Vector(shares, row), -product);
                }
            }
        }

        private void ChainToParameters(ReadOnlySpan<double> weights)
        {
            var (slopes, bends) = (coefficients.Of.First, coefficients.Of.Second);
            var withHessian = Jets.Order == Order.Hessian;
            // The second derivative of the probability, relative to it, is that of its log plus the scores' product.
            for (var term = 0; term < terms && withHessian; term++)
            for (var other = 0; other <= term; other++)
            {
                var curvature = Vector(curvatures, Jet.Packed(term, other));
                TensorPrimitives.MultiplyAdd(Vector(scores, term), Vector(scores, other), curvature, curvature);
            }
            for (var i = 0; i < slopes.Length; i++)
            {
                TensorPrimitives.Multiply(weights, coefficients.First[i].AsSpan(start, count), first);
                mean.Sum.Gradient[slopes[i].Parameter] += Sums.Dot(
                    Vector(first),
                    Vector(scores, slopes[i].Formula)
                );
                for (var j = 0; j < slopes.Length && withHessian; j++)
                {
                    if (slopes[j].Parameter > slopes[i].Parameter)
                        continue;
                    TensorPrimitives.Multiply(Vector(first), coefficients.First[j].AsSpan(start, count), second);
                    mean.Sum.Hessian[Jet.Packed(slopes[i].Parameter, slopes[j].Parameter)] += Sums.Dot(
                        Vector(second),
                        Vector(curvatures, Jet.Packed(slopes[i].Formula, slopes[j].Formula))
                    );
                }
            }
            for (var i = 0; i < bends.Length && withHessian; i++)
            {
                TensorPrimitives.Multiply(weights, coefficients.Second[i].AsSpan(start, count), first);
                mean.Sum.Hessian[bends[i].Place] += Sums.Dot(Vector(first), Vector(scores, bends[i].Formula));
            }
        }

        private Span<double> Vector(double[] vectors, int which = 0) => vectors.AsSpan(which * Stride, count);
    }
}
