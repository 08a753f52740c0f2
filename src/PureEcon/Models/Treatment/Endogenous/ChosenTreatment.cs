using PureEcon.Selection;

namespace PureEcon.Treatment;

/// <summary>An outcome's equation, the probit of a treatment that is among its regressors, and single parameters, on one sample.</summary>
/// <param name="System">The equations, in that order.</param>
/// <param name="Outcome">What is known of the outcome.</param>
/// <param name="Choice">The probit's own likelihood.</param>
/// <param name="Notes">What is doubtful.</param>
internal sealed record ChosenTreatment(
    IndexSystem System,
    OutcomeSurvey Outcome,
    OwnLikelihood Choice,
    Note[] Notes
)
{
    /// <summary>The outcome over both arms, with the treatment added to its regressors.</summary>
    public static Fin<Regime> RegimeOf(Family family, Equation main, SelectionRule rule) =>
        rule.Indicator is null
            ? new InvalidOption(
                nameof(Selection),
                "The treatment's equation names no variable.",
                "Give the treatment as its indicator."
            )
        : rule.Indicator == main.Outcome
            ? new InvalidVariable(
                main.Name,
                $"'{main.Name}' is both the outcome and the treatment.",
                "Name two variables."
            )
        : new Regime(
            new(family, Copula.Gaussian),
            rule,
            IsSelected: true,
            main with
            {
                Regressors = main.Regressors + $"i.({rule.Indicator})",
            },
            IsNormal: true
        )
        {
            SpansBothSides = true,
        };

    public static Fin<ChosenTreatment> Of(
        Model model,
        Regime whole,
        IEnumerable<string> parameters,
        Binder binder,
        Execution execution
    )
    {
        var (treatment, choice) = (whole.Rule.Indicator!, whole.Rule.Equation);
        Equation[] equations =
        [
            whole.Main,
            choice with
            {
                Outcome = treatment,
            },
            .. parameters.Select(name => new Equation(name, Terms.None)),
        ];
        return from _ in CoupledLikelihood.CheckNames(equations).Bind(_ => whole.Family.ValidateParts())
            from system in IndexSystem.Build(model, binder, equations, whole.Outcome, [treatment], execution)
            from arms in Arms.Of(treatment, system.Sample, binder, null, null)
            from __ in Check.That(
                arms.Levels is [0, 1],
                () =>
                    new InvalidVariable(
                        $"{treatment}",
                        $"The treatment '{treatment}' must be 0 or 1.",
                        "Recode it or, for ordered levels, use an extended regression."
                    )
            )
            from ___ in Check.That(
                system
                    .Indexes[1]
                    .Frame.Design.Columns.All(column =>
                        !column
                            .Formula.Leaves()
                            .Any(leaf => ((leaf as IndicatorNode)?.Source ?? leaf) == whole.Outcome)
                    ),
                () =>
                    new InvalidVariable(
                        whole.Main.Name,
                        $"The outcome '{whole.Outcome}' follows the treatment, and cannot also be a regressor of it.",
                        "Take it out of the treatment's equation."
                    )
            )
            from outcome in whole.Survey(system.Sample, binder)
            from treated in OutcomeSurvey.Of(
                new BernoulliFamily(Link.Probit),
                treatment,
                choice.Offset,
                system.Sample,
                binder
            )
            select new ChosenTreatment(
                system,
                outcome,
                new(
                    [(choice.Name, Link.Probit.Index(treated.Moments.Mean) - treated.MeanOffset)],
                    index => Link.Probit.LogProbability(treatment, index(choice.Name))
                ),
                [.. outcome.Notes, .. SelectionSample.NoteOnExclusion(system.Indexes[0], system.Indexes[1])]
            );
    }
}
