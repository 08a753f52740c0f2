namespace PureEcon.Extended;

/// <summary>A model's members and their equations, checked as far as can be without a sample.</summary>
/// <param name="Model">The model.</param>
/// <param name="System">Its members, whose levels are not yet known.</param>
/// <param name="Equations">One for each member.</param>
internal sealed record StatedSystem(ExtendedModel Model, RecursiveSystem System, Equation[] Equations)
{
    public static Fin<StatedSystem> Of(ExtendedModel model, VariableNode outcome, Dataset data) =>
        from _ in CheckOptions(model)
        from auxiliaries in Auxiliaries(model, data).Each(each => each)
        from treatment in model.Treatment is { } assignment
            ? Design
                .Outcome(assignment.Variable, data)
                .Map(variable => new[] { new Member(variable, Role.Treatment, Form.Ordered) })
            : Array.Empty<Member>()
        let first = new Member(outcome, Role.Outcome, model.Form) { Upper = (model as ExtendedInterval)?.Upper }
        let system = new RecursiveSystem(
            [first, .. auxiliaries.Select(each => each.Member)],
            treatment.FirstOrDefault()
        )
        {
            SeparateVariances = model.Treatment?.SeparateVariances == true,
            SeparateCorrelations = model.Treatment?.SeparateCorrelations == true,
            SeparateCuts = model is ExtendedOrderedProbit { Treatment.Entry: TreatmentEntry.Interacted },
        }
        from __ in CheckMembers(system)
        from main in OutcomeEquation.Of(model, system, data)
        let equations = auxiliaries.Select(each => each.Equation).Prepend(main).ToArray()
        from parents in equations.Each(equation => ParentsOf(equation, system, data))
        from ___ in CheckRecursive(system, parents)
        select new StatedSystem(model, WithRelations(system, parents), equations);

    /// <summary>In the order of Stata's output.</summary>
    private static IEnumerable<Fin<(Member Member, Equation Equation)>> Auxiliaries(
        ExtendedModel model,
        Dataset data
    )
    {
        Fin<(Member, Equation)> Of(AuxiliaryEquation stated, Role role, Form form) =>
            from variable in Design.Outcome(stated.Variable, data)
            select (
                new Member(variable, role, form)
                {
                    Lower = (stated as TobitSelection)?.Lower,
                    Upper = (stated as TobitSelection)?.Upper,
                },
                new Equation($"{variable}", stated.Regressors)
                {
                    Constant = stated.Constant,
                    Offset = stated.Offset,
                    Outcome = variable,
                }
            );
        if (model.Selection is { } selection)
            yield return Of(selection, Role.Selection, selection is TobitSelection ? Form.Censored : Form.Binary);
        if (model.Treatment is EndogenousTreatment treatment)
            yield return Of(
                new EndogenousRegressor(treatment.Variable, treatment.Regressors)
                {
                    Constant = treatment.Constant,
                    Offset = treatment.Offset,
                },
                Role.Treatment,
                Form.Ordered
            );
        foreach (var regressor in model.Endogenous)
            yield return Of(
                regressor,
                Role.Regressor,
                regressor.Kind switch
                {
                    RegressorKind.Binary => Form.Binary,
                    RegressorKind.Ordered => Form.Ordered,
                    _ => Form.Continuous,
                }
            );
    }

    private static Fin<Unit> CheckOptions(ExtendedModel model) =>
        model switch
        {
            { Selection: TobitSelection { Lower: null, Upper: null } selection } => new InvalidOption(
                nameof(TobitSelection),
                $"'{selection.Variable}' has no limit, so it selects every row.",
                "Give it a lower limit, an upper one, or both."
            ),
            { Treatment.SeparateVariances: true, Form: Form.Binary or Form.Ordered } => new InvalidOption(
                nameof(TreatmentAssignment.SeparateVariances),
                $"The error of '{model.Outcome}' has variance one under every treatment, since the outcome does not show its scale.",
                "Leave the option out."
            ),
            {
                Treatment: ExogenousTreatment { SeparateCorrelations: true },
                Selection: null,
                Endogenous.Count: 0
            } => new InvalidOption(
                nameof(TreatmentAssignment.SeparateCorrelations),
                $"'{model.Outcome}' has the only equation, so there is no correlation to vary with the treatment.",
                "Leave the option out."
            ),
            _ => Check.Passed,
        };

    private static Fin<Unit> CheckMembers(RecursiveSystem system) =>
        system
            .Members.Where(member => member.Role != Role.Treatment)
            .Append(system.Treatment)
            .OfType<Member>()
            .CountBy(member => member.Name)
            .FirstOrDefault(uses => uses.Value > 1)
            .Key
            is { } repeated
            ? new InvalidVariable(
                repeated,
                $"'{repeated}' has two roles in the system.",
                "Make it only one of outcome, selection, treatment and endogenous regressor."
            )
            : Check.That(
                system.Members.Count(member => member.Form != Form.Continuous) <= NormalOrthant.MaxVariables,
                () =>
                    new LimitExceeded(
                        "The number of equations that are binary, ordered, censored or in intervals",
                        NormalOrthant.MaxVariables,
                        "Treat some endogenous regressors as continuous."
                    )
            );

    /// <summary>The members that an equation reads in the same period.</summary>
    private static Fin<int[]> ParentsOf(Equation equation, RecursiveSystem system, Dataset data) =>
        from terms in Design.Expand(equation.Regressors, data)
        let read = terms
            .SelectMany(term => term.Parts)
            .Select(part => (Expr)part.Variable)
            .Concat(equation.Offset?.Leaves() ?? [])
        select system
            .Positions.Where(i =>
                read.Contains(system.Members[i].Variable) || (i == 0 && read.Contains(system.Members[0].Upper))
            )
            .ToArray();

    private static Fin<Unit> CheckRecursive(RecursiveSystem system, int[][] parents)
    {
        // Members with no unexplained parent are taken away until none is left, or only those on and after a loop.
        var left = system.Positions.ToList();
        while (left.FindIndex(member => !parents[member].Intersect(left).Any()) is >= 0 and var free)
            left.RemoveAt(free);
        while (
            left.FindIndex(member => !left.Exists(other => parents[other].Contains(member))) is >= 0 and var last
        )
            left.RemoveAt(last);
        string[] loop = [.. left.Select(member => system.Members[member].Name)];
        if (loop.Length > 0)
            return new InvalidVariable(
                loop[0],
                $"The system is not recursive: {Spelling.Quoted(loop)} {(loop.Length == 1 ? "explains itself" : "explain one another")}.",
                "Write a reduced form, with one of them replaced by its own regressors."
            );
        return system.Positions.Skip(1).FirstOrDefault(member => parents[member].Contains(0)) is > 0 and var reader
            ? new InvalidVariable(
                system.Members[0].Name,
                $"The system is not recursive: the outcome '{system.Members[0].Name}' explains '{system.Members[reader].Name}'.",
                "Take it out of that equation, or make the other variable the outcome."
            )
            : Check.Passed;
    }

    private static RecursiveSystem WithRelations(RecursiveSystem system, int[][] parents)
    {
        bool IsRead(int member) => parents.Any(read => read.Contains(member));
        int[] informative =
        [
            .. system
                .Positions.Skip(1)
                .Where(member => system.Members[member].Role != Role.Selection || IsRead(member)),
        ];
        return system with
        {
            Informative = [.. informative],
            TreatmentHasMediators = informative.Any(member =>
                parents[member].Any(parent => system.Members[parent].Role == Role.Treatment)
            ),
        };
    }
}
