using static PureEcon.Expr;

namespace PureEcon;

/// <summary>An interval, each of whose ends is finite and is read only in the rows that have it. Every row has at least one.</summary>
internal sealed record Stretch(Expr Low, Expr High, Expr HasLow, Expr HasHigh)
{
    /// <summary>Whether no row has both ends, and the two formulas are one.</summary>
    public bool IsHalfLine { get; private init; }

    /// <summary>The values above an end where a formula is one, and below it where that is zero.</summary>
    public static Stretch HalfLine(Expr end, Expr isAbove) =>
        new(end, end, isAbove, 1 - isAbove) { IsHalfLine = true };

    public Stretch Map(Func<Expr, Expr> increasing) => this with { Low = increasing(Low), High = increasing(High) };
}

/// <summary>
/// Standardized errors that are jointly normal, after the values of some and intervals for others have been seen.
/// The likelihood is the density of those values, times the conditional probability of the intervals' rectangle.
/// </summary>
/// <param name="Means">Each error's mean, given the values.</param>
/// <param name="Covariances">Their covariances given the values, up to the diagonal.</param>
internal sealed record JointNormal(Expr[] Means, Expr[][] Covariances)
{
    // The log of a ratio of probabilities that changes no digit, and beyond which its second derivative would overflow.
    private const double Negligible = -300;

    /// <summary>The log density of the values.</summary>
    public Expr LogDensity { get; private init; } = 0;

    /// <summary>The log probability of the intervals, given the values.</summary>
    public Expr LogProbability
    {
        get
        {
            var sides = Array.ConvertAll(Stretches, each => SideOf(each.Error, each.Stretch));
            Expr Correlation(int i, int j) =>
                sides[i].Scale * sides[j].Scale * Covariance(Stretches[i].Error, Stretches[j].Error);
            // A closed side is the difference of two orthants.
            Expr Corners(Expr[] limits)
            {
                if (limits.Length == sides.Length)
                    return new NormalOrthant(limits, Correlation).LogProbability;
                var side = sides[limits.Length];
                var near = Corners([.. limits, side.Near]);
                if (side.Far is null)
                    return near;
                var gap = Corners([.. limits, side.Far]) - near;
                return near + If(side.IsClosed, If(gap < Negligible, 0, Log1MinusExp(gap)), 0);
            }
            return Corners([]);
        }
    }

    private (int Error, Stretch Stretch)[] Stretches { get; init; } = [];

    /// <summary>Errors of which nothing is seen yet, given the correlation of each with each earlier one.</summary>
    public static JointNormal Of(int count, Func<int, int, Expr> correlation) =>
        new([.. Enumerable.Repeat((Expr)0, count)], Triangular(count, (i, j) => i == j ? 1 : correlation(i, j)));

    public Expr Covariance(int i, int j) => Covariances[Math.Max(i, j)][Math.Min(i, j)];

    /// <summary>After one more value, of an error that was divided by a deviation with a given log.</summary>
    public JointNormal At(int error, Expr value, Expr logDeviation)
    {
        var (surprise, variance) = (value - Means[error], Covariance(error, error));
        Expr[] slopes = [.. Means.Select((_, i) => Covariance(i, error) / variance)];
        return this with
        {
            Means = [.. Means.Select((mean, i) => mean + slopes[i] * surprise)],
            Covariances = Triangular(Means.Length, (i, j) => Covariance(i, j) - slopes[i] * Covariance(j, error)),
            LogDensity =
                LogDensity
                - surprise * surprise * (0.5 / variance)
                - (Log(variance) / 2 + logDeviation + Special.LogSqrtTwoPi),
        };
    }

    /// <summary>After one more interval.</summary>
    public JointNormal Within(int error, Stretch stretch) =>
        this with
        {
            Stretches = [.. Stretches, (error, stretch)],
        };

    /// <summary>The probability that an error lies in an interval, given all that is seen.</summary>
    public Expr ProbabilityOf(int error, Stretch stretch) =>
        Exp(Within(error, stretch).LogProbability - LogProbability);

    /// <summary>An error's mean given all that is seen. The intervals' part is the slope of their log probability as the means move with that error.</summary>
    public Expr MeanOf(int error)
    {
        var step = Parameter("(step)");
        var moved = this with { Means = [.. Means.Select((mean, i) => mean + step * Covariance(i, error))] };
        return Means[error] + moved.LogProbability.Derivative(step).Rewrite(node => node == step ? 0 : node);
    }

    private static Expr[][] Triangular(int count, Func<int, int, Expr> entry) =>
        [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, i + 1).Select(j => entry(i, j)).ToArray())];

    /// <summary>An interval mostly above the mean is mirrored, since the distribution function has its digits on the left.</summary>
    private Side SideOf(int error, Stretch stretch)
    {
        var unit = 1 / Sqrt(Covariance(error, error));
        var (low, high) = ((stretch.Low - Means[error]) * unit, (stretch.High - Means[error]) * unit);
        var isClosed = stretch.HasLow * stretch.HasHigh;
        var isMirrored = stretch.IsHalfLine ? stretch.HasLow : If(isClosed, low + high > 0, stretch.HasLow);
        var sign = 1 - 2 * isMirrored;
        return stretch.IsHalfLine
            ? new(sign * unit, sign * high, null, 0)
            : new(
                sign * unit,
                If(isMirrored, -low, high),
                If(isClosed, If(isMirrored, -high, low), Missing.Value),
                isClosed
            );
    }

    /// <summary>An error times <c>Scale</c> has variance one, is at most <c>Near</c> and, where the side is closed, is above <c>Far</c>.</summary>
    private sealed record Side(Expr Scale, Expr Near, Expr? Far, Expr IsClosed);
}
