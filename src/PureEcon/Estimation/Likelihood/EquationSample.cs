namespace PureEcon;

/// <summary>Selects one sample for several equations. A row needs the variables of each equation that applies in it.</summary>
internal static class EquationSample
{
    /// <summary>The arguments are those of <see cref="IndexSystem.Build"/>, with each equation's expanded terms. The model's outcome goes with the first equation.</summary>
    public static Fin<Sample> Select(
        Model model,
        Binder binder,
        Equation[] equations,
        Term[][] terms,
        VariableNode? outcome,
        Expr[] formulas,
        Expr? standIn,
        Execution execution
    )
    {
        IEnumerable<VariableNode> Read(IEnumerable<Expr?> some) => VariablesOf(some).Except(VariablesOf([standIn]));
        VariableNode[] NeededBy(Equation equation, int position) =>
            [
                .. Read([
                    equation.Outcome ?? (position == 0 ? outcome : null),
                    equation.Offset,
                    .. equation.Scope?.Reads ?? [],
                ]),
                .. terms[position].Variables(),
            ];
        var needs = equations
            .Zip(equations.Select(NeededBy), (equation, variables) => (equation.Scope?.Rows, Variables: variables))
            .ToArray();
        VariableNode[] everywhere =
        [
            .. Read(formulas),
            .. model.AlsoNeeds,
            .. needs.Where(need => need.Rows is null).SelectMany(need => need.Variables),
            .. model.Vce.VariablesIn(binder.Data).Select(name => new VariableNode(name, default)),
        ];
        var selection = new SampleSelection(everywhere, null, model.Weights, null)
        {
            RequiredWhere =
            [
                .. needs.Where(need => need.Rows is not null).Select(need => (need.Rows!, need.Variables)),
            ],
        };
        return from _ in equations
                .Index()
                .Each(each => CheckOutcome(each.Item.Outcome ?? outcome, terms[each.Index]))
            from sample in DefinedOffsets.Select(
                model.Where,
                [.. equations.Select(OffsetInScope).OfType<Expr>()],
                condition =>
                    (selection with { Where = condition })
                        .Run(binder, execution)
                        .Bind(selected => StandIns.Narrow(selected, standIn, binder))
            )
            select sample;
    }

    /// <summary>Out of scope, a computed offset may be undefined.</summary>
    private static Expr? OffsetInScope(Equation equation) =>
        equation is { Scope: { } scope, Offset: CallNode computed }
            ? Expr.If(scope.Rows, computed, 0)
            : equation.Offset;

    private static IEnumerable<VariableNode> VariablesOf(IEnumerable<Expr?> formulas) =>
        formulas
            .SelectMany(formula => formula?.Leaves() ?? [])
            .Select(leaf => (leaf as IndicatorNode)?.Source ?? leaf)
            .OfType<VariableNode>();

    private static Fin<Unit> CheckOutcome(VariableNode? outcome, Term[] regressors) =>
        Check.That(
            outcome is null || !regressors.Variables().Contains(outcome),
            () =>
                new InvalidVariable(
                    $"{outcome}",
                    $"The outcome '{outcome}' is also a regressor.",
                    "Take it out of the regressors."
                )
        );
}
