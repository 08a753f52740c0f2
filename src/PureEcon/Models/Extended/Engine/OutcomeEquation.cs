namespace PureEcon.Extended;

/// <summary>The outcome's equation: the listed regressors, then the endogenous ones, all crossed with the treatment as it asks.</summary>
internal static class OutcomeEquation
{
    public static Fin<Equation> Of(ExtendedModel model, RecursiveSystem system, Dataset data)
    {
        var (outcome, entry) = (system.Members[0], model.Treatment?.Entry ?? TreatmentEntry.AsListed);
        var endogenous = system
            .Members.Where(member => member.Role == Role.Regressor)
            .Where((_, j) => model.Endogenous[j].InOutcome);
        var added = model.Selection is TobitSelection { InOutcome: true }
            ? endogenous.Append(system.Selection!)
            : endogenous;
        var listed =
            model.Regressors
            + Terms.Join(
                added.Select(member =>
                    TermOf(member.Variable, member.HasScale ? TermRole.Continuous : TermRole.Factor)
                )
            );
        // Cut points stand for one constant, from which the other levels of the treatment then differ.
        var hasOwnIntercepts =
            entry is TreatmentEntry.Interacted or TreatmentEntry.InteractedWithCommonCuts
            && outcome.Form != Form.Ordered;
        Terms Levels() =>
            TermOf(system.Treatment!.Variable, TermRole.Factor, hasOwnIntercepts ? BaseLevel.None : null);
        Terms Crossed(Term term) =>
            term
                .Parts.Select(Terms (part) => TermOf(part.Variable, part.Role, part.Base, part.Levels))
                .Aggregate((left, right) => left.Times(right))
                is var own
            && term.Parts.Any(part => part.Variable == system.Treatment!.Variable)
                ? own
                : Levels().Times(own);
        return from terms in Design.Expand(listed, data)
            let regressors = entry switch
            {
                TreatmentEntry.AsListed => listed,
                TreatmentEntry.Additive => listed + Levels(),
                _ => Terms.Join(terms.Select(Crossed))
                    + (model.Constant && entry != TreatmentEntry.SlopesOnly ? Levels() : Terms.None),
            }
            select new Equation(outcome.Name, regressors)
            {
                Constant = model.Constant && !hasOwnIntercepts,
                Offset = model.Offset,
                Outcome = outcome.Variable,
                Scope = system.Selection is { } selection ? new(selection.Selects, "selected") : null,
            };
    }

    private static OperatedTerms TermOf(
        VariableNode variable,
        TermRole role,
        BaseLevel? baseLevel = null,
        ValueList<Level>? levels = null
    ) =>
        new(
            new()
            {
                Role = role,
                Base = baseLevel,
                Levels = levels ?? [],
                Shifts = [variable.Shift],
            },
            new TermName(variable.Name)
        );
}
