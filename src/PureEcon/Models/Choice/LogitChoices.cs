namespace PureEcon.Choice;

/// <summary>McFadden's conditional logit. A chooser may choose several alternatives. The default base is the most chosen.</summary>
public sealed record ConditionalLogit(string Outcome, Terms Regressors, ChoiceSets Sets)
    : AlternativesModel(Outcome, Regressors, Sets)
{
    internal override string Title => "Conditional logit";

    private protected override ChoiceResponse Response => ChoiceResponse.Several;

    private protected override int DefaultBase(Branches branches) => MostChosen(branches);
}

/// <summary>A logit of rankings. A larger outcome is preferred, and zero marks the unranked, which come last.</summary>
public sealed record RankOrderedLogit(string Outcome, Terms Regressors, ChoiceSets Sets)
    : AlternativesModel(Outcome, Regressors, Sets)
{
    /// <summary>Whether a smaller outcome is preferred, as when 1 is the first choice.</summary>
    public bool LowerIsBetter { get; init; }

    internal override string Title => "Rank-ordered logit";

    private protected override ChoiceResponse Response => new(IsRanking: true, LogitLaw.LargestTie, LowerIsBetter);
}

/// <summary>
/// A logit with an effect for each group, which conditioning on the group's number of successes removes (Chamberlain 1980).
/// It serves matched sets and panels alike.
/// </summary>
public sealed record FixedEffectsLogit(string Outcome, Terms Regressors) : ChoiceModel(Outcome, Regressors)
{
    /// <summary>The variable that names the groups; null for the declared panels.</summary>
    public string? Group { get; init; }

    internal override string Title => "Conditional fixed-effects logit";

    internal override bool RemovesEffects => true;

    internal override bool KeepsPartialSets => true;

    private protected override ChoiceResponse Response => ChoiceResponse.Several;

    private protected override Fin<ChoiceKeys> KeysIn(Dataset data) =>
        (Group ?? data.Panel.MatchUnsafe(key => key.Id, () => null)) is { } name
            ? new ChoiceKeys(name, null, null)
            : new PanelNotDeclared(Title, "a Group, or a panel variable");
}
