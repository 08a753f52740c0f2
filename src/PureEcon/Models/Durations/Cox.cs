namespace PureEcon.Durations;

/// <summary>How a partial likelihood treats failures at the same time.</summary>
public enum Ties
{
    /// <summary>Each is compared with the whole risk set.</summary>
    Breslow,

    /// <summary>They leave the risk set in equal steps, which is less biased where ties are many.</summary>
    Efron,
}

/// <summary>Cox's proportional hazards. With no regressors it gives the baseline curves alone.</summary>
public sealed record Cox : PartialLikelihoodModel
{
    /// <summary>A Cox model of spells.</summary>
    public Cox(Spells Spells, Terms Regressors)
        : base(Spells, Regressors) { }

    /// <inheritdoc cref="Durations.Ties"/>
    public Ties Ties { get; init; }

    /// <summary>Variables whose combinations each have their own baseline hazard.</summary>
    public Terms Strata { get; init; } = Terms.None;

    /// <summary>A variable whose groups of records share a gamma frailty.</summary>
    public string? SharedBy { get; init; }

    /// <summary>Terms that enter times <see cref="TimeFunction"/>, in the equation <c>tvc</c>.</summary>
    public Terms TimeVarying { get; init; } = Terms.None;

    /// <summary>A function of the duration <c>_t</c>; by default that itself.</summary>
    public Expr TimeFunction { get; init; } = Spells.EndVariable;

    internal override string Title =>
        $"Cox regression{(SharedBy is null ? "" : " with a shared gamma frailty")} ({Ties} ties)";

    internal override WeightKind[] WeightsAllowed => SharedBy is null ? base.WeightsAllowed : [];

    internal override CoxSettings Settings =>
        new()
        {
            Ties = Ties,
            Strata = Strata,
            SharedBy = SharedBy,
            TimeVarying = TimeVarying,
            TimeFunction = TimeFunction,
        };

    private protected override Fin<Unit> Validate() =>
        !Enum.IsDefined(Ties)
            ? new InvalidOption(nameof(Ties), $"{Ties} is no method for ties.", "Choose Breslow or Efron.")
        : SharedBy is not null && Vce != Vce.Conventional
            ? new InvalidOption(
                nameof(SharedBy),
                $"A Cox model with a frailty shared by '{SharedBy}' has only the conventional variance.",
                "Use that, or cluster on the groups in place of the frailty."
            )
        : TimeFunction.Checked().Map(_ => Unit.Default);
}
