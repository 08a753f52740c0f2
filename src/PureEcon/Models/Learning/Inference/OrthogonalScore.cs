namespace PureEcon.Learning;

/// <summary>
/// Estimating equations whose learned parts are fixed, and to whose small errors they are insensitive (Neyman orthogonality).
/// Their plain sandwich is therefore the variance.
/// </summary>
internal abstract record OrthogonalScore
{
    /// <summary>The lassos behind it.</summary>
    public ValueList<PenalizedPath> Paths { get; init; } = [];

    /// <summary>The number of coefficients that the small-sample factor counts; zero for no factor.</summary>
    public int Fitted { get; init; }

    public abstract double[] Start { get; }

    /// <summary>Each equation's term in each row.</summary>
    public abstract double[][] Terms(double[] estimates);

    /// <summary>Minus the derivative of the equations' weighted sums.</summary>
    public abstract Matrix Slope(double[] estimates, double[] weights);

    /// <summary>Newton's method, with steps halved until the next one would be shorter.</summary>
    public Option<double[]> Solve(double[] weights)
    {
        var estimates = Start;
        for (var iteration = 0; iteration < 100; iteration++)
        {
            if (Slope(estimates, weights).GeneralInverse() is not { } inverse)
                break;
            double[] StepAt(double[] point) =>
                inverse.Times(Array.ConvertAll(Terms(point), terms => Sums.Dot(terms, weights)));
            var sizes = inverse
                .Abs()
                .Times(
                    Array.ConvertAll(
                        Terms(estimates),
                        terms => Sums.Dot(Array.ConvertAll(terms, Math.Abs), weights)
                    )
                );
            double Length(double[] step) =>
                step.Select((value, j) => Math.Abs(value) / (sizes[j] + Math.Abs(estimates[j]) + double.Epsilon))
                    .Max();
            var step = StepAt(estimates);
            double[] Moved(int halvings) =>
                [.. estimates.Select((value, j) => value + Math.ScaleB(step[j], -halvings))];
            if (Length(step) < 1e-10)
                return Moved(0);
            if (
                Enumerable.Range(0, 30).Select(Moved).FirstOrDefault(point => Length(StepAt(point)) < Length(step))
                is not { } next
            )
                break;
            estimates = next;
        }
        return default;
    }
}

/// <summary>Each instrument times <c>outcome - G(offset + regressors' estimates)</c>, where G is the family's mean.</summary>
internal sealed record IndexScore(
    RowLikelihood Family,
    double[] Outcome,
    double[] Offset,
    double[][] Regressors,
    double[][] Instruments,
    double[] Start
) : OrthogonalScore
{
    public override double[] Start { get; } = Start;

    /// <summary>Each row from the score that was learned without its fold.</summary>
    public static IndexScore Stitched(IndexScore[] parts, Grouping folds)
    {
        double[] Of(Func<IndexScore, double[]> column) =>
            [.. folds.Codes.Select((fold, i) => column(parts[fold])[i])];
        var first = parts[0];
        return first with
        {
            Offset = Of(part => part.Offset),
            Regressors = [.. first.Regressors.Select((_, j) => Of(part => part.Regressors[j]))],
            Instruments = [.. first.Instruments.Select((_, j) => Of(part => part.Instruments[j]))],
            Paths = [.. parts.SelectMany((part, fold) => part.Paths.Select(path => path with { Fold = fold + 1 }))],
            Fitted = 0,
        };
    }

    public override double[][] Terms(double[] estimates)
    {
        var residuals = Family.Residuals(Outcome, IndexAt(estimates));
        return Array.ConvertAll(Instruments, instrument => Products(instrument, residuals));
    }

    public override Matrix Slope(double[] estimates, double[] weights)
    {
        var factors = Products(Family.Means(IndexAt(estimates)).Slope, weights);
        var weighted = Array.ConvertAll(Instruments, instrument => Products(instrument, factors));
        return Matrix.Create(weighted.Length, weighted.Length, (i, j) => Sums.Dot(weighted[i], Regressors[j]));
    }

    private static double[] Products(double[] left, double[] right) =>
        [.. left.Select((value, i) => value * right[i])];

    private double[] IndexAt(double[] estimates)
    {
        var index = (double[])Offset.Clone();
        for (var j = 0; j < estimates.Length; j++)
            Sums.AddScaled(index, Regressors[j], estimates[j]);
        return index;
    }
}

/// <summary>Averages of some contributions over the rows that a column of zeros and ones marks.</summary>
internal sealed record AverageScore(double[][] Contributions, double[] Target) : OrthogonalScore
{
    public override double[] Start => new double[Contributions.Length];

    public override double[][] Terms(double[] estimates) =>
        [
            .. Contributions.Select(
                (values, j) => values.Select((value, i) => value - Target[i] * estimates[j]).ToArray()
            ),
        ];

    public override Matrix Slope(double[] estimates, double[] weights) =>
        Matrix.Identity(estimates.Length).Times(Sums.Dot(Target, weights));
}
