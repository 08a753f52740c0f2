using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>
/// The probability that a normal vector lies below its limits, by the simulator of Geweke, Hajivassiliou and Keane, with
/// exact derivatives. Step i has the limit t(i) = a(i) - Σ c(i, j) e(j), where e(j) is a normal draw below t(j), and the
/// integrand is the product of the Φ(t(i)). An instance serves one thread and one dimension.
/// </summary>
internal sealed class Ghk
{
    private const int Stride = Partition.BlockRows;

    // Below this probability the second derivative of a draw would overflow.
    private const double SmallestChance = 1e-100;

    private static readonly Tape[] Chances = TapesOf(Expr.LogNormalCdf(new SlotNode(0)));
    private static readonly Tape[] Draws = TapesOf(
        Expr.Function("invnormal", Expr.Max(new SlotNode(1) * Expr.NormalCdf(new SlotNode(0)), SmallestChance))
    );

    private readonly int dimension;
    private readonly double[][] uniforms;
    private readonly Jets local;
    private readonly SimulatedMean mean = new();
    private readonly Step[] steps;
    private readonly Jet[] factor;
    private readonly double[][] scores;
    private readonly double[] logs = new double[Stride];
    private readonly double[] first = new double[Stride];
    private readonly double[] second = new double[Stride];
    private int count;

    /// <summary>There must be uniforms for one dimension less than the vector has.</summary>
    public Ghk(int dimension, double[][] uniforms, Order order)
    {
        (this.dimension, this.uniforms, local) = (dimension, uniforms, new(Jet.Packed(dimension, 0), order));
        steps = [.. Enumerable.Range(0, dimension).Select(step => new Step(step, order))];
        (factor, scores) = (new Jet[Jet.Packed(dimension, 0)], Vectors(Jet.Packed(dimension, 0)));
    }

    /// <summary>The covariance is a packed triangle. The result is missing if it is not positive definite.</summary>
    public Jet LogProbability(ReadOnlySpan<Jet> limits, ReadOnlySpan<Jet> covariance)
    {
        Standardize(limits, covariance);
        local.Mark = 0;
        mean.Start(local);
        var points = dimension == 1 ? 1 : uniforms[0].Length;
        for (var start = 0; start < points; start += Stride)
        {
            count = Math.Min(Stride, points - start);
            Forward(start);
            var weights = mean.Weigh(logs.AsSpan(0, count));
            if (local.Order != Order.Value)
                Backward(weights);
            if (local.Order == Order.Hessian)
                AddHessian(weights);
        }
        return mean.Log().Compose(factor);
    }

    /// <summary>Leaves a(i) on the diagonal of <see cref="factor"/>, and c(i, j) below it: Cholesky's factor, each row over its diagonal.</summary>
    private void Standardize(ReadOnlySpan<Jet> limits, ReadOnlySpan<Jet> covariance)
    {
        for (var i = 0; i < dimension; i++)
        for (var j = 0; j <= i; j++)
        {
            var rest = covariance[Jet.Packed(i, j)];
            for (var k = 0; k < j; k++)
                rest -= factor[Jet.Packed(i, k)] * factor[Jet.Packed(j, k)];
            factor[Jet.Packed(i, j)] = i == j ? rest.Sqrt().Reciprocal() : rest * factor[Jet.Packed(j, j)];
        }
        for (var i = 0; i < dimension; i++)
        for (var j = 0; j <= i; j++)
            factor[Jet.Packed(i, j)] = (i == j ? limits[i] : factor[Jet.Packed(i, j)]) * factor[Jet.Packed(i, i)];
    }

    private void Forward(int start)
    {
        Array.Clear(logs);
        for (var i = 0; i < dimension; i++)
        {
            var limit = steps[i].Slots[0].AsSpan(0, count);
            limit.Fill(factor[Jet.Packed(i, i)].Value);
            for (var j = 0; j < i; j++)
                Sums.AddScaled(limit, steps[j].Draw.Output(0), -factor[Jet.Packed(i, j)].Value);
            steps[i].Chance.Run(steps[i].Slots, 0, count);
            Sums.AddScaled(logs.AsSpan(0, count), steps[i].Chance.Output(0), 1);
            if (i == dimension - 1)
                break;
            uniforms[i].AsSpan(start, count).CopyTo(steps[i].Slots[1]);
            steps[i].Draw.Run(steps[i].Slots, 0, count);
        }
    }

    /// <summary>The derivatives of the log integrand, from the last step back. That in a(i) is also that in t(i).</summary>
    private void Backward(ReadOnlySpan<double> weights)
    {
        for (var j = dimension - 1; j >= 0; j--)
        {
            var inLimit = scores[Jet.Packed(j, j)].AsSpan(0, count);
            var inDraw = steps[j].InDraw.AsSpan(0, count);
            steps[j].Chance.Output(1).CopyTo(inLimit);
            inDraw.Clear();
            for (var i = j + 1; i < dimension; i++)
            {
                var later = scores[Jet.Packed(i, i)].AsSpan(0, count);
                Sums.AddScaled(inDraw, later, -factor[Jet.Packed(i, j)].Value);
                TensorPrimitives.Multiply(later, steps[j].Draw.Output(0), scores[Jet.Packed(i, j)]);
                TensorPrimitives.Negate(scores[Jet.Packed(i, j)], scores[Jet.Packed(i, j)]);
            }
            if (j < dimension - 1)
                TensorPrimitives.MultiplyAdd(inDraw, steps[j].Draw.Output(1), inLimit, inLimit);
        }
        for (var k = 0; k < scores.Length; k++)
            mean.Sum.Gradient[k] += Sums.Dot(weights, scores[k]);
    }

    /// <summary>Only two things bend: the functions of each t(i), and the products c(i, j) e(j).</summary>
    private void AddHessian(ReadOnlySpan<double> weights)
    {
        AddProducts(weights, scores);
        var bend = first.AsSpan(0, count);
        for (var i = 0; i < dimension; i++)
        {
            var slopes = steps[i].Slopes;
            foreach (var slope in slopes)
                Array.Clear(slope);
            Array.Fill(slopes[^1], 1);
            for (var j = 0; j < i; j++)
                PassThroughDraw(i, j, weights);
            steps[i].Chance.Output(2).CopyTo(bend);
            if (i < dimension - 1)
                TensorPrimitives.MultiplyAdd(steps[i].InDraw.AsSpan(0, count), steps[i].Draw.Output(2), bend, bend);
            TensorPrimitives.Multiply(bend, weights, bend);
            AddProducts(bend, slopes);
        }
    }

    /// <summary>Adds what c(i, j) e(j) gives to the slopes of t(i), and to the Hessian.</summary>
    private void PassThroughDraw(int i, int j, ReadOnlySpan<double> weights)
    {
        var (place, slopes) = (Jet.Packed(i, j), steps[i].Slopes);
        Sums.AddScaled(slopes[place].AsSpan(0, count), steps[j].Draw.Output(0), -1);
        TensorPrimitives.Multiply(weights, scores[Jet.Packed(i, i)].AsSpan(0, count), first);
        for (var k = 0; k < steps[j].Slopes.Length; k++)
        {
            TensorPrimitives.Multiply(steps[j].Draw.Output(1), steps[j].Slopes[k].AsSpan(0, count), second);
            Sums.AddScaled(slopes[k].AsSpan(0, count), second, -factor[place].Value);
            mean.Sum.Hessian[Jet.Packed(place, k)] -= Sums.Dot(first.AsSpan(0, count), second);
        }
    }

    private void AddProducts(ReadOnlySpan<double> weights, double[][] vectors)
    {
        var hessian = mean.Sum.Hessian;
        for (var k = 0; k < vectors.Length; k++)
        {
            TensorPrimitives.Multiply(weights, vectors[k].AsSpan(0, count), second);
            for (var l = 0; l <= k; l++)
                hessian[Jet.Packed(k, l)] += Sums.Dot(second.AsSpan(0, count), vectors[l]);
        }
    }

    private static double[][] Vectors(int number) =>
        [.. Enumerable.Range(0, number).Select(_ => new double[Stride])];

    /// <summary>For each order, a function of the limit with that many of its derivatives.</summary>
    private static Tape[] TapesOf(Expr function)
    {
        var slope = function.Derivative(new SlotNode(0));
        Expr[] all = [function, slope, slope.Derivative(new SlotNode(0))];
        return [.. all.Select((_, order) => Tape.Compile(all[..(order + 1)], Arithmetic.Model))];
    }

    private sealed class Step(int number, Order order)
    {
        /// <summary>The limit, and the uniform.</summary>
        public double[][] Slots { get; } = Vectors(2);

        public Tape.Machine Chance { get; } = Chances[(int)order].Open(Stride);

        public Tape.Machine Draw { get; } = Draws[(int)order].Open(Stride);

        /// <summary>The derivative of the log integrand in this step's draw.</summary>
        public double[] InDraw { get; } = new double[Stride];

        /// <summary>The derivatives of the limit in the entries of the factor, down to its own row.</summary>
        public double[][] Slopes { get; } = Vectors(order == Order.Hessian ? Jet.Packed(number + 1, 0) : 0);
    }
}
