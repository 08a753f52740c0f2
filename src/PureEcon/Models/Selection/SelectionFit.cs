namespace PureEcon.Selection;

/// <summary>A fit of an outcome together with its selection.</summary>
public interface ISelectionFit : IHasEstimates
{
    /// <summary>The number of observations that are selected.</summary>
    double SelectedObservations { get; }
}

/// <summary>A selection model fitted by maximum likelihood. Its default prediction is the expected outcome before selection.</summary>
public record SelectionFit : JointFit, ISelectionFit
{
    internal SelectionFit(SelectionSolved solved)
        : base(solved.Joint, solved.Sample.Regimes.SelectMany(regime => regime.NaturalScales))
    {
        (Regimes, SelectedObservations) = (solved.Sample.Regimes, solved.Sample.SelectedObservations);
        var slopes = Columns.Where(each =>
            each.Column.Equation == Regimes[0].Rule.Equation.Name && each.Column.Atoms.Count > 0
        );
        SelectionTest = Coefficients
            .Select([.. slopes.Select(each => each.Index)])
            .TestZero("Wald test that the selection's slopes are zero");
        Notes = [.. Notes, .. solved.Notes];
    }

    /// <inheritdoc/>
    public double SelectedObservations { get; }

    /// <summary>The Wald test that the selection's slopes are zero; absent if there are none or their covariance is singular.</summary>
    public Option<TestResult> SelectionTest { get; }

    internal override string LikelihoodKind =>
        $"Selection of {string.Join(" and ", Regimes.Select(regime => regime.Family.Inner.Name))}";

    internal override Family? FittedFamily => Regimes[0].Family.Inner;

    private protected Regime[] Regimes { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        SelectionSample.Figures(Observations, SelectedObservations);

    private protected override IEnumerable<Figure> FooterFigures =>
        [
            .. SelectionTest.AsEnumerable().SelectMany(test => test.Figures("Selection slopes")),
            .. base.FooterFigures,
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var (family, at) = (Regimes[0].Family, Regimes[0].At(IndexesAt(index)));
        return
        [
            .. Categories.Select(each => (Prediction.Outcome(each.Level), family.Inner.Probability(each, at))),
            (Prediction.Mean, family.Mean(at)),
            (Prediction.Rate, family.Mean(at.WithMain(index))),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - family.Mean(at)),
            .. SelectionPredictions.OfSelection(family.Link, at[Selected.Index]),
            .. SelectionPredictions.OfOutcome(family, at),
        ];
    }

    private protected override Expr? FormulaOf(Prediction kind, Expr index) =>
        (FittedFamily is { } family ? FamilyFit.Probability(family, kind, Regimes[0].At(IndexesAt(index))) : null)
        ?? base.FormulaOf(kind, index);
}
