namespace PureEcon.Learning;

/// <summary>A regression that a search tried. Its criteria count the constant, and not the error variance.</summary>
/// <param name="Regressors">Its columns, fixed ones included.</param>
/// <param name="ResidualSumOfSquares">What they leave.</param>
/// <param name="AdjustedRSquared">Larger is better.</param>
/// <param name="Cp">Absent if the regression on all the columns leaves no residual degrees of freedom.</param>
/// <param name="Aic">Akaike's criterion.</param>
/// <param name="CorrectedAic">The same, corrected for small samples.</param>
/// <param name="Bic">Schwarz's criterion.</param>
public sealed record CandidateSubset(
    ValueList<string> Regressors,
    double ResidualSumOfSquares,
    double AdjustedRSquared,
    Option<double> Cp,
    double Aic,
    double CorrectedAic,
    double Bic
);

/// <summary>What the criteria of all subsets share.</summary>
internal sealed record SubsetMeasure(double Observations, double TotalSquares, double FullVariance)
{
    // Exact fits all get this share of the total, so that the smallest of them wins and not the one that rounds best.
    private const double Exact = 1e-13;

    public CandidateSubset Of(ValueList<string> regressors, double residual)
    {
        var (n, k, floor) = (Observations, regressors.Count + 1.0, Exact * TotalSquares);
        residual = Math.Max(residual, floor);
        var deviance = n * (1 + Math.Log(2 * Math.PI * residual / n));
        return new(
            regressors,
            residual,
            1 - residual / (n - k) / (TotalSquares / (n - 1)),
            double.IsNaN(FullVariance)
                ? Option<double>.None
                : residual / Math.Max(FullVariance, floor / n) - n + 2 * k,
            deviance + 2 * k,
            deviance + 2 * k + 2 * (k + 1) * (k + 2) / (n - k - 2),
            deviance + k * Math.Log(n)
        );
    }
}

/// <summary>A fitted <see cref="SubsetSelection"/>. It has no standard errors, since the usual ones ignore the search.</summary>
public sealed record SubsetSelectionFit : LearnedFit
{
    internal SubsetSelectionFit(
        Model model,
        TrainingSet training,
        (DesignColumn, double)[] coefficients,
        CandidateSubset[] tried,
        CandidateSubset chosen
    )
        : base(model, training, coefficients) => (Subsets, Selected) = (new(tried), chosen);

    /// <summary>The best subset of each size, or the steps in order, ending with any that was turned down.</summary>
    public ValueList<CandidateSubset> Subsets { get; }

    /// <summary>The one that the criterion chose, whose coefficients the fit has.</summary>
    public CandidateSubset Selected { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Criterion", $"{((SubsetSelection)Specification).Criterion}"),
            new("Regressors selected", Cell.Count(Selected.Regressors.Count)),
        ];

    private protected override IEnumerable<Table> FurtherTables =>
        [
            new(
                ["Size", "Adj. R-squared", "Cp", "AIC", "AICc", "BIC", "Regressors"],
                [
                    .. Subsets.Select(each =>
                        ValueList.Create(
                            Cell.Count(each.Regressors.Count),
                            each.AdjustedRSquared,
                            each.Cp.IfNone(Missing.Value),
                            each.Aic,
                            each.CorrectedAic,
                            each.Bic,
                            string.Join(' ', each.Regressors)
                        )
                    ),
                ]
            ),
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [(Prediction.Linear, index), (Prediction.Residual, OutcomeFormula - index)];
}
