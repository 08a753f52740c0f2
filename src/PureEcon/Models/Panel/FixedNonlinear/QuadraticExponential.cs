namespace PureEcon.Panel;

/// <summary>
/// A dynamic binary model whose panel effects cancel given each panel's number of successes (Bartolucci and Nigro 2010). The
/// coefficient of the lagged outcome, which the model adds itself, is the log odds ratio of successive outcomes, as in a dynamic logit.
/// </summary>
public sealed record QuadraticExponential(string Outcome, Terms Regressors)
    : NonlinearFixedEffects<FixedEffectsLikelihoodFit>(Outcome, Regressors)
{
    private const string LastEquation = "last";
    private static readonly Expr IsLast = Expr.Variable("(last period)");

    /// <summary>Whether the last period, which has no future, gets a further constant and slopes, in the equation <c>last</c>.</summary>
    public bool LastPeriodTerms { get; init; } = true;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    internal override string Title => "Conditional quadratic exponential model";

    private protected override Fin<FixedEffectsLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from prepared in Prepare(data, new(IsPanel: true, []) { IsBinary = true, IsDynamic = true }, execution)
        from frame in WithDynamics(prepared.Frame, prepared.Screen.Layout)
        from fit in Infer(frame, rows => Solve(rows, prepared.Screen.Layout))
        let own = frame.Design with
        {
            Columns = [.. frame.Design.Columns.Where(column => column.Equation is null)],
        }
        select new FixedEffectsLikelihoodFit(fit.Inference with { Design = own }, fit.Solved, prepared);

    /// <summary>The lag comes first, so that collinearity never removes it. The outcome is followed by the columns of <see cref="SpellRecursion"/>.</summary>
    private Fin<Frame> WithDynamics(Frame frame, EffectsLayout layout)
    {
        var (sample, outcome, columns) = (frame.Sample, (VariableNode)frame.Outcome, frame.Design.Columns);
        if (columns.FirstOrDefault(column => column.Formula.Variables.Contains(outcome.Name)) is { } lagged)
            return new InvalidVariable(
                lagged.Name,
                $"The regressor '{lagged.Name}' reads the outcome, and regressors must be strictly exogenous.",
                "Leave it out: the model adds the first lag itself."
            );
        if (outcome.Name == LastEquation)
            return new InvalidVariable(
                LastEquation,
                $"'{LastEquation}' names the equation of the last period.",
                "Rename the outcome."
            );
        var marks = new double[sample.Data.RowCount];
        foreach (var end in layout.Runs(sample).Skip(1))
            marks[sample.Rows[end - 1]] = 1;
        var lag = outcome.Lagged(1);
        var last = columns
            .Prepend(new(Label.Constant, []))
            .Where(_ => LastPeriodTerms)
            .Select(column => new DesignColumn(column.Name, [IsLast, .. column.Atoms]) { Equation = LastEquation });
        var design = frame.Design with { Columns = [DesignColumn.Of([lag]), .. columns, .. last] };
        return from marked in sample.Data.With(new Column($"{IsLast}", marks))
            from bound in Frame.Bind(
                new(marked),
                sample,
                design,
                outcome,
                hasConstant: true,
                [lag, IsLast, Offset ?? 0]
            )
            select bound.WithRawOutcome();
    }

    private Fin<ConditionalSolved> Solve(Frame frame, EffectsLayout layout) =>
        from design in EffectsDesign.Within(frame, Partition.OfGroups(layout.Runs(frame.Sample)))
        from _ in Check.That(
            design.Kept[0] == SpellRecursion.LagColumn,
            () =>
                new InsufficientData(
                    $"The lag of '{Outcome}' never changes within a panel.",
                    "Use panels of more periods."
                )
        )
        let objective = new GroupObjective(
            frame.Sample,
            frame.Columns,
            design.Units,
            (point, order) => () => new SpellRecursion(design, point, order).LogProbability
        )
        from peak in design.Maximize(objective, Optimization, Constraints, new double[design.Kept.Length])
        select ConditionalSolved.Of(design, objective, peak);
}
