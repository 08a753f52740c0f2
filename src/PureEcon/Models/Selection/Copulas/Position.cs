using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>Where a value lies in its distribution, in forms that keep their digits in both tails.</summary>
/// <param name="LogBelow">The log probability of at most that value.</param>
/// <param name="LogAbove">The log probability of more.</param>
/// <param name="Score">The value at which a standard normal variable has those probabilities.</param>
internal sealed record Position(Expr LogBelow, Expr LogAbove, Expr Score)
{
    public Expr Below => Exp(LogBelow);

    public Expr Above => Exp(LogAbove);

    public static Position Normal(Expr score) => new(LogNormalCdf(score), LogNormalCdf(-score), score);

    public static Position Of(Expr logBelow, Expr logAbove) =>
        logBelow is CallNode call && call.Operation == Operations.LogNormalCdf
            ? Normal(call[0])
            : new(
                logBelow,
                logAbove,
                If(logBelow < logAbove, 1, -1)
                    * Function("invnormal", Exp(If(logBelow < logAbove, logBelow, logAbove)))
            );

    /// <summary>The threshold that a binary outcome's error must pass for a success.</summary>
    public static Position Threshold(Link link, Expr index) => Of(link.LogComplement(index), link.LogMean(index));

    public Expr LogSide(bool above) => above ? LogAbove : LogBelow;
}
