using PureEcon.Selection;

namespace PureEcon.Treatment;

/// <summary>
/// The joint likelihood of an outcome and of a probit treatment, whose errors are jointly normal. <c>Selection</c> is the
/// treatment's equation, and the treatment joins the outcome's regressors by itself.
/// </summary>
public abstract record TreatmentLikelihood : SelectionModel<TreatmentLikelihoodFit>
{
    private protected TreatmentLikelihood(string outcome, Terms regressors, SelectionEquation selection)
        : base(outcome, regressors, selection) { }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    private protected abstract Family Distribution { get; }

    private protected virtual bool ArmsShareErrors => true;

    private protected override Fin<TreatmentLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from outcome in OutcomeOf(data)
        from rule in RuleFor(outcome, data)
        from whole in ChosenTreatment.RegimeOf(
            Distribution,
            OutcomeEquation($"{outcome}", outcome, Regressors),
            rule
        )
        let arms = new[] { Arm(whole, 0), Arm(whole, 1) }
        let binder = new Binder(data)
        from sample in ChosenTreatment.Of(
            this,
            whole,
            arms.SelectMany(arm => arm.Parameters).Distinct(),
            binder,
            execution
        )
        from solved in Likelihood(sample, whole, arms, binder).Fit(this, Constraints, Optimization)
        select new TreatmentLikelihoodFit(
            solved,
            arms,
            [.. sample.Notes, .. SelectionEstimator.NoteOnQuadrature(solved.Full, binder, arms)]
        );

    private Regime Arm(Regime whole, int level) =>
        whole with
        {
            SpansBothSides = false,
            IsSelected = level == 1,
            Suffix = ArmsShareErrors ? "" : Invariant($"{level}"),
        };

    /// <summary>A linear outcome with one error starts from two steps, and any other from independent errors.</summary>
    private CoupledLikelihood Likelihood(ChosenTreatment sample, Regime whole, Regime[] arms, Binder binder)
    {
        OwnLikelihood[] own = ArmsShareErrors
            ? [whole.Alone(sample.Outcome)]
            : [.. arms.Select(arm => arm.Alone(sample.Outcome))];
        var outcome = own[0] with
        {
            Indexes = [.. own.SelectMany(each => each.Indexes).Distinct()],
            Term = index => Expr.Sum(own.Select(each => each.Term(index))),
        };
        return new(
            sample.System,
            binder,
            index => SelectionEstimator.Term(arms, index),
            [sample.Choice, outcome],
            [.. arms.DistinctBy(arm => arm.Suffix).SelectMany(arm => arm.Dependences)]
        )
        {
            Admit = resample => arms.Each(arm => arm.Admit(resample)).Map(_ => Unit.Default),
            Improve = start =>
                ArmsShareErrors && whole.IsHeckman
                    ? SelectionEstimator.FromTwoSteps(sample.System, binder, whole, start)
                    : start,
        };
    }
}

/// <summary>A regression with an endogenous binary treatment, by maximum likelihood (Heckman 1978): Stata's <c>etregress</c>.</summary>
public sealed record TreatmentRegression(string Outcome, Terms Regressors, SelectionEquation Selection)
    : TreatmentLikelihood(Outcome, Regressors, Selection)
{
    /// <summary>Whether each potential outcome has its own sigma and rho, so that people may choose on their own gains.</summary>
    public bool SeparateErrors { get; init; }

    internal override string Title => "Linear regression with endogenous treatment";

    private protected override Family Distribution => new NormalFamily();

    private protected override bool ArmsShareErrors => !SeparateErrors;
}

/// <summary>A Poisson count whose log mean has a normal error that is correlated with a treatment's (Terza 1998): Stata's <c>etpoisson</c>.</summary>
public sealed record TreatmentPoisson(string Outcome, Terms Regressors, SelectionEquation Selection)
    : TreatmentLikelihood(Outcome, Regressors, Selection)
{
    /// <inheritdoc cref="HeckmanPoisson.Points"/>
    public int Points { get; init; } = 24;

    /// <inheritdoc cref="HeckmanPoisson.Exposure"/>
    public Expr? Exposure { get; init; }

    internal override string Title => "Poisson regression with endogenous treatment";

    private protected override Expr? MainOffset => Exposure is null ? Offset : Expr.Log(Exposure) + (Offset ?? 0);

    private protected override Family Distribution => new LognormalPoisson(Points);
}

/// <summary>A fitted <see cref="TreatmentLikelihood"/>. Its default prediction is the mean potential outcome at the row's own treatment.</summary>
public sealed record TreatmentLikelihoodFit : JointFit
{
    private readonly Regime[] arms;

    internal TreatmentLikelihoodFit(CoupledSolved solved, Regime[] arms, Note[] notes)
        : base(solved, arms.DistinctBy(arm => arm.Suffix).SelectMany(arm => arm.NaturalScales)) =>
        (this.arms, Notes) = (arms, [.. Notes, .. notes]);

    internal override string LikelihoodKind =>
        $"{arms[0].Family.Inner.Name} with the treatment {arms[0].Rule.Indicator}";

    // A normal outcome's sigma may depend on the arm, so only a count has probabilities.
    internal override Family? FittedFamily => arms[0].IsHeckman ? null : arms[0].Family.Inner;

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var (family, at) = (arms[0].Family, arms[0].At(IndexesAt(index)));
        Expr MeanOf(int arm, Expr main, int? chosen)
        {
            var own = arms[arm].At(IndexesAt(index)).WithMain(main);
            return chosen is null ? family.Mean(own) : new SelectedMeans(family, own, selected: chosen == 1).Mean!;
        }
        return
        [
            (Prediction.Mean, family.Mean(at)),
            (Prediction.Rate, family.Mean(at.WithMain(index))),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - family.Mean(at)),
            .. TreatmentPredictions.Of(
                arms[0].Rule.Indicator!,
                IndexesAt(Index + OmittedTerms)(arms[0].Main.Name),
                at[Selected.Index],
                MeanOf
            ),
        ];
    }

    private protected override Expr? FormulaOf(Prediction kind, Expr index) =>
        (FittedFamily is { } family ? FamilyFit.Probability(family, kind, arms[0].At(IndexesAt(index))) : null)
        ?? base.FormulaOf(kind, index);
}
