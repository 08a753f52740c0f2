namespace PureEcon;

/// <summary>
/// A fit read back from JSON. It prints and tests as the original did, and gives predictions and margins on data that the
/// step brings. A model's own diagnostics need its rows, and so a new fit of <see cref="ModelFit.Specification"/>.
/// </summary>
public record SavedFit : ModelFit
{
    private readonly FitRecord saved;

    private protected SavedFit(FitRecord saved, Dataset variables)
        : base(saved, variables) => this.saved = saved;

    /// <inheritdoc/>
    public override Option<Estimates> Derived => saved.Derived;

    internal override Expr Index => saved.Index;

    internal override Expr OmittedTerms => saved.OmittedTerms;

    internal override GroupPredictor? Predictor => saved.Predictor;

    internal override Prediction UsualMargin => saved.UsualMargin ?? base.UsualMargin;

    internal override Family? FittedFamily => saved.Family;

    internal override string? PanelVariable => saved.PanelVariable;

    internal override string? LikelihoodKind => saved.Likelihood?.Kind;

    private protected override IEnumerable<Figure> SampleFigures => saved.SampleFigures;

    private protected override IEnumerable<Figure> FitFigures => saved.FitFigures;

    private protected override IEnumerable<Figure> FooterFigures => saved.FooterFigures;

    private protected override IEnumerable<Table> FurtherTables => saved.FurtherTables;

    private protected override ValueList<OutcomeCategory> Classes => saved.Predictor?.OutcomeCategories ?? [];

    internal override ValueList<(string Label, double Value)> SavedStatistics => saved.Statistics;

    internal static SavedFit Of(FitRecord saved)
    {
        if (
            !saved.IsConsistent
            || Dataset.Of(saved.Variables.Select(variable => variable.ToColumn())).Failed(out var variables, out _)
        )
            throw new SavingFault("the parts of the fit do not agree with one another");
        return saved.Likelihood is { } likelihood
            ? new WithLikelihood(saved, variables, likelihood)
            : new SavedFit(saved, variables);
    }

    internal override FitRecord ToRecord() => saved;

    internal override Error? WhyWithheld(Prediction kind) =>
        saved
            .Withheld.Where(each => each.Kind == kind)
            .Select(each => new NotApplicable(each.Cause, each.Remedy))
            .FirstOrDefault();

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        saved.Predictions.Select(each => (each.Kind, At(index, each.Formula)));

    private protected override Expr? FormulaOf(Prediction kind, Expr index)
    {
        Expr? Further(Prediction wanted) =>
            saved
                .FurtherPredictions.Where(each => each.Kind == wanted)
                .Select(each => At(index, each.Formula))
                .FirstOrDefault();
        if (kind.Range is null && kind.Category is null)
            return Further(kind);
        // Without a family, only a binary outcome has probabilities, and its two were saved.
        if (saved.Family is not { } family)
            return
                kind.Range is var (low, high)
                && low <= high
                && Further(Prediction.Probability(0)) is { } failure
                && Further(Prediction.Probability(1)) is { } success
                ? (low <= 0 && high >= 0 ? 1 : 0) * failure + (low <= 1 && high >= 1 ? 1 : 0) * success
                : null;
        Expr Written(Prediction part) => Formula(part, index).IfFail(error => new MalformedNode(error));
        var indexes = FamilyEstimator.IndexesOf(
            family,
            Written(Prediction.Linear),
            name => Written(Prediction.Index(name))
        );
        return FamilyFit.Probability(family, kind, indexes);
    }

    private static Expr At(Expr index, Expr formula) =>
        formula.Rewrite(node =>
            node is not IndexNode placeholder ? node
            : placeholder.Periods == 0 ? index
            : index.Lag(placeholder.Periods)
        );

    private sealed record WithLikelihood : SavedFit, ILikelihoodFit
    {
        private readonly SavedLikelihood likelihood;

        public WithLikelihood(FitRecord saved, Dataset variables, SavedLikelihood likelihood)
            : base(saved, variables) => this.likelihood = likelihood;

        public double LogLikelihood => likelihood.Value;

        public Option<double> NullLogLikelihood => likelihood.Null;

        public int ParameterCount => likelihood.Parameters;
    }
}
