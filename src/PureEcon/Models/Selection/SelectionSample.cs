namespace PureEcon.Selection;

/// <summary>The equations of a selection model on one sample: each regime's, the selection's, and then single parameters.</summary>
/// <param name="System">The equations.</param>
/// <param name="Regimes">The regimes, the selected one first.</param>
/// <param name="Surveys">What is known of each regime's outcome.</param>
/// <param name="Notes">What is doubtful.</param>
internal sealed record SelectionSample(IndexSystem System, Regime[] Regimes, OutcomeSurvey[] Surveys, Note[] Notes)
{
    public double SelectedObservations => System.Indexes[0].Frame.Sample.Observations;

    /// <summary>The selection's own likelihood.</summary>
    public OwnLikelihood Selection
    {
        get
        {
            var (rule, link) = (Regimes[0].Rule, Regimes[0].Family.Link);
            var share = (double)System.Indexes[0].Frame.Sample.Count / System.Sample.Count;
            return new(
                [(rule.Equation.Name, link.Index(share))],
                index => link.LogProbability(rule.Selects, index(rule.Equation.Name))
            );
        }
    }

    /// <summary>Binds the regimes as they are stated. <paramref name="parameters"/> names each one's single parameters.</summary>
    public static Fin<SelectionSample> Of(
        Model model,
        Regime[] stated,
        Func<Regime, IEnumerable<string>> parameters,
        Binder binder,
        Execution execution
    )
    {
        var rule = stated[0].Rule;
        Equation[] equations = [.. stated.Select(regime => regime.ScopedMain), rule.Equation];
        return from _ in stated.Each(regime => regime.Family.ValidateParts())
            from indexes in IndexSystem.Build(
                model,
                binder,
                equations,
                stated[0].Outcome,
                [rule.Indicator ?? (Expr)0],
                execution
            )
            from __ in CheckSomeUnselected(indexes, rule.Selects)
            let samples = Array.ConvertAll(indexes.Indexes, index => index.Frame.Sample)
            from regimes in stated.Index().Each(each => each.Item.OnSample(samples[each.Index], binder))
            from surveys in regimes.Index().Each(each => each.Item.Survey(samples[each.Index], binder))
            from system in WithParameters(indexes, regimes, [.. regimes.SelectMany(parameters)], binder)
            from unusual in rule.Indicator is { } indicator
                ? OutcomeSurvey
                    .Of(new BernoulliFamily(Link.Probit), indicator, null, system.Sample, binder)
                    .Map(survey => survey.Notes)
                : Array.Empty<Note>()
            select new SelectionSample(
                system,
                regimes,
                surveys,
                [.. surveys.SelectMany(survey => survey.Notes), .. unusual, .. NoteOnExclusion(system, regimes)]
            );
    }

    public static Figure[] Figures(double observations, double selected) =>
        [new("Selected", Cell.Count(selected)), new("Not selected", Cell.Count(observations - selected))];

    private static Fin<IndexSystem> WithParameters(
        IndexSystem system,
        Regime[] regimes,
        string[] names,
        Binder binder
    ) =>
        from _ in Check.That(
            regimes.Length == 1 || regimes.All(regime => regime.Family.Inner.OutcomeCategories is null),
            () =>
                new InvalidOption(
                    nameof(Family),
                    "A switching regression has no ordered outcomes.",
                    "Fit each regime as a selection model."
                )
        )
        from added in names.Each(name =>
            IndexSystem.Bind(new(name, Terms.None), [], binder, system.Sample, null, isAncillary: true)
        )
        let whole = system with
        {
            Indexes = [.. system.Indexes, .. added],
            MainEquations = regimes.Length,
        }
        from __ in CoupledLikelihood.CheckNames([.. whole.Indexes.Select(index => index.Equation)])
        from arranged in regimes[0].Family.Inner.Layout.Thresholds is { Count: > 0 } thresholds
            ? FamilyIndexes.WithThresholds(whole, thresholds, binder)
            : whole
        select arranged;

    public static Fin<Unit> CheckSomeUnselected(IndexSystem system, Expr selects) =>
        Check.That(
            system.Indexes[0].Frame.Sample.Count < system.Sample.Count,
            () =>
                new InsufficientData(
                    "Every complete row is selected, so there is no selection to model.",
                    $"Check {Spelling.Quoted(selects.Variables)} and that the other rows have the selection's regressors, or fit the outcome alone."
                )
        );

    /// <summary>With no variable that moves selection alone, only the shape of the distributions tells selection from the regressors' effects.</summary>
    public static IEnumerable<Note> NoteOnExclusion(LinearIndex outcome, LinearIndex selection)
    {
        static IEnumerable<string> Variables(LinearIndex index) =>
            index
                .Shape.Columns.SelectMany(column => column.Atoms)
                .Select(atom => $"{(atom as IndicatorNode)?.Source ?? atom}")
                .Concat(index.Equation.Offset?.Variables ?? []);
        if (!Variables(selection).Except(Variables(outcome)).Any())
            yield return new(
                NoteKind.Caution,
                selection.Equation.Name,
                $"There is no exclusion restriction: every variable of the selection is also in '{outcome.Equation.Name}'. The dependence is identified only by the assumed distributions."
            );
    }

    private static IEnumerable<Note> NoteOnExclusion(IndexSystem system, Regime[] regimes) =>
        regimes
            .Index()
            .Where(each => !each.Item.Family.IsIndependent)
            .SelectMany(each => NoteOnExclusion(system.Indexes[each.Index], system.Indexes[regimes.Length]));
}
