namespace PureEcon;

/// <summary>Which of a design's columns are endogenous, and what stands in for them.</summary>
/// <param name="EndogenousCount">The design's first columns, so many, are endogenous. The rest are their own instruments.</param>
/// <param name="Excluded">The instruments that are not regressors.</param>
internal sealed record Instrumentation(int EndogenousCount, ValueList<DesignColumn> Excluded)
{
    public static Instrumentation None { get; } = new(0, []);
}

/// <summary>The expanded lists of one equation. Most models have only the first.</summary>
internal sealed record EquationTerms(Term[] Exogenous, Term[] Endogenous, Term[] Instruments)
{
    public IEnumerable<VariableNode> Variables => Regressors.Concat(Instruments).Variables();

    private Term[] Regressors => [.. Endogenous, .. Exogenous];

    public static Fin<EquationTerms> Expand(Terms exogenous, Terms endogenous, Terms instruments, Dataset data) =>
        new[] { exogenous, endogenous, instruments }
            .Each(list => Design.Expand(list, data))
            .Map(lists => new EquationTerms(lists[0], lists[1], lists[2]));

    public Fin<Unit> CheckOutcome(VariableNode outcome, string name) =>
        Regressors.Variables().Contains(outcome)
            ? new InvalidVariable(
                name,
                $"The outcome '{name}' is also a regressor.",
                "Take it out of the regressors."
            )
        : Instruments.Variables().Contains(outcome)
            ? new InvalidVariable(
                name,
                $"The outcome '{name}' is also an instrument.",
                "Take it out of the instruments."
            )
        : Check.Passed;

    /// <summary>
    /// Base cells are settled once among the regressors, and once among the exogenous regressors and the
    /// instruments, so that the instruments never change what a coefficient means.
    /// </summary>
    public Fin<(Design Design, Instrumentation Instrumentation)> Build(
        Binder binder,
        RowSet rows,
        double[]? frequencies,
        Execution execution
    ) =>
        from design in Design.Build(Regressors, binder, rows, frequencies, execution)
        let endogenous = ColumnsOf(Endogenous, design)
        from _ in endogenous.Each(CheckNotExogenous)
        from firstStage in Instruments.Length == 0
            ? design
            : Design.Build([.. Exogenous, .. Instruments], binder, rows, frequencies, execution)
        select (design, new Instrumentation(endogenous.Count, ColumnsOf(Instruments, firstStage)));

    /// <summary>For a model that builds its own designs: refuses a term or an outcome with two roles.</summary>
    public Fin<Unit> CheckRoles(VariableNode outcome) =>
        Endogenous.Intersect(Exogenous.Concat(Instruments)).FirstOrDefault() is { } twice
            ? TwoRoles(string.Join('#', twice.Parts.Select(part => part.Variable)))
            : CheckOutcome(outcome, $"{outcome}");

    private Fin<Unit> CheckNotExogenous(DesignColumn column) =>
        Check.That(!Exogenous.Concat(Instruments).Any(column.BelongsTo), () => TwoRoles(column.Name));

    private static InvalidVariable TwoRoles(string name) =>
        new(
            name,
            $"'{name}' is listed as endogenous, and also as an exogenous regressor or an instrument.",
            "Give it one role. An interaction written with # leaves out the main effects that ## adds."
        );

    private static ValueList<DesignColumn> ColumnsOf(Term[] terms, Design design) =>
        [.. design.Columns.Where(column => terms.Any(column.BelongsTo))];
}
