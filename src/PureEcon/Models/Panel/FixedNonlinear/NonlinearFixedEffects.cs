namespace PureEcon.Panel;

/// <summary>A likelihood whose index holds fixed effects, which are conditioned out or absorbed and never become indicators.</summary>
public abstract record NonlinearFixedEffects<TFit> : RegressionModel<TFit>
    where TFit : ModelFit
{
    private protected NonlinearFixedEffects(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>A term of the index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override bool RemovesEffects => true;

    /// <summary>A panel's weight is the same in all its rows, and a frequency repeats the whole panel.</summary>
    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    private protected virtual Expr? WholeOffset => Offset;

    /// <summary>Selects the complete rows, leaves out those that say nothing of the slopes, and binds the rest.</summary>
    private protected Fin<EffectsData> Prepare(Dataset data, EffectsLayout layout, Execution execution)
    {
        var binder = new Binder(data);
        Expr[] offsets = WholeOffset is { } offset ? [offset] : [];
        return from _ in Optimization.Validate().Bind(_ => offsets.Each(each => each.Checked()))
            from outcome in OutcomeOf(data)
            from terms in EquationTerms.Expand(Regressors, Terms.None, Terms.None, data)
            from __ in terms.CheckOutcome(outcome, Outcome)
            let named = layout
                .Absorbed.Concat(Vce.VariablesIn(data))
                .Select(name => new VariableNode(name, default))
            let read = offsets.SelectMany(each => each.Leaves()).OfType<VariableNode>()
            let required = terms.Variables.Concat(named).Concat(read).Concat(layout.OutcomesNeeded(outcome))
            from offered in DefinedOffsets.Select(
                Where,
                offsets,
                condition =>
                    new SampleSelection([.. required], condition, Weights, layout.IsPanel ? Title : null).Run(
                        binder,
                        execution
                    )
            )
            from ___ in layout.IsPanel ? CheckPanelWeights(offered) : Check.Passed
            from values in binder.Bind([outcome], Arithmetic.Model)
            let screen = new InformativeRows(layout, Outcome, values)
            from sample in screen.Of(offered)
            from built in terms.Build(binder, sample.Rows, sample.Frequencies, execution)
            from frame in Frame.Bind(binder, sample, built.Design, outcome, hasConstant: true, offsets)
            select new EffectsData(
                frame.WithRawOutcome(),
                offered,
                screen,
                new($"{outcome}", Regressors) { Offset = WholeOffset }
            );
    }

    /// <summary>Absorbed effects are fitted by Newton's method from the model's own start.</summary>
    private protected Fin<Unit> CheckAbsorbing() =>
        Check.That(
            Optimization is { Technique: Technique.Newton, Start.Count: 0 },
            () =>
                new InvalidOption(
                    nameof(Optimization),
                    "A model with absorbed effects takes no technique and no starting values.",
                    "Give only the tolerance and the iteration limit."
                )
        );

    /// <summary>Solves the model, which may leave out more rows, and estimates the variance on those that are left.</summary>
    private protected Fin<(TSolved Solved, Inference Inference)> Infer<TSolved>(
        Frame frame,
        Func<Frame, Fin<TSolved>> solve
    )
        where TSolved : IEffectsSolved =>
        from solved in solve(frame)
        let used = solved.Design.Frame
        from fit in Inference.Run(
            this,
            used,
            rows => ReferenceEquals(rows, used) ? solved : solve(frame with { Sample = rows.Sample })
        )
        select fit;
}

/// <summary>A fixed-effects model of a count, whose mean is exponential in the regressors.</summary>
public abstract record FixedEffectsCount<TFit> : NonlinearFixedEffects<TFit>
    where TFit : ModelFit
{
    private protected FixedEffectsCount(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <inheritdoc cref="Counts.CountModel.Exposure"/>
    public Expr? Exposure { get; init; }

    private protected sealed override Expr? WholeOffset => Counts.CountModel.WithExposure(Offset, Exposure);
}
