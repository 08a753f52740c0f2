namespace PureEcon;

/// <summary>A family seen only between limits, each a number or a variable; null for no limit.</summary>
public abstract record LimitedFamily : ModifiedFamily
{
    private protected LimitedFamily(Family inner)
        : base(inner) { }

    /// <summary>The lower limit.</summary>
    public Expr? Lower { get; init; }

    /// <summary>The upper limit.</summary>
    public Expr? Upper { get; init; }

    /// <summary>The limits as numbers, for sampling. A limit that is a variable is missing.</summary>
    private protected (double Lower, double Upper) Bounds =>
        (ValueOf(Lower, double.NegativeInfinity), ValueOf(Upper, double.PositiveInfinity));

    internal override Fin<Unit> Validate() =>
        Bounds is var (lower, upper) && lower >= upper
            ? new InvalidOption(
                nameof(Lower),
                $"The lower limit {Lower} is not below the upper limit {Upper}.",
                "Correct the limits."
            )
            : base.Validate();

    private protected Expr LogAtMostLower(Indexes<Expr> at) =>
        Needed(Inner.LogCdf(Lower!, at), "distribution function");

    private protected Expr LogAtLeastUpper(Indexes<Expr> at) =>
        Needed(Inner.LogSurvival(BelowUpper, at), "distribution function");

    /// <summary>The log probability of an outcome strictly between the limits.</summary>
    private protected Expr LogInside(Indexes<Expr> at)
    {
        if (Upper is null)
            return Lower is null ? 0 : Needed(Inner.LogSurvival(Lower, at), "distribution function");
        if (Lower is not null && !Inner.Support.IsCount)
            return LogBetween(Lower, Upper, at);
        var below = Needed(Inner.LogCdf(BelowUpper, at), "distribution function");
        return Lower is null ? below : below + Expr.Log1MinusExp(LogAtMostLower(at) - below);
    }

    /// <summary>The expectation of the outcome times the indicator that it is strictly between the limits.</summary>
    private protected Expr MeanInside(Indexes<Expr> at) =>
        (Lower is null ? null : Inner.MeanAbove(Lower, Upper is null ? null : BelowUpper, at))
        ?? DifferenceOfPartialMeans(at);

    private Expr DifferenceOfPartialMeans(Indexes<Expr> at) =>
        (Upper is null ? Inner.Mean(at) : Needed(Inner.PartialMean(BelowUpper, at), "partial mean"))
        - (Lower is null ? 0 : Needed(Inner.PartialMean(Lower, at), "partial mean"));

    /// <summary>The largest outcome that is below the upper limit.</summary>
    private protected Expr BelowUpper => Inner.Support.IsCount ? Expr.Function("ceil", Upper!) - 1 : Upper!;

    private static double ValueOf(Expr? limit, double none) =>
        limit switch
        {
            null => none,
            ConstantNode constant => constant.Value,
            _ => limit.Evaluate().IfFail(Missing.Value),
        };
}
