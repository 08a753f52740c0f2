using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>
/// Windmeijer's (2005) correction. The two-step estimates depend on the one-step ones through the weighting matrix,
/// with derivative D, so a panel's moments g move them by (M₂ + D M₁) g. The sandwich of those changes is his
/// V₂ + D V₂ + V₂ D' + D V₁ D', and in this form it extends to clusters.
/// </summary>
internal sealed class Windmeijer(PanelEquations panel, double[] residualWeights, double[] weightedMoments)
{
    private readonly double[] fitted = new double[panel.Data.Rows];
    private readonly double[] dataSum = new double[panel.Data.Stride];
    private readonly double[] combined = new double[panel.Data.Stride];

    /// <summary>M₂ + D M₁.</summary>
    public static Matrix Influence(EquationSystem system, GmmStep first, GmmStep second)
    {
        var (weights, weighted) = (RowKernels.Padded(first.Regression.ResidualWeights), second.WeightedMoments);
        var sums = system.Sum(
            system.Layout.Width,
            system.Frame.Width,
            panel => new Windmeijer(panel, weights, weighted).Add
        );
        var kept = second.Regression.Kept;
        var derivative = second.Sensitivity.Times(Matrix.Create(sums.Rows, kept.Count, (i, j) => sums[i, kept[j]]));
        return second.Sensitivity.Plus(derivative.Times(first.Sensitivity));
    }

    /// <summary>
    /// Adds Z'(x e' + e x') f for each column x, where f = Z A₂ Z'e₂. That is minus the derivative of S times a vector,
    /// found without forming the derivative.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowTable sums)
    {
        var residuals = panel.Residuals(residualWeights);
        panel.Instruments.Times(weightedMoments, fitted);
        var residualSum = Sums.Dot(residuals, fitted) / panel.Copies;
        Array.Clear(dataSum);
        for (var row = 0; row < panel.Count; row++)
            Sums.AddScaled(dataSum, panel.Data.Row(row), fitted[row] / panel.Copies);
        for (var row = 0; row < panel.Count; row++)
        {
            var data = panel.Data.Row(row);
            for (var j = 0; j < data.Length; j++)
                combined[j] = residualSum * data[j] + residuals[row] * dataSum[j];
            panel.Instruments.AddOuter(row, combined, sums, 0);
        }
    }
}
