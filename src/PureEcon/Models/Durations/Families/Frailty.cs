using static PureEcon.Expr;

namespace PureEcon.Durations;

/// <summary>The distribution of a frailty, whose mean is one.</summary>
public enum FrailtyLaw
{
    /// <summary>Gamma.</summary>
    Gamma,

    /// <summary>Inverse Gaussian.</summary>
    InverseGaussian,
}

/// <summary>
/// The durations of a population in which an unobserved frailty multiplies each subject's hazard. It adds the ancillary index
/// <c>lntheta</c>, the log of the frailty's variance.
/// </summary>
public sealed record Frailty : DurationFamily
{
    internal const string Variance = "lntheta";

    /// <summary>Adds a frailty to a family, whose entry, failure and kind of density it takes over.</summary>
    public Frailty(DurationFamily Inner, FrailtyLaw Law = FrailtyLaw.Gamma) =>
        (this.Inner, this.Law, Entry, Failure, OfLogTime) = (
            Inner,
            Law,
            Inner.Entry,
            Inner.Failure,
            Inner.OfLogTime
        );

    /// <summary>The durations of a subject whose frailty is one.</summary>
    public DurationFamily Inner { get; init; }

    /// <inheritdoc cref="FrailtyLaw"/>
    public FrailtyLaw Law { get; init; }

    /// <inheritdoc/>
    public override string Name => $"{Inner.Name}, {(IsGamma ? "gamma" : "inverse-Gaussian")} frailty";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [.. Inner.Ancillaries, AncillaryIndex.LogOf("theta") with { Start = _ => -1 }];

    /// <inheritdoc/>
    public override DurationFamily Simpler =>
        Inner with
        {
            Entry = Entry,
            Failure = Failure,
            OfLogTime = OfLogTime,
        };

    internal override bool SimplerIsOnBoundary => true;

    private bool IsGamma => Law == FrailtyLaw.Gamma;

    /// <inheritdoc/>
    public override Expr LogHazard(Expr t, Indexes<Expr> at)
    {
        // The survivors' mean frailty falls as the frail ones leave.
        var spread = Exp(at[Variance]) * Inner.CumulativeHazard(t, at);
        return Inner.LogHazard(t, at) - (IsGamma ? Log1p(spread) : Log1p(2 * spread) / 2);
    }

    /// <inheritdoc/>
    public override Expr CumulativeHazard(Expr t, Indexes<Expr> at)
    {
        var (own, theta) = (Inner.CumulativeHazard(t, at), Exp(at[Variance]));
        return IsGamma ? Log1p(theta * own) / theta : 2 * own / (1 + Sqrt(1 + 2 * theta * own));
    }

    /// <inheritdoc/>
    public override Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at)
    {
        var spread = Exp(at[Variance]) * cumulativeHazard;
        return Inner.TimeAt(cumulativeHazard * (IsGamma ? Expm1(spread) / spread : 1 + spread / 2), at);
    }

    /// <inheritdoc/>
    public override double TimeAt(double cumulativeHazard, Indexes<double> at)
    {
        var spread = Math.Exp(at[Variance]) * cumulativeHazard;
        return Inner.TimeAt(cumulativeHazard * (IsGamma ? Special.Expm1(spread) / spread : 1 + spread / 2), at);
    }

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Inner.Start(outcome);

    internal override Fin<Unit> Validate() =>
        Inner is Frailty || !Enum.IsDefined(Law)
            ? new InvalidOption(
                nameof(Frailty),
                "A duration takes one frailty, which is gamma or inverse Gaussian.",
                "Give a family without one, and a member of FrailtyLaw."
            )
            : Inner.Validate();
}
