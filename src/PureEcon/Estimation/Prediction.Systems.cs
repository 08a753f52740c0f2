namespace PureEcon;

/// <summary>Which errors of a recursive system a prediction of its outcome conditions on.</summary>
public enum KnownErrors
{
    /// <summary>
    /// Those of the endogenous regressors and the treatment, as the row shows them. They stay as they are when margins set
    /// variables, so that the average is the average structural function (asf).
    /// </summary>
    Observed,

    /// <summary>The same without the treatment's, as for a potential outcome.</summary>
    BeforeTreatment,

    /// <summary>Those that the variables imply after margins have set them. This is a conditional mean, and its slopes are not causal (noasf).</summary>
    Implied,

    /// <summary>None: the mean if the regressors were set from outside (fixedasf).</summary>
    None,
}

/// <summary>How a prediction of a recursive system departs from the usual one.</summary>
internal sealed record SystemSetting(Prediction Kind, KnownErrors? Errors, double? Treatment, double? Control);

// The predictions of recursive systems with jointly normal errors.
public sealed partial record Prediction
{
    /// <summary>This mean or probability, conditional on other errors than the usual ones.</summary>
    public Prediction Knowing(KnownErrors errors) => Under(SettingOrUsual with { Errors = errors });

    /// <summary>This mean or probability for the potential outcome under a level of the treatment (pomean).</summary>
    public Prediction UnderTreatment(double level) =>
        Under(SettingOrUsual with { Treatment = level, Control = null });

    /// <summary>Its difference between two levels of the treatment (te). Knowing the observed errors, it is the effect on those treated as the row was (tet).</summary>
    public Prediction TreatmentEffect(double level, double control) =>
        Under(SettingOrUsual with { Treatment = level, Control = control });

    internal SystemSetting? Setting { get; private init; }

    internal SystemSetting SettingOrUsual => Setting ?? new(this, null, null, null);

    private static Prediction Under(SystemSetting setting) =>
        new(
            $"{setting.Kind}"
                + (setting.Treatment is { } level ? Invariant($" under treatment {level}") : "")
                + (setting.Control is { } control ? Invariant($" against {control}") : "")
                + (setting.Errors is { } errors ? $" knowing errors {errors}" : ""),
            setting.Kind.IsResponse
        )
        {
            Setting = setting,
        };
}
