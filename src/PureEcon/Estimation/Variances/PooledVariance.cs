namespace PureEcon;

/// <summary>The two parts of the variance of estimates that were pooled over imputations, and the inference that follows from them.</summary>
/// <param name="Within">The mean of the imputations' covariances.</param>
/// <param name="Between">The covariance of their estimates.</param>
/// <param name="Imputations">How many there are.</param>
/// <param name="CompleteDf">The degrees of freedom had nothing been missing; infinite for z tests.</param>
internal sealed record PooledVariance(Matrix Within, Matrix Between, int Imputations, double CompleteDf)
{
    // Past this, degrees of freedom come from rounding in estimates that do not vary.
    private const double MostDf = 1e12;

    /// <summary>Rubin's (1987) total variance.</summary>
    public Matrix Total => Within.Plus(Between, Inflation);

    public ValueList<double> DfByEstimate =>
        [.. Enumerable.Range(0, Within.Rows).Select(j => DfAt(MissingShare(j)))];

    private double Inflation => 1 + 1.0 / Imputations;

    public bool Fits(int estimates) =>
        Imputations > 1
        && CompleteDf > 0
        && new[] { Within.Rows, Within.Columns, Between.Rows, Between.Columns }.All(size => size == estimates);

    /// <summary>The same for functions of the estimates.</summary>
    public PooledVariance Mapped(Matrix jacobian) =>
        this with
        {
            Within = jacobian.Around(Within),
            Between = jacobian.Around(Between),
        };

    public double RelativeIncrease(int j) => Between[j, j] > 0 ? Inflation * Between[j, j] / Within[j, j] : 0;

    /// <summary>The fraction of missing information.</summary>
    public double MissingInformation(int j) =>
        1 - (1 - MissingShare(j)) * Information(DfAt(MissingShare(j))) / Information(CompleteDf);

    /// <summary>The mean relative increase in variance, over the estimates that are not functions of the others.</summary>
    public double AverageIncrease()
    {
        var triangle = Triangle.OfGram(Within, Estimates.RankShare);
        return Inflation
            * triangle.Whitener().Around(Between.Select(triangle.Kept)).Diagonal().Sum()
            / triangle.Rank;
    }

    /// <summary>
    /// The test of Li, Raghunathan and Rubin (1991), known as D1, that all are zero. It supposes that they have lost equal
    /// shares of information, and so never inverts <see cref="Between"/>, which few imputations leave singular.
    /// </summary>
    public Option<TestResult> TestZero(string name, ReadOnlySpan<double> values)
    {
        var (triangle, count) = (Triangle.OfGram(Within, Estimates.RankShare), values.Length);
        if (triangle.Rank < count)
            return default;
        var (standardized, increase) = (triangle.SolveTransposed(values), AverageIncrease());
        var wald = Sums.Dot(standardized, standardized) / (1 + increase);
        return DenominatorDf(count, increase) is < MostDf and var df
            ? TestResult.F(name, wald / count, count, df)
            : TestResult.ChiSquared(name, wald, count);
    }

    /// <summary>The information on the mean of a t distribution, relative to a normal's.</summary>
    private static double Information(double df) => double.IsFinite(df) ? (df + 1) / (df + 3) : 1;

    private double MissingShare(int j) =>
        Between[j, j] > 0 ? Inflation * Between[j, j] / (Math.Max(Within[j, j], 0) + Inflation * Between[j, j]) : 0;

    /// <summary>Barnard and Rubin (1999). An estimate with no sampling variance has only that of the imputations.</summary>
    private double DfAt(double share)
    {
        var observed = share < 1 ? CompleteDf * Information(CompleteDf) * (1 - share) : double.PositiveInfinity;
        var df = 1 / (share * share / (Imputations - 1) + 1 / observed);
        return df < MostDf ? df : double.PositiveInfinity;
    }

    /// <summary>Reiter (2007), in his letters.</summary>
    private double DenominatorDf(int count, double increase)
    {
        var t = count * (Imputations - 1.0);
        if (t <= 4)
            return (count + 1) / 2.0 * DfAt(increase / (1 + increase));
        var (a, v) = (increase * t / (t - 2), CompleteDf * Information(CompleteDf));
        var (p, q) = (v - 2 * (1 + a), v - 4 * (1 + a));
        var largeSample = 4 + (t - 4) * Math.Pow(1 + 1 / a, 2);
        // His expansion fails in very small samples, where Barnard and Rubin's combination takes its place.
        if (!(q > 0 && double.IsFinite(q)))
            return 1 / (1 / largeSample + (1 + increase) / v);
        var terms =
            p / ((1 + a) * (1 + a) * q)
            + 8 * p / ((1 + a) * q * q)
            + 4 / ((1 + a) * q)
            + 4 / (p * q)
            + 16 * p / (q * q * q)
            + 8 / (q * q);
        return 4 + 1 / (1 / q + a * a / (t - 4) * terms);
    }
}
