namespace PureEcon.Panel;

/// <summary>The regressors that are left once collinear ones are omitted, before any instrument is looked at.</summary>
/// <param name="Levels">The cross-products of the frame.</param>
/// <param name="Transformed">Those of the transformed rows.</param>
/// <param name="Kept">The frame's columns that get a coefficient.</param>
/// <param name="Reasons">Why each of the others gets none.</param>
internal sealed record RegressorScreen(
    CrossProducts Levels,
    CrossProducts Transformed,
    int[] Kept,
    Dictionary<DesignColumn, string> Reasons
)
{
    // What is left of a column is rounding error when it is below this share of its sum of squares.
    private const double NoiseShare = 1e-13;

    /// <summary>The weighted number of transformed rows.</summary>
    public double TransformedRows => Transformed.Gram[0, 0];

    public static Fin<RegressorScreen> Of(EquationSystem system)
    {
        var (frame, model) = (system.Frame, system.Model);
        var levels = CrossProducts.Of(frame.Rows.Weigh(frame.Sample.Weights));
        if (frame.CheckFinite(levels.Gram).Failed(out _, out var error))
            return error;
        var transformed = CrossProducts.Of(system.TransformedRows);
        var variation = levels.Centered().Diagonal();
        double Noise(int column) => NoiseShare * Math.Abs(variation[column]);

        var (slopes, reasons) = (frame.Slopes, new Dictionary<DesignColumn, string>());
        void Screen(CrossProducts products, bool withConstant, Func<int, string> reason)
        {
            var kept = products.Regress(frame.OutcomeColumn, withConstant ? [0, .. slopes] : slopes, Noise).Kept;
            foreach (var column in slopes.Except(kept))
                reasons[frame.Design.Columns[column - 1]] = reason(column);
            slopes = [.. slopes.Intersect(kept)];
        }
        string Collinear(int column) =>
            transformed.Gram[column, column] <= Noise(column)
                ? "it never changes from one period to the next"
                : "it is collinear with earlier terms";

        if (model.IsSystem)
            Screen(levels, frame.HasConstant, Collinear);
        if (!model.IsSystem || model.ScreenDifferences)
            Screen(transformed, withConstant: false, Collinear);
        if (model.ScreenDifferences && frame.HasConstant)
            Screen(
                transformed,
                withConstant: true,
                _ =>
                    "its difference is collinear with a constant and earlier terms; without that check (hascons) it stays"
            );
        return slopes.Length == 0
            ? new InsufficientData(
                "Nothing is left to estimate: the model has no regressor that changes within panels.",
                "Add one, such as the lag of the outcome."
            )
            : new RegressorScreen(levels, transformed, frame.HasConstant ? [0, .. slopes] : slopes, reasons);
    }

    /// <summary>The size below which a regressor's projection on the instruments is rounding error.</summary>
    public double ProjectionNoise(int column) => NoiseShare * Transformed.Gram[column, column];

    /// <summary>The sum of squared transformed residuals.</summary>
    public double ResidualSquares(Regression regression)
    {
        double[] weights = [0, .. regression.ResidualWeights.Skip(1)];
        var quick = Transformed.Gram.Between(weights, weights);
        var parts = weights.Select((weight, j) => weight * weight * Transformed.Gram[j, j]).Sum();
        // Cross-products cancel when the residuals are tiny beside the terms that make them up.
        if (quick > 1e-5 * parts)
            return quick;
        var residuals = Transformed.Root.Times(weights);
        return Sums.Dot(residuals, residuals);
    }
}
