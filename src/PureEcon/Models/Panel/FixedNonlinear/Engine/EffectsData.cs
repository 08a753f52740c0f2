namespace PureEcon.Panel;

/// <summary>Which effects a model has, and what kind of outcome.</summary>
/// <param name="IsPanel">Whether panels are the independent units.</param>
/// <param name="Absorbed">The factors with effects, other than the panel.</param>
internal sealed record EffectsLayout(bool IsPanel, string[] Absorbed)
{
    public bool HasPanelEffects { get; init; } = IsPanel;

    /// <summary>Whether the outcome is a success unless it is zero. Otherwise it is a count.</summary>
    public bool IsBinary { get; init; }

    /// <summary>Whether the outcome's lag enters, so that each spell of consecutive periods stands alone.</summary>
    public bool IsDynamic { get; init; }

    public VariableNode[] OutcomesNeeded(VariableNode outcome) =>
        IsDynamic ? [outcome, outcome.Lagged(1)] : [outcome];

    /// <summary>The panels come first. A panel that a resample repeats is two levels.</summary>
    public Grouping[] Factors(Sample sample) =>
        [
            .. HasPanelEffects ? [Grouping.OfRuns(Runs(sample))] : Array.Empty<Grouping>(),
            .. Absorption.Factors(sample, Absorbed),
        ];

    public string[] Names(Sample sample) => HasPanelEffects ? [sample.PanelId!.Name, .. Absorbed] : Absorbed;

    /// <summary>Where each panel starts, or each spell of a dynamic model.</summary>
    public int[] Runs(Sample sample)
    {
        if (!IsDynamic)
            return sample.PanelStarts;
        var key = (PanelKey)sample.Data.Panel;
        var times = sample.Rows.Gather(sample.Data[key.Time!].Values);
        return
        [
            .. sample
                .PanelStarts.Union(
                    Enumerable.Range(1, times.Length - 1).Where(i => times[i] - times[i - 1] != key.Delta)
                )
                .Order(),
        ];
    }
}

/// <summary>A fixed-effects model's data.</summary>
/// <param name="Frame">The informative rows, with the outcome raw and after it any offset.</param>
/// <param name="Offered">The complete rows, before any were left out for want of information.</param>
/// <param name="Screen">What left them out.</param>
/// <param name="Equation">The index's name and offset.</param>
internal sealed record EffectsData(Frame Frame, Sample Offered, InformativeRows Screen, Equation Equation)
{
    public UninformativeData DroppedFrom(Sample used) =>
        new(Offered.Panels - used.Panels, Offered.Count - used.Count);
}

/// <summary>A solved fixed-effects model.</summary>
internal interface IEffectsSolved : ISolved
{
    EffectsDesign Design { get; }
}
