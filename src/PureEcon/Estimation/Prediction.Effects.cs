namespace PureEcon;

/// <summary>The values that random effects take in a prediction. A prediction that names none averages over their distribution.</summary>
public enum EffectsAt
{
    /// <summary>Zero.</summary>
    Zero,

    /// <summary>Their means given the group's outcomes: the empirical Bayes predictions.</summary>
    PosteriorMean,

    /// <summary>Their modes given the group's outcomes.</summary>
    PosteriorMode,
}

// The predictions of models with random effects or latent variables.
public sealed partial record Prediction
{
    /// <summary>The expected outcome where the group's effect is zero (pu0, nu0).</summary>
    public static Prediction MeanAtZeroEffect => Mean.Given(EffectsAt.Zero);

    /// <summary>The expected outcome at the estimated fixed effects. They have no variance, so it has no margins.</summary>
    public static Prediction MeanWithEffects { get; } = new(nameof(MeanWithEffects));

    /// <summary>A random effect or latent variable, by its name in the fit, such as <c>_cons[id]</c> (reffects).</summary>
    public static Prediction RandomEffect(string name, EffectsAt effects = EffectsAt.PosteriorMean) =>
        new($"{nameof(RandomEffect)}({name}, {effects})") { Effect = (name, false), Effects = effects };

    /// <summary>Its posterior standard deviation, with the estimates taken as known (reses).</summary>
    public static Prediction RandomEffectError(string name, EffectsAt effects = EffectsAt.PosteriorMean) =>
        new($"{nameof(RandomEffectError)}({name}, {effects})") { Effect = (name, true), Effects = effects };

    /// <summary>This prediction with the random effects at some values.</summary>
    public Prediction Given(EffectsAt effects) =>
        new($"{Inner ?? this} at {effects} effects", effects == EffectsAt.Zero && (Inner ?? this).IsResponse)
        {
            Inner = Inner ?? this,
            Effects = effects,
        };

    /// <summary>This prediction of one of a model's several outcomes. One that names none is for the first.</summary>
    public Prediction For(string outcome) =>
        Inner is { } inner
            ? inner.For(outcome).Given(Effects!.Value)
            : Placed(ClassNumber, outcome, IsOverPosterior);

    /// <summary>This prediction without the outcome that it names.</summary>
    internal Prediction Bare => MixedOutcome is null ? this : Unmixed!;

    internal Prediction? Inner { get; private init; }

    internal EffectsAt? Effects { get; private init; }

    internal (string Name, bool IsError)? Effect { get; private init; }
}
