namespace PureEcon.Binary;

/// <summary>
/// A weighted logit on a few rows, in buffers that serve window after window. Unlike the likelihood engine it accepts
/// separated rows, which are common in a small window, and follows them until the likelihood stops rising.
/// </summary>
internal sealed class WindowLogit(int capacity, int size)
{
    private const int MaxIterations = 100;
    private const double ShortestStep = 1e-10;
    private const double RoundingShare = 1e-13;

    // The search stops when a step would raise the log likelihood by less than this for each unit of weight.
    private const double NegligibleGain = 1e-9;

    private readonly RowTable rows = new(capacity, size);
    private readonly RowTable scaled = new(capacity, size);
    private readonly RowTable gram = GramKernel.Allocate(size);
    private readonly RowTable score = new(1, size);
    private readonly double[] outcomes = new double[capacity];
    private readonly double[] weights = new double[capacity];
    private readonly double[] indexes = new double[capacity];
    private readonly double[] residuals = new double[capacity];
    private readonly double[] curvatures = new double[capacity];
    private int count;

    /// <summary>Fits a probit in the logit's place.</summary>
    public bool IsProbit { get; init; }

    public void Clear() => count = 0;

    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> origin, double outcome, double weight)
    {
        var row = rows.Row(count);
        row[0] = 1;
        for (var j = 1; j < size; j++)
            row[j] = values[j - 1] - origin[j - 1];
        (outcomes[count], weights[count]) = (outcome, weight);
        count++;
    }

    /// <summary>Missing if the design is singular or the search fails.</summary>
    public double ProbabilityAtCentre() => Coefficients() is { } point ? Probability(point[0]) : Missing.Value;

    public double Probability(double index) => IsProbit ? Special.NormalCdf(index) : Special.Logistic(index);

    /// <summary>Newton's method with halved steps. Null if the design is singular or the search fails.</summary>
    public double[]? Coefficients()
    {
        if (count < size)
            return null;
        var (point, trial) = (new double[rows.Stride], new double[rows.Stride]);
        var (value, negligible) = (Evaluate(point), NegligibleGain * Sums.Of(weights.AsSpan(0, count)));
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            // The first Hessian is the design's own. Separation may leave later ones far nearer to singular.
            if (NewtonStep(iteration == 0 ? CrossProducts.CollinearShare : RoundingShare) is not { } step)
                return null;
            if (Sums.Dot(step, score.Row(0)[..size]) < negligible)
                return [.. step.Select((change, j) => point[j] + change)];
            var (previous, length) = (value, 1.0);
            do
            {
                if (length < ShortestStep)
                    return null;
                point.CopyTo(trial, 0);
                Sums.AddScaled(trial.AsSpan(0, size), step, length);
                (value, length) = (Evaluate(trial), length / 2);
            } while (!(value >= previous));
            (point, trial) = (trial, point);
        }
        return null;
    }

    /// <summary>The log likelihood. It leaves each row's first and second derivative for the next step.</summary>
    private double Evaluate(double[] point)
    {
        RowKernels.Products(rows, count, point, indexes);
        if (IsProbit)
            return EvaluateProbit();
        var value = 0.0;
        for (var i = 0; i < count; i++)
        {
            var sign = 2 * outcomes[i] - 1;
            var (margin, odds) = (sign * indexes[i], Math.Exp(-Math.Abs(indexes[i])));
            var likelier = 1 / (1 + odds);
            value += weights[i] * (Math.Min(margin, 0) + Math.Log(likelier));
            residuals[i] = weights[i] * sign * (margin > 0 ? odds * likelier : likelier);
            curvatures[i] = weights[i] * odds * likelier * likelier;
        }
        return value;
    }

    private double EvaluateProbit()
    {
        var value = 0.0;
        for (var i = 0; i < count; i++)
        {
            var sign = 2 * outcomes[i] - 1;
            var (margin, ratio) = (sign * indexes[i], Special.InverseMills(sign * indexes[i]));
            value += weights[i] * Special.LogNormalCdf(margin);
            residuals[i] = weights[i] * sign * ratio;
            curvatures[i] = weights[i] * ratio * (ratio + margin);
        }
        return value;
    }

    private double[]? NewtonStep(double singularShare)
    {
        Array.Clear(score.Values);
        Array.Clear(gram.Values);
        RowKernels.AddWeighted(rows, residuals.AsSpan(0, count), score.Vectors(0));
        RowKernels.ScaleInto(rows, curvatures.AsSpan(0, count), scaled);
        GramKernel.Add(rows, scaled, count, gram, upperOnly: true);
        var triangle = Triangle.OfGram(GramKernel.ToMatrix(gram), singularShare);
        return triangle.Rank < size ? null : triangle.Solve(triangle.SolveTransposed(score.Row(0)[..size]));
    }
}
