namespace PureEcon.Panel;

/// <summary>A panel of counts whose random effect integrates out exactly.</summary>
public abstract record CountEffectsModel : ClosedFormPanelModel<CountEffectsFit>
{
    private protected CountEffectsModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <inheritdoc cref="Counts.CountModel.Exposure"/>
    public Expr? Exposure { get; init; }

    private protected sealed override Expr? MainOffset => Counts.CountModel.WithExposure(Offset, Exposure);

    private protected sealed override Fin<CountEffectsFit> Describe(ClosedFormSolved solved) =>
        CountEffectsFit.Of(solved);
}

/// <summary>Poisson counts whose means share, within a panel, a gamma factor of mean one: Stata's <c>xtpoisson, re</c>.</summary>
public sealed record GammaEffectsPoisson(string Outcome, Terms Regressors) : CountEffectsModel(Outcome, Regressors)
{
    internal override string Title => "Poisson regression with gamma random effects";

    private protected override Fin<ClosedFormFamily> FamilyOn(Sample sample) => new GammaEffectFamily();
}

/// <summary>Negative binomial counts whose dispersion δ varies by panel, with 1 / (1 + δ) a beta variable: Stata's <c>xtnbreg, re</c>.</summary>
public sealed record BetaEffectsNegativeBinomial(string Outcome, Terms Regressors)
    : CountEffectsModel(Outcome, Regressors)
{
    internal override string Title => "Negative binomial regression with beta random effects";

    private protected override Fin<ClosedFormFamily> FamilyOn(Sample sample) => new BetaEffectFamily();
}

/// <summary>A fitted <see cref="CountEffectsModel"/>. Its means and probabilities average over the effect.</summary>
public sealed record CountEffectsFit : ClosedFormPanelFit
{
    private readonly Expr effect;

    private CountEffectsFit(ClosedFormSolved solved, Expr effect)
        : base(solved, [.. solved.Family.Ancillaries.Select(NaturalScale)])
    {
        this.effect = effect;
        var pooledAlready = Notes.Any(IsPooledLimit);
        EffectsTest = PooledLogLikelihood
            .Filter(_ => Variance.Vce.IsModelBased)
            .Map(pooled =>
                TestResult.ChiBarSquared(
                    "Likelihood-ratio test against the pooled model",
                    pooledAlready ? 0 : Math.Max(0, 2 * (LogLikelihood - pooled))
                )
            );
        Notes = [.. Notes.Select(Reworded)];
    }

    /// <summary>The likelihood-ratio test that the effect has no variance; absent under constraints, or a robust or resampled variance.</summary>
    public Option<TestResult> EffectsTest { get; }

    internal override Family FittedFamily => Distribution;

    private protected override IEnumerable<Figure> FooterFigures =>
        EffectsTest.AsEnumerable().SelectMany(test => test.Figures("Against pooling"));

    internal static Fin<CountEffectsFit> Of(ClosedFormSolved solved) =>
        ByPanel(solved, "u", ((CountEffectFamily)solved.Family).LogExpectedEffect)
            .Map(effect => new CountEffectsFit(solved, effect));

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. base.Formulas(index),
            (Prediction.Rate, Distribution.Mean(IndexesAt(index).WithMain(index))),
            (Prediction.MeanAtZeroEffect, Expr.Exp(MainIndex(index))),
            (Prediction.Residual, OutcomeFormula - Distribution.Mean(IndexesAt(index))),
            (Prediction.PanelEffect, effect),
            (Prediction.LinearWithPanelEffect, MainIndex(index) + effect),
        ];

    private protected override Expr? FormulaOf(Prediction kind, Expr index) =>
        FamilyFit.Probability(Distribution, kind, IndexesAt(index)) ?? base.FormulaOf(kind, index);

    private static (Label, Expr) NaturalScale(AncillaryIndex index) =>
        (
            new Label("", index.Natural!.Value.Name, IntervalScale.Log),
            Expr.Exp(Expr.Parameter(Label.Ancillary + index.Name))
        );

    /// <summary>A variance that vanishes leaves the pooled likelihood, short of what the last step would have gained.</summary>
    private bool IsPooledLimit(Note note) =>
        note.Kind == NoteKind.Boundary
        && PooledLogLikelihood.Exists(pooled => Math.Abs(LogLikelihood - pooled) < 1e-4);

    private Note Reworded(Note note) =>
        IsPooledLimit(note)
            ? note with
            {
                Message =
                    $"The effect's variance is 0, the boundary of its range, so the fit is that of the pooled model. '{note.Subject}' is held at the value reached, and has no standard error.",
            }
            : note;
}
