using PureEcon.Quantiles;

namespace PureEcon.Treatment;

/// <summary>The rows of an instrumented quantile, with as many instruments as regressors.</summary>
/// <param name="Prepared">The frame.</param>
/// <param name="W">The constant, the endogenous regressors and the exogenous ones.</param>
/// <param name="Z">The same with first-stage fits for the endogenous ones.</param>
/// <param name="Y">The outcome, less its origin.</param>
/// <param name="Quantile">The quantile.</param>
/// <param name="Resamples">Whether the variance will do without a density.</param>
internal sealed record InstrumentedRows(
    QuantileFrame Prepared,
    Covariates W,
    Covariates Z,
    double[] Y,
    double Quantile,
    bool Resamples
)
{
    public static Fin<InstrumentedRows> Of(QuantileFrame prepared, double quantile, bool resamples)
    {
        var (frame, kept, count) = (
            prepared.Frame,
            prepared.Linear.Regression.Kept,
            prepared.Frame.Endogenous.Length
        );
        var all = Covariates.Of(frame, [.. Enumerable.Range(0, frame.Width)]);
        var exogenous = all.Columns([.. kept.Except(frame.Endogenous), .. frame.ExcludedInstruments]);
        var fits = Array.ConvertAll(
            frame.Endogenous,
            column => exogenous.Times(exogenous.LeastSquares(all.Column(column)))
        );
        var instruments = all.Create(
            all.Count,
            kept.Count,
            (i, j) => kept[j] > 0 && kept[j] <= count ? fits[kept[j] - 1][i] : all[i, kept[j]]
        );
        return frame.Endogenous.All(kept.Contains) && instruments.Independent.Count == kept.Count
            ? new InstrumentedRows(
                prepared,
                all.Columns(kept),
                instruments,
                all.Column(frame.OutcomeColumn),
                quantile,
                resamples
            )
            : new InsufficientData(
                $"The instruments do not identify {Spelling.Quoted(frame.Endogenous.Select(frame.NameOf))}: they are too few, or collinear with the regressors.",
                "Give an excluded instrument that moves each endogenous regressor."
            );
    }

    /// <summary>The inverse of a square Jacobian, whatever the units of its rows and columns; null if it is singular.</summary>
    public static Matrix? Invert(Matrix jacobian, Covariates moments)
    {
        var sizes = moments.Rows.Gram().Diagonal();
        var scaling = Matrix.Create(sizes.Length, sizes.Length, (i, j) => i == j ? 1 / Math.Sqrt(sizes[i]) : 0);
        var scaled = scaling.Times(jacobian);
        var factor = Triangle.OfGram(scaled.Transpose().Times(scaled), 1e-14);
        return scaled.IsFinite && factor.Rank == jacobian.Rows
            ? factor.Inverse().Times(scaled.Transpose()).Times(scaling)
            : null;
    }

    /// <summary>Two-stage least squares of some outcome.</summary>
    public double[] TwoStage(double[] outcome) => Z.LeastSquares(outcome);

    public double[] Residuals(double[] coefficients) => [.. W.Times(coefficients).Select((fit, i) => Y[i] - fit)];

    /// <summary>Each residual's normal kernel weight at zero, and its term of the quantile's moment condition.</summary>
    public (double[] Densities, double[] Signs) AtZero(double[] residuals)
    {
        var reach = QuantileVariance.Reach(QuantileBandwidth.HallSheather, Quantile, residuals.Length);
        var width = QuantileVariance.NormalWidth(new(residuals), Quantile, reach);
        return (
            Array.ConvertAll(residuals, residual => Special.NormalDensity(residual / width) / width),
            Array.ConvertAll(residuals, residual => Quantile - (residual <= 1e-7 * width ? 1 : 0))
        );
    }

    public Fin<Sandwich> Sandwich(Matrix? bread, Covariates scores) =>
        bread is null && !Resamples
            ? QuantileGrid.NoDensity(Prepared.Frame.Outcome)
            : Around(bread ?? Matrix.Create(W.Width, scores.Width, (_, _) => Missing.Value), scores.Rows);

    private static Sandwich Around(Matrix bread, RowStream scores) =>
        new(bread.Around(scores.Gram()), bread, scores) { IsBare = true };
}
