namespace PureEcon.Treatment;

/// <summary>Abadie's kappa, and its fit on the outcome and the controls in each arm, which makes the weighted problem convex.</summary>
internal sealed class ComplierWeights
{
    private readonly ScoredRows rows;
    private readonly double[] raw;
    private readonly double[] fitted;
    private readonly int[] positive;

    public ComplierWeights(ScoredRows rows)
    {
        var (d, z, p) = (rows.D, rows.Z, rows.P);
        this.rows = rows;
        raw = rows.Controls.ForEach(i => 1 - d[i] * (1 - z[i]) / (1 - p[i]) - (1 - d[i]) * z[i] / p[i]);
        var centre = Moments.Mean(rows.Y);
        var predictors = rows.Controls.Beside(Array.ConvertAll(rows.Y, y => y - centre));
        double[] FitIn(int[] arm) => predictors.Times(predictors.At(arm).LeastSquares(RowSet.Of(arm).Gather(raw)));
        var (untreated, treated) = (FitIn(rows.Arm(0)), FitIn(rows.Arm(1)));
        fitted = predictors.ForEach(i => d[i] == 1 ? treated[i] : untreated[i]);
        positive = Covariates.Where(rows.Count, i => fitted[i] > 0);
    }

    public double Share => Moments.Mean(fitted);

    /// <summary>The rows with a positive fit, weighted by it.</summary>
    public Sample Sample =>
        rows.Frame.Sample.OfRows([.. positive.Select(i => rows.Kept[i])]).Times(RowSet.Of(positive).Gather(fitted));

    public Note[] Notes =>
        positive.Length == rows.Count
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    "Compliers",
                    $"The fitted chance of being a complier is negative in {Spelling.Count(rows.Count - positive.Length, "row")}, where the weight is zero."
                ),
            ];

    /// <summary>The scores allow for the estimated probability of the instrument.</summary>
    public Fin<Sandwich> Sandwich(QuantileFrame prepared, double[] coefficients, double quantile, bool resamples)
    {
        var residuals = prepared.Rows.Times(QuantileRows.ResidualWeights(coefficients));
        var spread = Moments.StandardDeviation(residuals);
        var width = spread * Math.Pow(residuals.Length, -0.2);
        var regressors = Covariates.Of(prepared.Frame, prepared.Linear.Regression.Kept);
        var densities = regressors.ForEach(i => fitted[positive[i]] * Biweight(residuals[i] / width) / width);
        var bread = width > 0 ? prepared.Invert(prepared.Rows.Weigh(densities).Gram()) : null;
        if (bread is null && !resamples)
            return QuantileGrid.NoDensity(rows.Frame.Outcome);
        bread ??= QuantileGrid.Unknown(prepared.Rank);

        // A row that the fit passes through has a residual of zero, whatever rounding says.
        var signs = Array.ConvertAll(residuals, residual => quantile - (residual < -1e-9 * spread ? 1 : 0));
        var (controls, scores) = (rows.Controls.At(positive), new RowTable(rows.Frame.Sample.Count, prepared.Rank));
        for (var j = 0; j < prepared.Rank; j++)
        {
            var moments = regressors.ForEach(i => signs[i] * regressors[i, j]);
            var slopes = controls.Times(
                controls.LeastSquares(controls.ForEach(i => moments[i] * SlopeInScore(positive[i])))
            );
            foreach (var (i, row) in positive.Index())
                scores[rows.Kept[row], j] = raw[row] * moments[i] + (rows.Z[row] - rows.P[row]) * slopes[i];
        }
        var stream = RowStream.Of(scores, rows.Frame.Execution);
        return new Sandwich(bread.Around(stream.Gram()), bread, stream) { IsBare = true };
    }

    private static double Biweight(double u) => Math.Abs(u) < 1 ? 15.0 / 16 * Math.Pow(1 - u * u, 2) : 0;

    private double SlopeInScore(int i) =>
        (1 - rows.D[i]) * rows.Z[i] / Math.Pow(rows.P[i], 2)
        - rows.D[i] * (1 - rows.Z[i]) / Math.Pow(1 - rows.P[i], 2);
}
