namespace PureEcon.Learning;

/// <summary>
/// Half the mean deviance, as a function of coefficients on columns that are centred and scaled in the rows that count.
/// Coordinate 0 is the constant. A column that does not vary there has a scale of zero, and never enters.
/// </summary>
internal abstract class Loss
{
    public double[] Means { get; protected init; } = [];

    public double[] Scales { get; protected init; } = [];

    /// <summary>The outcome's mean and variance.</summary>
    public OutcomeMoments Outcome { get; protected init; }

    public int Size => Scales.Length;

    public abstract RowLikelihood Family { get; }

    /// <summary>The loss at a point. Its downhill slope goes into the second argument.</summary>
    public abstract double Evaluate(double[] point, double[] slope);

    /// <summary>A coordinate's second derivatives with some others, as of the last <see cref="Refresh"/>.</summary>
    public abstract double[] Curvature(int coordinate, IReadOnlyList<int> others);

    /// <summary>The second derivatives among some coordinates, at the point last evaluated.</summary>
    public virtual double[][] Refresh(IReadOnlyList<int> coordinates) =>
        [.. coordinates.Select(coordinate => Curvature(coordinate, coordinates))];

    /// <summary>The deviance of the rows that are held out, each times its share in the whole sample.</summary>
    public abstract double HeldOut(double[] point);

    /// <summary>The coefficients on the columns as they are stored.</summary>
    public double[] Unscaled(double[] point)
    {
        var raw = new double[Size];
        for (var j = 1; j < Size; j++)
            raw[j] = point[j] == 0 ? 0 : point[j] / Scales[j];
        raw[0] = point[0] - Sums.Dot(raw, Means);
        return raw;
    }

    /// <summary>A variance below a small share of the mean square is rounding.</summary>
    protected static double ScaleOf(double variance, double meanSquare) =>
        variance <= 1e-12 * meanSquare && double.IsFinite(variance) ? 0 : Math.Sqrt(variance);
}
