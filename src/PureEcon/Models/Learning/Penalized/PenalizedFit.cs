namespace PureEcon.Learning;

/// <summary>A lasso, ridge or elastic net at its chosen penalty. Its coefficients are those that are not zero.</summary>
public sealed record PenalizedFit : LearnedFit
{
    private readonly Fin<Expr> refittedIndex;

    internal PenalizedFit(
        PenalizedModel model,
        TrainingSet training,
        Chosen chosen,
        LinearRule rule,
        Fin<LinearRule> refitted
    )
        : base(model, training, rule.InOwnUnits(chosen.Problem.Outcome.Origin))
    {
        var refit = refitted.Map(each => each.InOwnUnits(chosen.Problem.Outcome.Origin));
        (Family, Path, CandidateCount) = (chosen.Problem.Family, new(chosen), training.Design.Columns.Count);
        Selected = [.. Path.Chosen.Slopes.Select(slope => slope.Term)];
        Refitted = refit.Map(all => all.Select(each => (each.Column.Name, each.Value)).ToValueList());
        refittedIndex = refit.Map(all => Expr.Sum(all.Select(each => each.Value * each.Column.Formula)));
        Notes = [.. Notes, .. chosen.Notes];
    }

    /// <summary>The fit at every penalty that was tried.</summary>
    public PenalizedPath Path { get; }

    /// <summary>The number of columns that it chose among or was given, with every level of a factor counted.</summary>
    public int CandidateCount { get; }

    /// <summary>The terms whose penalized slopes are not zero.</summary>
    public ValueList<string> Selected { get; }

    /// <summary>The coefficients of the unpenalized fit on those terms, or why it has none.</summary>
    public Fin<ValueList<(string Term, double Value)>> Refitted { get; }

    internal RowLikelihood Family { get; }

    private PenalizedModel Model => (PenalizedModel)Specification;

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Family", Family.IsLinear ? "Least squares" : Family.Family.Name),
            new("Candidate terms", Cell.Count(CandidateCount)),
            new("Selected terms", Cell.Count(Selected.Count)),
            new("Choice of penalty", Model.Step is { } step ? Invariant($"step {step}") : $"{Model.Penalty}"),
            new("Penalty", Path.Chosen.Penalty),
            .. Model is ElasticNet ? [new Figure("Mixing", Path.Chosen.Mixing)] : Array.Empty<Figure>(),
            new("Explained share", Cell.Fixed(Path.Chosen.ExplainedShare, 4)),
            .. Path.Chosen.ValidationError.Map(error => new Figure("Validation error", error)),
            new("Coefficients", Model.Refit ? "refitted" : "penalized"),
        ];

    /// <summary>The same model on the same data at another step of its path.</summary>
    public Fin<PenalizedFit> AtStep(int number, Execution? execution = null) =>
        (Model with { Step = number }).Run(Sample.Data, execution);

    internal override Error? WhyWithheld(Prediction kind) =>
        (kind == Prediction.RefittedMean || kind == Prediction.RefittedLinear) && refittedIndex.IsFail
            ? (Error)refittedIndex
            : null;

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var refitted = refittedIndex.IfFail(Missing.Value) + Design.IndicatorGuard;
        return
        [
            (Prediction.Mean, Family.MeanAt(index)),
            (Prediction.Linear, index),
            (
                Prediction.Residual,
                (
                    Family.Family is BernoulliFamily
                        ? OutcomeFormula.NotEqualTo(0) + 0 * OutcomeFormula
                        : OutcomeFormula
                ) - Family.MeanAt(index)
            ),
            (Prediction.RefittedMean, Family.MeanAt(refitted)),
            (Prediction.RefittedLinear, refitted),
        ];
    }
}
