namespace PureEcon.Durations;

/// <summary>
/// Fine and Gray's proportional subhazards: a model of the cumulative incidence of failure where other events may come
/// first. Its variance is robust unless it is clustered or resampled.
/// </summary>
public sealed record FineGray : PartialLikelihoodModel
{
    /// <summary>A model of spells that end in a failure, in a competing event, or by censoring.</summary>
    public FineGray(Spells Spells, Terms Regressors, Expr Competing)
        : base(Spells, Regressors) => this.Competing = Competing;

    /// <summary>Holds where a record ends in a competing event.</summary>
    public Expr Competing { get; init; }

    internal override string Title => "Fine-Gray competing-risks regression";

    internal override Vce EffectiveVce => BySubject(Vce == Vce.Conventional ? Vce.Robust : Vce);

    internal override CoxSettings Settings => new() { Competing = Spells.Observed(Competing) };

    private protected override Fin<Unit> Validate() =>
        Check.That(
            Vce != Vce.OuterProduct,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    "The Fine-Gray objective is no likelihood, so the outer product of its scores is no variance.",
                    "Use a robust, clustered or resampled variance."
                )
        );
}
