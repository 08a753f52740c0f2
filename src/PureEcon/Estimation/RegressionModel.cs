namespace PureEcon;

/// <summary>A model of one outcome given a list of regressors.</summary>
public abstract record RegressionModel<TFit> : Model<TFit>
    where TFit : ModelFit
{
    private protected RegressionModel(string outcome, Terms regressors) =>
        (Outcome, Regressors) = (outcome, regressors);

    /// <summary>The dependent variable, with time operators if wanted.</summary>
    public string Outcome { get; init; }

    /// <summary>The regressors.</summary>
    public Terms Regressors { get; init; }

    /// <summary>Selects the sample, expands the regressors on it, and binds the columns.</summary>
    private protected Fin<Frame> BuildFrame(Dataset data, FrameNeeds needs, Execution execution)
    {
        var binder = new Binder(data);
        return from outcome in OutcomeOf(data)
            from terms in EquationTerms.Expand(Regressors, needs.Endogenous, needs.Instruments, data)
            from _ in terms.CheckOutcome(outcome, Outcome)
            from extras in needs.AfterOutcome.Each(extra => extra.Checked())
            from sample in SelectSample(binder, [outcome, .. terms.Variables], needs, execution)
            from levelRows in needs.Differenced ? WithPreviousPeriods(sample) : sample.Rows
            from built in terms.Build(binder, levelRows, needs.Differenced ? null : sample.Frequencies, execution)
            from __ in Check.That(
                needs.Constant || built.Design.Columns.Count > 0,
                () =>
                    new InvalidOption(
                        nameof(Regressors),
                        "The model has neither regressors nor a constant.",
                        "Add a regressor."
                    )
            )
            from frame in Frame.Bind(
                binder,
                sample,
                built.Design,
                outcome,
                needs.Constant,
                extras,
                needs.Differenced ? column => column - column.Lag() : null,
                built.Instrumentation
            )
            select frame;
    }

    private Fin<Sample> SelectSample(Binder binder, VariableNode[] modelled, FrameNeeds needs, Execution execution)
    {
        VariableNode[] required =
        [
            .. modelled,
            .. needs.Differenced ? modelled.Select(variable => variable.Lagged(1)) : [],
            .. needs.AfterOutcome.SelectMany(extra => extra.Leaves()).OfType<VariableNode>(),
            .. needs.Groups.Concat(Vce.VariablesIn(binder.Data)).Select(name => new VariableNode(name, default)),
        ];
        var defined = needs.Extras.Where(extra => extra is CallNode).Select(extra => !Expr.IsMissing(extra));
        var condition = defined.Aggregate(Where, (all, next) => all is null ? next : all & next);
        return from selected in DefinedOffsets.Select(
                condition,
                needs.Offset is null ? [] : [needs.Offset],
                rows =>
                    new SampleSelection(required, rows, Weights, needs.Panel ? Title : null).Run(binder, execution)
            )
            from _ in needs.PanelWeights ? CheckPanelWeights(selected) : Check.Passed
            from sample in needs.Narrow?.Invoke(selected) ?? selected
            select sample;
    }

    private protected Fin<VariableNode> OutcomeOf(Dataset data) => Design.Outcome(Outcome, data);

    private protected Fin<Unit> CheckPanelWeights(Sample sample) =>
        sample.Weights is { } weights && sample.FirstPanelWhereVaries(weights) is { } panel
            ? new InvalidVariable(
                $"{Weights!.Value}",
                $"The weight '{Weights.Value}' changes within {panel}.",
                "Use a weight that is constant within each panel."
            )
            : Check.Passed;

    /// <summary>A difference reads the period before as well, whose factor levels must not pass for the base.</summary>
    private Fin<RowSet> WithPreviousPeriods(Sample sample) =>
        from index in sample.Data.PanelIndex(Title)
        from previous in index.RowsAtLag(1, Title)
        select RowSet.Of([
            .. Enumerable
                .Range(0, sample.Count)
                .SelectMany(i => new[] { sample.Rows[i], previous[sample.Rows[i]] })
                .Distinct(),
        ]);
}

/// <summary>What a model needs of its data besides the outcome and the regressors.</summary>
internal sealed record FrameNeeds
{
    public bool Constant { get; init; } = true;

    public bool Panel { get; init; }

    /// <summary>Weights must be constant within panels.</summary>
    public bool PanelWeights { get; init; }

    /// <summary>Every column is replaced by its change since the previous period.</summary>
    public bool Differenced { get; init; }

    /// <summary>Variables that group the rows, and so must not be missing.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary>Further regressors, which come first and are not their own instruments.</summary>
    public Terms Endogenous { get; init; } = Terms.None;

    /// <summary>Instruments that are not regressors.</summary>
    public Terms Instruments { get; init; } = Terms.None;

    /// <summary>Columns to put after the outcome.</summary>
    public IReadOnlyList<Expr> Extras { get; init; } = [];

    /// <summary>A last column after those. Rows where it is undefined are left out with a note.</summary>
    public Expr? Offset { get; init; }

    public IEnumerable<Expr> AfterOutcome => Offset is null ? Extras : Extras.Append(Offset);

    /// <summary>Leaves out further rows, before factor levels are taken.</summary>
    public Func<Sample, Fin<Sample>>? Narrow { get; init; }
}
