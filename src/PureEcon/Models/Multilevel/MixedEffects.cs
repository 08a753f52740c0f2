namespace PureEcon;

/// <summary>
/// A likelihood model with normal random effects added to its indexes, which adaptive quadrature integrates out. The condition,
/// weights and variance are this model's. Weights must be constant within the outermost groups, which are the independent units.
/// </summary>
public abstract record RandomEffectsModel : Model<MixedEffectsFit>
{
    private protected RandomEffectsModel(Model pooled) => Pooled = pooled;

    /// <summary>The model given the effects: a family's, or any other likelihood of linear indexes.</summary>
    public Model Pooled { get; init; }

    /// <inheritdoc cref="PureEcon.Quadrature"/>
    public Quadrature Quadrature { get; init; } = new();

    /// <summary>Linear equations that the coefficients must satisfy, besides those of <see cref="Pooled"/>.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <summary>How the likelihood is maximized. Coefficients that are given no start keep the usual one, and with no iterations the start is the result.</summary>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    internal abstract int UsualPoints { get; }

    /// <summary>Regressors whose means in the outermost groups join the main index.</summary>
    private protected virtual Terms Means => Terms.None;

    private protected abstract Fin<ValueList<RandomTerms>> TermsIn(Dataset data);

    private protected sealed override Fin<MixedEffectsFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from random in TermsIn(data)
        from pooled in FitPooled(random, data, execution)
        from fit in new MixedEstimator(this, pooled, new(data)).Fit(random, Means)
        select fit;

    /// <summary>The pooled fit settles the sample, the regressors and the starts.</summary>
    private Fin<LikelihoodFit> FitPooled(ValueList<RandomTerms> random, Dataset data, Execution execution)
    {
        if (Pooled.Weights is not null || Pooled.Vce != Vce.Conventional)
            return new InvalidOption(
                nameof(Pooled),
                "The pooled model has weights or a variance of its own.",
                "Give them to the model with the random effects."
            );
        var named = random
            .Select(terms => terms.Group)
            .Concat(Vce.VariablesIn(data))
            .Select(name => new VariableNode(name, default));
        return from slopes in random
                .Select(terms => terms.Slopes)
                .Append(Means)
                .Each(terms => Design.Expand(terms, data))
            let model = Pooled with
            {
                Where = Where is null || Pooled.Where is null ? Where ?? Pooled.Where : Where & Pooled.Where,
                Weights = Weights,
                AlsoNeeds =
                [
                    .. named,
                    .. slopes
                        .SelectMany(terms => terms)
                        .SelectMany(term => term.Parts)
                        .Select(part => part.Variable),
                ],
            }
            from fit in model.Estimate(data, execution)
            from likelihood in fit is LikelihoodFit { Indexed: not null } own
            && own.FittedFamily?.DispersionTerm(0, new(0, _ => 0)) is null
                ? Fin<LikelihoodFit>.Succ(own)
                : new InvalidOption(
                    nameof(Pooled),
                    $"{Pooled.Title} is no full likelihood of single rows, so it cannot take random effects.",
                    "Use FamilyRegression with a family that estimates its own dispersion, such as NormalFamily."
                )
            select likelihood;
    }
}

/// <summary>Random intercepts and slopes at nested levels, listed from the outermost in. Quadrature has 7 points by default.</summary>
public sealed record MixedEffects(Model Pooled, ValueList<RandomTerms> Random) : RandomEffectsModel(Pooled)
{
    internal override string Title => $"{Pooled.Title} with mixed effects";

    internal override int UsualPoints => 7;

    private protected override Fin<ValueList<RandomTerms>> TermsIn(Dataset data) =>
        Random.Count > 0
        && Random.All(terms => Enum.IsDefined(terms.Covariance))
        && Random
            .Where((terms, i) => i == 0 || terms.Group != Random[i - 1].Group)
            .CountBy(terms => terms.Group)
            .All(level => level.Value == 1)
            ? Random
            : new InvalidOption(
                nameof(Random),
                "The model needs at least one level, and the blocks of a level must stand together.",
                "List the levels from the outermost in."
            );
}

/// <summary>A random intercept for each panel. Quadrature has 12 points by default.</summary>
public sealed record RandomIntercept(Model Pooled) : RandomEffectsModel(Pooled)
{
    /// <summary>The variable that names the panels; null for the declared one.</summary>
    public string? Group { get; init; }

    /// <summary>Regressors with which the intercept may be correlated. Their panel means are added, under the equation <c>means</c> (Mundlak 1978).</summary>
    public Terms CorrelatedWith { get; init; } = Terms.None;

    internal override string Title => $"{Pooled.Title} with random effects";

    internal override int UsualPoints => 12;

    private protected override Terms Means => CorrelatedWith;

    private protected override Fin<ValueList<RandomTerms>> TermsIn(Dataset data) =>
        (Group ?? data.Panel.MatchUnsafe(key => key.Id, () => null)) is { } name
            ? ValueList.Create(new RandomTerms(name))
            : new PanelNotDeclared(Title, "a Group, or a panel variable");
}
