namespace PureEcon.Binary;

/// <summary>The equations of a probit with endogenous regressors. Every estimator's system starts with <see cref="Common"/>.</summary>
/// <param name="Outcome">The binary outcome.</param>
/// <param name="Main">Its equation, with the endogenous regressors first.</param>
/// <param name="Stages">The first stage of each of those.</param>
internal sealed record ProbitEquations(VariableNode Outcome, Equation Main, Equation[] Stages)
{
    /// <summary>The standard deviation of the outcome's error, where that of its part given the first stages is one.</summary>
    public static Equation Scale { get; } = new("sigma_u", Terms.None);

    /// <summary>The number of endogenous regressors.</summary>
    public int Count => Stages.Length;

    public Expr[] Endogenous => [.. Stages.Select(stage => Expr.Variable(stage.Name))];

    /// <summary>The coefficients of the first-stage residuals in a control function.</summary>
    public Equation[] Controls => [.. Stages.Select(stage => new Equation($"c_{stage.Name}", Terms.None))];

    public Equation[] Common => [Main, .. Stages, .. Controls];

    /// <summary>Where an endogenous regressor's coefficient is among the working parameters.</summary>
    public int PositionOf(int endogenous) => Main.Constant ? 1 + endogenous : endogenous;

    public Fin<OutcomeSurvey> Survey(Sample sample, Binder binder) =>
        OutcomeSurvey.Of(new BernoulliFamily(Link.Probit), Outcome, Main.Offset, sample, binder);

    public static Fin<ProbitEquations> Of(InstrumentalProbit model, VariableNode outcome, Dataset data)
    {
        Equation StageOf(string name) =>
            model.FirstStages.FirstOrDefault(stage => stage.Name == name)
            ?? new(name, model.Regressors + model.Instruments) { Constant = model.Constant };
        var main = new Equation($"{outcome}", model.Endogenous + model.Regressors)
        {
            Constant = model.Constant,
            Offset = model.Offset,
        };
        return from _ in Check.That(
                !model.Endogenous.IsEmpty,
                () =>
                    new InvalidOption(
                        nameof(Endogenous),
                        "No regressor is endogenous.",
                        "Name one, or fit a probit."
                    )
            )
            from columns in data.Resolve(model.Endogenous)
            from names in columns.Each(column => column.Numeric("an endogenous regressor").Map(_ => column.Name))
            from __ in CheckStageNames(model.FirstStages, names)
            let stages = Array.ConvertAll(names, StageOf)
            from ___ in stages.Index().Each(each => CheckRecursive(each.Item, names[each.Index..], data))
            select new ProbitEquations(outcome, main, stages);
    }

    /// <summary>Binds the common equations and an estimator's own parameters to one sample.</summary>
    public Fin<IndexSystem> Bind(Model model, Binder binder, Equation[] parameters, Execution execution) =>
        IndexSystem.Build(model, binder, [.. Common, .. parameters], Outcome, [], execution);

    private static Fin<Unit> CheckStageNames(ValueList<Equation> given, string[] endogenous) =>
        given
            .CountBy(stage => stage.Name)
            .FirstOrDefault(each => each.Value > 1 || !endogenous.Contains(each.Key))
            .Key
            is { } stray
            ? new InvalidOption(
                nameof(InstrumentalProbit.FirstStages),
                $"The first stage '{stray}' is given twice, or is that of no endogenous regressor.",
                $"Choose among {Spelling.Quoted(endogenous)}."
            )
            : Check.Passed;

    /// <summary>A first stage that read its own regressor, or a later one, would make the system simultaneous.</summary>
    private static Fin<Unit> CheckRecursive(Equation stage, string[] unexplained, Dataset data) =>
        from terms in Design.Expand(stage.Regressors, data)
        let culprit = terms
            .SelectMany(term => term.Parts)
            .Select(part => part.Variable)
            .FirstOrDefault(variable => variable.Shift.IsNone && unexplained.Contains(variable.Name))
        from _ in Check.That(
            culprit is null,
            () =>
                new InvalidVariable(
                    $"{culprit}",
                    $"'{culprit}' is endogenous, and also explains '{stage.Name}' as an exogenous regressor or an instrument.",
                    "Give it one role. A first stage of its own may use only the endogenous regressors listed before it."
                )
        )
        from __ in Check.That(
            terms.Length > 0,
            () =>
                new InsufficientData(
                    $"The model is underidentified: nothing explains '{stage.Name}'.",
                    "Add instruments."
                )
        )
        select Unit.Default;
}
