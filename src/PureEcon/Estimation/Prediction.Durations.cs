namespace PureEcon;

// The predictions of duration models. Those that depend on time are at the end of the row's record.
public sealed partial record Prediction
{
    /// <summary>The median duration of a spell with the row's regressors throughout (median time).</summary>
    public static Prediction MedianTime { get; } = new(nameof(MedianTime), isResponse: true);

    /// <summary>Its log (median lntime).</summary>
    public static Prediction MedianLogTime { get; } = new(nameof(MedianLogTime), isResponse: true);

    /// <summary>The expected log of the duration (mean lntime).</summary>
    public static Prediction MeanLogTime { get; } = new(nameof(MeanLogTime), isResponse: true);

    /// <summary>The hazard, or the subhazard, over that of a row whose regressors are zero (hr, shr).</summary>
    public static Prediction HazardRatio { get; } = new(nameof(HazardRatio), isResponse: true);

    /// <summary>The hazard (hazard).</summary>
    public static Prediction Hazard { get; } = new(nameof(Hazard), isResponse: true);

    /// <summary>The integral of the hazard from time zero.</summary>
    public static Prediction CumulativeHazard { get; } = new(nameof(CumulativeHazard), isResponse: true);

    /// <summary>The probability of lasting from time zero.</summary>
    public static Prediction Survival { get; } = new(nameof(Survival), isResponse: true);

    /// <summary>The probability of lasting from the record's start (surv).</summary>
    public static Prediction ConditionalSurvival { get; } = new(nameof(ConditionalSurvival), isResponse: true);

    /// <summary>The record's expected number of failures (csnell).</summary>
    public static Prediction CoxSnellResidual { get; } = new(nameof(CoxSnellResidual));

    /// <summary>Its failure less that expectation (mgale).</summary>
    public static Prediction MartingaleResidual { get; } = new(nameof(MartingaleResidual));

    /// <summary>At a failure, the probability of failing then where all regressors are zero (basehc).</summary>
    public static Prediction BaselineHazardContribution { get; } = new(nameof(BaselineHazardContribution));

    /// <summary>The survivor function where all regressors are zero (basesurv).</summary>
    public static Prediction BaselineSurvival { get; } = new(nameof(BaselineSurvival));

    /// <summary>The cumulative hazard, or subhazard, there (basechazard, basecshazard).</summary>
    public static Prediction BaselineCumulativeHazard { get; } = new(nameof(BaselineCumulativeHazard));

    /// <summary>The cumulative incidence there (basecif).</summary>
    public static Prediction BaselineIncidence { get; } = new(nameof(BaselineIncidence));

    /// <summary>The log of the frailty of the row's group (effects).</summary>
    public static Prediction LogFrailty { get; } = new(nameof(LogFrailty));

    /// <summary>The record's part of the partial likelihood's derivative in a coefficient (scores).</summary>
    public static Prediction ScoreResidual(string term) => new($"{nameof(ScoreResidual)}({term})");

    /// <summary>At a failure, a regressor less its mean among those at risk (schoenfeld).</summary>
    public static Prediction SchoenfeldResidual(string term) => new($"{nameof(SchoenfeldResidual)}({term})");

    /// <summary>That residual scaled so that its mean is the coefficient at that time (scaledsch).</summary>
    public static Prediction ScaledSchoenfeldResidual(string term) =>
        new($"{nameof(ScaledSchoenfeldResidual)}({term})");

    /// <summary>A prediction for a subject whose frailty is one, and not for the population (alpha1).</summary>
    public static Prediction AtUnitFrailty(Prediction kind) =>
        new($"{nameof(AtUnitFrailty)}({kind})", kind.IsResponse);

    /// <summary>A Cox-Snell, martingale, deviance or score residual of the whole subject, on its last record.</summary>
    public static Prediction OfSubject(Prediction residual) => new($"{nameof(OfSubject)}({residual})");
}
