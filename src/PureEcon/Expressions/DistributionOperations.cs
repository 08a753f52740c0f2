using static PureEcon.Expr;

namespace PureEcon;

/// <summary>The bivariate normal and Student's t distribution functions, with their derivatives.</summary>
internal static class DistributionOperations
{
    public static readonly Operation LogBivariateNormalCdf = new("lnbinormal", 3)
    {
        Kernel = BivariateNormal.LogCdf,
        Partial = (f, i) => Exp(LogBivariateSlope(f, i) - f),
    };

    public static readonly Operation BivariateNormalCdf = new("binormal", 3)
    {
        Kernel = (h, k, rho, result) =>
        {
            BivariateNormal.LogCdf(h, k, rho, result);
            foreach (ref var value in result)
                value = Math.Exp(value);
        },
        Partial = (f, i) => Exp(LogBivariateSlope(f, i)),
    };

    public static readonly Operation LogStudentCdf = new("lnt", 2)
    {
        Kernel = LogStudent,
        Partial = (f, i) =>
            i == 1
                ? Exp(LogStudentDensity(f[0], f[1]) - f)
                : new MalformedNode(
                    new NotApplicable(
                        "The t distribution function has no derivative in its degrees of freedom here.",
                        "Hold them fixed."
                    )
                ),
    };

    public static Operation[] All =>
        [
            LogBivariateNormalCdf,
            BivariateNormalCdf,
            LogStudentCdf,
            new("t", 2) { Expansion = f => Exp(LogStudentCdf.Of(f[0], f[1])) },
            new("ttail", 2) { Expansion = f => Exp(LogStudentCdf.Of(f[0], -f[1])) },
        ];

    public static Expr LogStudentDensity(Expr df, Expr t) =>
        LogRising(df / 2, 0.5) - Log(Math.PI * df) / 2 - (df + 1) / 2 * Log1p(t * t / df);

    /// <summary>In a limit, the slope is that variable's density times the other's conditional probability; in the correlation, the joint density.</summary>
    private static Expr LogBivariateSlope(CallNode call, int argument)
    {
        var (own, other, rho) = argument == 1 ? (call[1], call[0], call[2]) : (call[0], call[1], call[2]);
        var spread = Sqrt((1 - rho) * (1 + rho));
        var conditional = (other - rho * own) / spread;
        return Function("lnnormalden", own)
            + (argument < 2 ? LogNormalCdf(conditional) : Function("lnnormalden", conditional) - Log(spread));
    }

    private static void LogStudent(
        ReadOnlySpan<double> df,
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> _,
        Span<double> result
    )
    {
        var (known, remainders) = (double.NaN, 0.0);
        for (var i = 0; i < result.Length; i++)
        {
            if (!(df[i] > 0) || double.IsNaN(t[i]))
            {
                result[i] = Missing.Value;
                continue;
            }
            if (df[i] != known)
                (known, remainders) = (df[i], Incomplete.StirlingRemainders(df[i] / 2, 0.5));
            var ratio = t[i] * t[i] / known;
            var tail = Incomplete.Beta(known / 2, 0.5, 1 / (1 + ratio), ratio / (1 + ratio), remainders) / 2;
            result[i] = t[i] < 0 ? Math.Log(tail) : Special.Log1p(-tail);
        }
    }
}

public abstract partial record Expr
{
    /// <summary>The probability that two standard normal variables with a correlation are at most h and k.</summary>
    public static Expr BivariateNormalCdf(Expr h, Expr k, Expr correlation) =>
        DistributionOperations.BivariateNormalCdf.Of(h, k, correlation);

    /// <summary>The logarithm of <see cref="BivariateNormalCdf"/>, finite far into its tails.</summary>
    public static Expr LogBivariateNormalCdf(Expr h, Expr k, Expr correlation) =>
        DistributionOperations.LogBivariateNormalCdf.Of(h, k, correlation);
}
