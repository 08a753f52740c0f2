namespace PureEcon.Choice;

/// <summary>A model of which rows of a set are chosen, or of how they are ranked. Its regressors describe the rows.</summary>
public abstract record ChoiceModel : RegressionModel<ChoiceFit>
{
    private protected ChoiceModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>A term of utility whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <summary>Linear equations that the coefficients must satisfy.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    internal abstract bool KeepsPartialSets { get; }

    private protected virtual ChoiceResponse Response => ChoiceResponse.One;

    /// <summary>All regressors that have one coefficient for every alternative.</summary>
    private protected virtual Terms Attributes => Regressors;

    /// <summary>The equations of each level of nests from the top, and then those of the alternatives.</summary>
    private protected virtual IEnumerable<BranchEquations> Equations => [];

    private protected virtual int DefaultBase(Branches branches) => 0;

    private protected abstract Fin<ChoiceKeys> KeysIn(Dataset data);

    /// <summary>This model, from a logit with the same regressors whose estimates are its starts; null if it is that logit.</summary>
    private protected virtual Fin<ChoicePlan>? Extend(ChoiceDesign design, ChoicePlan logit) => null;

    private protected sealed override Fin<ChoiceFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from _ in Optimization.Validate()
            from outcome in OutcomeOf(data)
            from keys in KeysIn(data)
            from offered in Select(keys, outcome, binder, execution)
            from response in binder.Bind([Response.Of(outcome)], Arithmetic.Model)
            from sample in Response.Screen(offered, response.Evaluate(offered.Sample.Rows, execution)[0], Outcome)
            let responses = response.Evaluate(sample.Sample.Rows, execution)[0]
            from tree in Equations.Each(equations => BranchesOf(equations, sample, responses))
            from design in ChoiceDesign.Build(sample, binder, keys.Alternative ?? $"{outcome}", Attributes, tree)
            let counts = sample.Count() with
            {
                Uninformative = (offered.Sets - sample.Sets, offered.Sample.Count - sample.Sample.Count),
            }
            from fit in Estimate(design, binder, outcome, counts)
            select fit;
    }

    private Fin<ChoiceSample> Select(ChoiceKeys keys, VariableNode outcome, Binder binder, Execution execution) =>
        from terms in Equations
            .Select(equations => equations.Regressors)
            .Append(Attributes)
            .Each(list => Design.Expand(list, binder.Data))
        from offset in (Offset ?? 0).Checked()
        let regressors = terms.SelectMany(list => list).Variables().ToArray()
        from _ in Check.That(
            !regressors.Contains(outcome),
            () =>
                new InvalidVariable(
                    Outcome,
                    $"The outcome '{Outcome}' is also a regressor.",
                    "Take it out of the regressors."
                )
        )
        let named = Equations.Select(equations => equations.Variable).Concat(Vce.VariablesIn(binder.Data))
        from sample in ChoiceSample.Select(
            keys,
            binder,
            new(
                [
                    outcome,
                    .. regressors,
                    .. ChoiceProbabilities.VariablesOf([offset, .. named.Select(Expr.Variable)]),
                ],
                Where,
                Weights,
                null
            ),
            KeepsPartialSets,
            execution
        )
        select sample;

    private Fin<(BranchEquations, Branches, int)> BranchesOf(
        BranchEquations equations,
        ChoiceSample sample,
        double[] responses
    )
    {
        var branches = Branches.Of(
            sample.Sample.Data[equations.Variable],
            sample,
            responses,
            isNest: equations.NestLevel is not null
        );
        if (equations.Constant && Array.IndexOf(branches.Preferred, 0) is >= 0 and var never)
            return new InvalidVariable(
                equations.Variable,
                $"'{branches.Names[never]}' of '{equations.Variable}' is never preferred to another, so its constant has no finite estimate.",
                "Drop its rows, or leave out the constants."
            );
        return (equations.Base is { } stated ? branches.Find(stated) : DefaultBase(branches)).Map(baseline =>
            (equations, branches, baseline)
        );
    }

    private Fin<ChoiceFit> Estimate(ChoiceDesign design, Binder binder, VariableNode outcome, ChoiceCounts counts)
    {
        var (sample, logit) = (design.Sample.Sample, LogitPlan(design));
        Fin<ChoiceEstimator> EstimatorOf(ChoicePlan plan, Optimization options, bool keepsStart = false) =>
            ChoiceEstimator.Of(design, plan, binder, Response.Of(outcome), options, keepsStart);
        Fin<ChoiceFit> Finish(ChoicePlan plan, Option<Peak> simpler) =>
            from estimator in EstimatorOf(plan, Optimization, KeepsStart)
            from solved in estimator.Solve(sample, Constraints)
            from frame in Frame.Bind(binder, sample, design.Design, outcome, hasConstant: false)
            from inferred in Inference.Run(
                this,
                frame,
                rows =>
                    ReferenceEquals(rows.Sample, sample)
                        ? solved
                        : estimator.Solve(
                            rows.Sample,
                            Constraints,
                            solved.Peak.Notes.Count == 0 ? solved.Peak.Point : null
                        )
            )
            select new ChoiceFit(inferred.Inference, solved, counts, simpler.Filter(_ => Constraints.Count == 0));

        // Options are checked on a plan with no starts, before any time goes into a fit.
        if (Extend(design, logit) is not { } extended)
            return Finish(logit, default);
        return from _ in extended
            from estimator in EstimatorOf(logit, new())
            from first in estimator.Solve(sample, [])
            from plan in Extend(
                design,
                logit with
                {
                    Parameters =
                    [
                        .. logit.Parameters.Select((each, j) => each with { Start = first.Peak.Point[j] }),
                    ],
                }
            )!.Value
            from fit in Finish(plan, first.Peak)
            select fit;
    }

    private ChoicePlan LogitPlan(ChoiceDesign design) =>
        new(
            new(
                design.Sample.Keys,
                [.. design.Terms, .. Offset is null ? [] : new UtilityTerm[] { new(Offset, 1) }],
                new LogitLaw(Response.IsRanking)
            )
            {
                Alternatives = design.Tree is [.., var bottom] ? bottom.Branches.Levels : null,
                HasOwnCoefficients = design
                    .IsCommon.Where((isCommon, j) => !isCommon && design.NestLevels[j] is null)
                    .Any(),
            },
            [.. design.Labels.Select((label, j) => new ChoiceParameter(label, 0, design.Units[j]))]
        );
}

/// <summary>A choice model whose alternatives have names, and so can have constants and coefficients of their own.</summary>
public abstract record AlternativesModel : ChoiceModel
{
    private protected AlternativesModel(string outcome, Terms regressors, ChoiceSets sets)
        : base(outcome, regressors) => Sets = sets;

    /// <summary>The layout of the data.</summary>
    public ChoiceSets Sets { get; init; }

    /// <summary>Regressors that describe the chooser. Each alternative but the base gets a coefficient of each.</summary>
    public Terms ChooserRegressors { get; init; } = Terms.None;

    /// <summary>Whether each alternative but the base has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>The alternative whose own coefficients are zero, by its value or its label; null for the model's default.</summary>
    public Level? Base { get; init; }

    /// <summary>Whether a missing value removes only its own row. Otherwise it removes the whole choice set.</summary>
    public bool KeepPartialSets { get; init; }

    internal sealed override bool KeepsPartialSets => KeepPartialSets;

    private protected override IEnumerable<BranchEquations> Equations =>
        [new(Sets.Alternative, ChooserRegressors, Constant, Base, null)];

    private protected sealed override Fin<ChoiceKeys> KeysIn(Dataset data) =>
        new ChoiceKeys(Sets.Chooser, Sets.Occasion, Sets.Alternative);

    private protected static int MostChosen(Branches branches) =>
        Array.IndexOf(branches.Preferred, branches.Preferred.Max());
}
