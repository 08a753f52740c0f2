namespace PureEcon.Smoothing;

/// <summary>
/// A fit that is linear in some basis functions. Their coefficients follow the reported ones, under the equation
/// <c>Basis</c>, so that predictions and margins have delta-method standard errors.
/// </summary>
public abstract record BasisFit : SmoothFit
{
    private protected BasisFit(Inference inference)
        : base(inference) { }

    internal static Label BasisLabel(int position) => new("Basis", Invariant($"_b{position + 1}"));

    internal static bool IsBasis(Label label) => label is { Equation: "Basis", Term: ['_', 'b', ..] };

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. MeanAndSlopes(index, OutcomeFormula, Design.Columns.Select(column => column.Formula)).Take(2),
            (Prediction.Linear, index),
            (Prediction.StandardError, Expr.Sqrt(IndexVariance)),
            .. MeanAndSlopes(
                    Index + Design.UnseenLevelGuard,
                    OutcomeFormula,
                    Design.Columns.Select(column => column.Formula)
                )
                .Skip(2),
        ];
}
