using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

/// <summary>
/// The interior point method of Portnoy and Koenker (1997), with Mehrotra's predictor and corrector. Each residual
/// is split as <c>above - below</c>, and each row has a rank score between 0 and 1 with <c>X'score = (1 - q) X'1</c>.
/// Newton steps drive the gap, <c>score below + (1 - score) above</c>, to zero.
/// </summary>
internal sealed class FrischNewton
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int MaxIterations = 100;
    private const int Vectors = 10;
    private const double ShareOfWayToBoundary = 0.9995;

    private readonly RowTable rows;
    private readonly RowTable block;
    private readonly double[] storage;
    private readonly int length;

    private FrischNewton(RowTable rows)
    {
        // The padding acts as rows of zeros, which change no solution.
        (this.rows, length) = (rows, (rows.Rows + 3) / 4 * 4);
        block = new(Math.Min(rows.Rows, Partition.BlockRows), rows.Width);
        storage = ArrayPool<double>.Shared.Rent(checked(Vectors * length));
        Array.Clear(storage, 0, Vectors * length);
    }

    private Span<Lane> Score => Vector(0);
    private Span<Lane> Slack => Vector(1);
    private Span<Lane> Above => Vector(2);
    private Span<Lane> Below => Vector(3);
    private Span<Lane> ScoreChange => Vector(4);
    private Span<Lane> AboveChange => Vector(5);
    private Span<Lane> BelowChange => Vector(6);
    private Span<Lane> Weight => Vector(7);
    private Span<Lane> Target => Vector(8);
    private Span<Lane> Product => Vector(9);

    /// <summary>Coefficients near the optimum. It stops early if rounding stalls it, since the simplex can finish from anywhere.</summary>
    /// <param name="rows">The regressors, and then the outcome.</param>
    /// <param name="quantile">Between 0 and 1.</param>
    /// <param name="start">Any coefficients.</param>
    /// <param name="tolerance">The share of the first gap at which to stop.</param>
    /// <param name="execution">For cancellation.</param>
    public static double[] Approach(
        RowTable rows,
        double quantile,
        double[] start,
        double tolerance,
        Execution execution
    )
    {
        var (method, coefficients) = (new FrischNewton(rows), start.ToArray());
        method.Begin(quantile, start);
        var gap = method.GapAfter(0, 0);
        var goal = tolerance * gap;
        for (var iteration = 0; iteration < MaxIterations && gap > goal && !execution.IsCancelled; iteration++)
            gap = method.Iterate(coefficients, gap);
        ArrayPool<double>.Shared.Return(method.storage);
        return coefficients;
    }

    /// <summary>Moves the coefficients, and returns the new gap; zero if no step is possible.</summary>
    private double Iterate(double[] coefficients, double gap)
    {
        var normal = FactorNormalEquations();
        if (normal.Rank < coefficients.Length)
            return 0;
        var predictor = Direction(normal, barrier: 0, correction: 0);
        var progress = GapAfter(predictor.ScoreStep, predictor.FitStep) / gap;
        var (change, scoreStep, fitStep) = Direction(
            normal,
            Math.Pow(progress, 3) * gap / (2 * length),
            correction: 1
        );
        if (!change.All(double.IsFinite) || !double.IsFinite(scoreStep + fitStep))
            return 0;
        Sums.AddScaled(coefficients, change, fitStep);
        Sums.AddScaled(Numbers(Score), Numbers(ScoreChange), scoreStep);
        Sums.AddScaled(Numbers(Slack), Numbers(ScoreChange), -scoreStep);
        Sums.AddScaled(Numbers(Above), Numbers(AboveChange), fitStep);
        Sums.AddScaled(Numbers(Below), Numbers(BelowChange), fitStep);
        return GapAfter(0, 0);
    }

    [MethodImpl(Hot)]
    private void Begin(double quantile, double[] start)
    {
        RowKernels.Products(rows, rows.Rows, QuantileRows.ResidualWeights(start), Numbers(Product));
        Span<Lane> residual = Product,
            above = Above,
            below = Below;
        var sizes = Lane.Zero;
        foreach (var lane in residual)
            sizes += Vector256.Abs(lane);
        var margin = Vector256.Create(Sums.Across(sizes) / length);
        for (var i = 0; i < residual.Length; i++)
        {
            above[i] = Vector256.Max(residual[i], Lane.Zero) + margin;
            below[i] = Vector256.Max(-residual[i], Lane.Zero) + margin;
        }
        Score.Fill(Vector256.Create(1 - quantile));
        Slack.Fill(Vector256.Create(quantile));
    }

    /// <summary>Each Newton step is a weighted regression, and the predictor and corrector share its weights.</summary>
    [MethodImpl(Hot)]
    private Triangle FactorNormalEquations()
    {
        Span<Lane> score = Score,
            slack = Slack,
            above = Above,
            below = Below,
            weight = Weight,
            root = Target;
        for (var i = 0; i < weight.Length; i++)
        {
            weight[i] = score[i] * slack[i] / (below[i] * slack[i] + above[i] * score[i]);
            root[i] = Vector256.Sqrt(weight[i]);
        }
        var gram = GramKernel.Allocate(rows.Width);
        for (var first = 0; first < rows.Rows; first += block.Rows)
        {
            var count = Math.Min(block.Rows, rows.Rows - first);
            rows.Range(first, count).CopyTo(block.Values);
            RowKernels.Scale(block, Numbers(root).Slice(first, count));
            GramKernel.Add(block, count, gram);
        }
        return QuantileRows.FactorRegressors(GramKernel.ToMatrix(gram));
    }

    /// <summary>The Newton direction towards products equal to the barrier, and how far it may be followed.</summary>
    /// <param name="normal">The factor of the weighted cross-products.</param>
    /// <param name="barrier">The aim for each of the gap's terms.</param>
    /// <param name="correction">One to allow for the second-order terms of the previous direction, else zero.</param>
    [MethodImpl(Hot)]
    private (double[] Change, double ScoreStep, double FitStep) Direction(
        Triangle normal,
        double barrier,
        double correction
    )
    {
        Span<Lane> score = Score,
            slack = Slack,
            above = Above,
            below = Below,
            weight = Weight,
            target = Target;
        Span<Lane> scoreChange = ScoreChange,
            aboveChange = AboveChange,
            belowChange = BelowChange;
        var aim = Vector256.Create(barrier);
        for (var i = 0; i < score.Length; i++)
        {
            var previous = scoreChange[i] * correction;
            aboveChange[i] = (aim + previous * aboveChange[i]) / slack[i] - above[i];
            belowChange[i] = (aim - previous * belowChange[i]) / score[i] - below[i];
            target[i] = weight[i] * (belowChange[i] - aboveChange[i]);
        }

        var sums = new double[rows.Stride];
        RowKernels.AddWeighted(rows, Numbers(target)[..rows.Rows], MemoryMarshal.Cast<double, Lane>(sums.AsSpan()));
        var change = normal.Solve(normal.SolveTransposed(sums.AsSpan(0, normal.Rank)));
        var fitChange = Product;
        RowKernels.Products(rows, rows.Rows, RowKernels.Padded([.. change, 0]), Numbers(fitChange));

        var (scoreShrinkage, fitShrinkage) = (Lane.Zero, Lane.Zero);
        for (var i = 0; i < score.Length; i++)
        {
            scoreChange[i] = target[i] - weight[i] * fitChange[i];
            var (ofScore, ofSlack) = (-scoreChange[i] / score[i], scoreChange[i] / slack[i]);
            aboveChange[i] += above[i] * ofSlack;
            belowChange[i] += below[i] * ofScore;
            scoreShrinkage = Vector256.Max(scoreShrinkage, Vector256.Max(ofScore, ofSlack));
            fitShrinkage = Vector256.Max(
                fitShrinkage,
                Vector256.Max(-aboveChange[i] / above[i], -belowChange[i] / below[i])
            );
        }
        return (change, LongestStep(scoreShrinkage), LongestStep(fitShrinkage));
    }

    [MethodImpl(Hot)]
    private double GapAfter(double scoreStep, double fitStep)
    {
        Span<Lane> score = Score,
            slack = Slack,
            above = Above,
            below = Below;
        Span<Lane> scoreChange = ScoreChange,
            aboveChange = AboveChange,
            belowChange = BelowChange;
        var gap = Lane.Zero;
        for (var i = 0; i < score.Length; i++)
        {
            gap += (score[i] + scoreChange[i] * scoreStep) * (below[i] + belowChange[i] * fitStep);
            gap += (slack[i] - scoreChange[i] * scoreStep) * (above[i] + aboveChange[i] * fitStep);
        }
        return Sums.Across(gap);
    }

    private static double LongestStep(Lane shrinkage)
    {
        var fastest = Math.Max(Math.Max(shrinkage[0], shrinkage[1]), Math.Max(shrinkage[2], shrinkage[3]));
        return ShareOfWayToBoundary / Math.Max(fastest, ShareOfWayToBoundary);
    }

    private static Span<double> Numbers(Span<Lane> vector) => MemoryMarshal.Cast<Lane, double>(vector);

    private Span<Lane> Vector(int index) =>
        MemoryMarshal.Cast<double, Lane>(storage.AsSpan(index * length, length));
}
