namespace PureEcon.Counts;

/// <summary>A count model that modifies a Poisson, a negative binomial or any other count family.</summary>
public abstract record ModifiedCountModel : CountModel
{
    private protected ModifiedCountModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>The family that is modified; by default the Poisson.</summary>
    public Family Family { get; init; } = new PoissonFamily();
}

/// <summary>Counts that are seen only between limits: Stata's <c>tpoisson</c> and <c>tnbreg</c>.</summary>
public sealed record TruncatedCount(string Outcome, Terms Regressors) : ModifiedCountModel(Outcome, Regressors)
{
    /// <summary>The largest count that is never seen; null for no lower limit.</summary>
    public Expr? Lower { get; init; } = 0;

    /// <summary>The smallest count above the seen ones; null for no upper limit.</summary>
    public Expr? Upper { get; init; }

    private protected override Family Distribution => new Truncated(Family) { Lower = Lower, Upper = Upper };
}

/// <summary>Counts at or beyond a limit are known only to be there: Stata's <c>cpoisson</c>.</summary>
public sealed record CensoredCount(string Outcome, Terms Regressors) : ModifiedCountModel(Outcome, Regressors)
{
    /// <summary>Counts at or below it are censored.</summary>
    public Expr? Lower { get; init; }

    /// <summary>Counts at or above it are censored.</summary>
    public Expr? Upper { get; init; }

    private protected override Family Distribution => new Censored(Family) { Lower = Lower, Upper = Upper };
}

/// <summary>A binary model of whether the count is positive, and a truncated model of how large it then is.</summary>
public sealed record HurdleCount(string Outcome, Terms Regressors) : ModifiedCountModel(Outcome, Regressors)
{
    /// <summary>The regressors of the equation <c>positive</c>; by default those of the count.</summary>
    public Terms? HurdleRegressors { get; init; }

    /// <inheritdoc cref="Hurdle.Link"/>
    public Link Link { get; init; } = Link.Logit;

    private protected override Family Distribution => new Hurdle(Family) { Link = Link };

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [new(Hurdle.Index, HurdleRegressors ?? Regressors)];
}

/// <summary>Counts with extra zeros from a binary model: Stata's <c>zip</c> and <c>zinb</c>.</summary>
/// <param name="Outcome">The count.</param>
/// <param name="Regressors">The regressors of its mean.</param>
/// <param name="InflationRegressors">Those of the probability of an extra zero, in the equation <c>inflate</c>.</param>
public sealed record ZeroInflatedCount(string Outcome, Terms Regressors, Terms InflationRegressors)
    : ModifiedCountModel(Outcome, Regressors)
{
    /// <inheritdoc cref="ZeroInflated.Link"/>
    public Link Link { get; init; } = Link.Logit;

    /// <summary>A term of the inflation's index whose coefficient is held at one.</summary>
    public Expr? InflationOffset { get; init; }

    private protected override Family Distribution => new ZeroInflated(Family) { Link = Link };

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [new(ZeroInflated.Index, InflationRegressors) { Offset = InflationOffset }];
}
