namespace PureEcon.Durations;

/// <summary>A regression model of spells. Robust and resampled variances take a subject's records together.</summary>
public abstract record DurationModel<TFit> : Model<TFit>
    where TFit : DurationFit
{
    private protected DurationModel(Spells spells, Terms regressors) => (Spells, Regressors) = (spells, regressors);

    /// <inheritdoc cref="Durations.Spells"/>
    public Spells Spells { get; init; }

    /// <summary>The regressors. Each record has its own values, which hold throughout it.</summary>
    public Terms Regressors { get; init; }

    /// <summary>A term of the index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <summary>Linear equations that the coefficients must satisfy, such as <c>"a + b = 1"</c>.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    internal override Vce EffectiveVce => BySubject(base.EffectiveVce);

    /// <summary>The variable whose records are one independent unit, if the sample does not group them already.</summary>
    private protected virtual string? Units => Spells.Subject;

    private protected Vce BySubject(Vce vce) =>
        (vce, Units) switch
        {
            (Vce.Clustered { Names.Count: 0 }, { } subject) => Vce.Cluster(subject),
            (Vce.Bootstrapped { ClusterName: null } bootstrap, var subject) => bootstrap with
            {
                ClusterName = subject,
            },
            (Vce.Jackknifed { ClusterName: null }, var subject) => Vce.Jackknife(subject),
            _ => vce,
        };
}
