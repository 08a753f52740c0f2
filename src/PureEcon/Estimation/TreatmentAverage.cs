namespace PureEcon;

/// <summary>What an estimator of treatment effects averages.</summary>
public enum TreatmentAverage
{
    /// <summary>Each level's effect against the control, over everyone (ATE).</summary>
    Effect,

    /// <summary>The same over those who were treated, by default with the first level above the control (ATET).</summary>
    EffectOnTreated,

    /// <summary>Each level's potential outcome, over everyone.</summary>
    PotentialOutcome,
}
