namespace PureEcon;

/// <summary>The equations of a probit or tobit with endogenous regressors. Every estimator's system starts with <see cref="Common"/>.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Family">How it is seen, given the mean of a latent normal variable and, unless that is one, its deviation.</param>
/// <param name="Main">Its equation, with the endogenous regressors first.</param>
/// <param name="Stages">The first stage of each of those.</param>
internal sealed record EndogenousEquations(VariableNode Outcome, Family Family, Equation Main, Equation[] Stages)
{
    /// <summary>The standard deviation of the outcome's error, on the scale of a control function.</summary>
    public static Equation Scale { get; } = new("sigma_u", Terms.None);

    /// <summary>The number of endogenous regressors.</summary>
    public int Count => Stages.Length;

    public Expr[] Endogenous => [.. Stages.Select(stage => Expr.Variable(stage.Name))];

    /// <summary>The coefficients of the first-stage residuals in a control function.</summary>
    public Equation[] Controls => [.. Stages.Select(stage => new Equation($"c_{stage.Name}", Terms.None))];

    /// <summary>Whether the outcome shows the scale of its error, as a binary one does not.</summary>
    public bool HasScale => Family.Ancillaries.Count > 0;

    /// <summary>The log of the error's standard deviation given the first stages, if the outcome shows it.</summary>
    public Equation[] ConditionalScale => HasScale ? [new("lnsigma_e", Terms.None)] : [];

    public Equation[] Common => [Main, .. Stages, .. Controls, .. ConditionalScale];

    /// <summary>The outcome's log density, given the mean and the log deviation of the latent variable.</summary>
    public Expr LogDensity(Expr mean, Expr logDeviation) =>
        Family.LogDensity(
            Outcome,
            new(HasScale || logDeviation == 0 ? mean : mean * Expr.Exp(-logDeviation), _ => logDeviation)
        );

    /// <summary>Where an endogenous regressor's coefficient is among the working parameters.</summary>
    public int PositionOf(int endogenous) => Main.Constant ? 1 + endogenous : endogenous;

    public Fin<OutcomeSurvey> Survey(Sample sample, Binder binder) =>
        OutcomeSurvey.Of(Family, Outcome, Main.Offset, sample, binder);

    public static Fin<EndogenousEquations> Of<TFit>(
        EndogenousRegressorModel<TFit> model,
        VariableNode outcome,
        Family family,
        Dataset data
    )
        where TFit : EndogenousRegressorFit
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
                        "Name one, or fit the model that takes no instruments."
                    )
            )
            from columns in data.Resolve(model.Endogenous)
            from names in columns.Each(column => column.Numeric("an endogenous regressor").Map(_ => column.Name))
            from __ in CheckStageNames(model.FirstStages, names)
            let stages = Array.ConvertAll(names, StageOf)
            from ___ in stages.Index().Each(each => CheckRecursive(each.Item, names[each.Index..], data))
            select new EndogenousEquations(outcome, family, main, stages);
    }

    /// <summary>Binds the common equations and an estimator's own parameters to one sample.</summary>
    public Fin<IndexSystem> Bind(Model model, Binder binder, Equation[] parameters, Execution execution) =>
        IndexSystem
            .Build(model, binder, [.. Common, .. parameters], Outcome, [LogDensity(new SlotNode(0), 0)], execution)
            .Bind(system => HasScale ? InOutcomeUnits(system, binder) : system);

    private Fin<IndexSystem> InOutcomeUnits(IndexSystem system, Binder binder) =>
        from survey in Survey(system.Sample, binder)
        select system with
        {
            Indexes =
            [
                .. system.Indexes.Select(index =>
                    index.Equation == Main || Controls.Contains(index.Equation)
                        ? index.InUnitsOf(survey.Moments)
                        : index
                ),
            ],
        };

    /// <summary>The Wald test that some of the lone parameters are zero.</summary>
    public static Option<TestResult> TestExogeneity(Estimates estimates, Equation[] parameters)
    {
        var labels = estimates.Labels.ToList();
        int[] positions = [.. parameters.Select(each => labels.IndexOf(new(Label.Ancillary, each.Name)))];
        return estimates.Select(positions).TestZero("Wald test of exogeneity");
    }

    private static Fin<Unit> CheckStageNames(ValueList<Equation> given, string[] endogenous) =>
        given
            .CountBy(stage => stage.Name)
            .FirstOrDefault(each => each.Value > 1 || !endogenous.Contains(each.Key))
            .Key
            is { } stray
            ? new InvalidOption(
                nameof(EndogenousRegressorModel<>.FirstStages),
                $"The first stage '{stray}' is given twice, or is that of no endogenous regressor.",
                $"Choose among {Spelling.Quoted(endogenous)}."
            )
            : Check.Passed;

    /// <summary>A first stage that read its own regressor, or a later one, would make the system simultaneous.</summary>
    private static Fin<Unit> CheckRecursive(Equation stage, string[] unexplained, Dataset data) =>
        from terms in Design.Expand(stage.Regressors, data)
        let culprit = terms
            .Variables()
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
