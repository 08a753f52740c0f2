namespace PureEcon.Panel;

/// <summary>The standard deviations of the two parts of a panel model's error.</summary>
/// <param name="Panel">That of the panel effect (sigma_u).</param>
/// <param name="Idiosyncratic">That of the rest (sigma_e).</param>
public sealed record VarianceComponents(double Panel, double Idiosyncratic)
{
    /// <summary>That of their sum.</summary>
    public double Total => double.Hypot(Panel, Idiosyncratic);

    /// <summary>The panel effect's share of the variance (rho).</summary>
    public double PanelShare => Math.Pow(Panel / Total, 2);

    internal double Ratio => Math.Pow(Panel / Idiosyncratic, 2);

    internal Figure[] Figures =>
        [
            new("Panel effect sd (sigma_u)", Panel),
            new("Idiosyncratic sd (sigma_e)", Idiosyncratic),
            new("Panel share of variance (rho)", PanelShare),
        ];

    /// <summary>The best linear predictors of the effects: the panels' mean residuals, shrunk towards zero.</summary>
    internal double[] Shrink(double[] meanResiduals, double[] sizes)
    {
        var (ratio, effects) = (Ratio, new double[sizes.Length]);
        for (var panel = 0; panel < effects.Length; panel++)
            effects[panel] = meanResiduals[panel] * sizes[panel] * ratio / (1 + sizes[panel] * ratio);
        return effects;
    }
}

/// <summary>
/// Squared correlations of the outcome with the linear prediction, as Stata defines them. One is NaN when the
/// prediction or the outcome does not vary in that dimension.
/// </summary>
/// <param name="Within">Among deviations from panel means.</param>
/// <param name="Between">Among panel means, one point a panel.</param>
/// <param name="Overall">Among the rows.</param>
public sealed record PanelRSquared(double Within, double Between, double Overall)
{
    internal Figure[] Figures =>
        [
            new("R-squared within", Cell.Fixed(Within, 4)),
            new("R-squared between", Cell.Fixed(Between, 4)),
            new("R-squared overall", Cell.Fixed(Overall, 4)),
        ];

    internal static PanelRSquared Of(PanelMoments moments, LinearSolution solution)
    {
        var (slopes, outcome) = (solution.SlopeWeights, solution.Problem.Frame.OutcomeColumn);
        var overall = moments.Pooled.Centered();
        // Variation below this share of the overall variation is rounding error, whose correlations mean nothing.
        var (noiseInFit, noiseInOutcome) = (
            1e-14 * overall.Between(slopes, slopes),
            1e-14 * overall[outcome, outcome]
        );
        double Squared(Matrix products, double pointsPerRow)
        {
            var (fit, actual) = (products.Between(slopes, slopes), products[outcome, outcome]);
            return fit > noiseInFit * pointsPerRow && actual > noiseInOutcome * pointsPerRow
                ? Math.Min(1, Math.Pow(Sums.Dot(products.Row(outcome), slopes), 2) / fit / actual)
                : double.NaN;
        }
        return new(
            Squared(moments.Within.Gram, 1),
            Squared(moments.Between.Centered(), moments.Sizes.Length / moments.Pooled.Gram[0, 0]),
            Squared(overall, 1)
        );
    }

    internal Note[] Notes =>
        double.IsNaN(Within + Between + Overall)
            ?
            [
                new(
                    NoteKind.Unavailable,
                    "RSquared",
                    "An R-squared or correlation is missing because the prediction or the outcome does not vary in that dimension."
                ),
            ]
            : [];
}
