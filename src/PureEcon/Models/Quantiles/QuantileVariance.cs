namespace PureEcon.Quantiles;

/// <summary>The makings of a quantile regression's variances. Their bread is the inverse of <c>X'FX</c>, where F holds each row's density.</summary>
/// <param name="model">The model.</param>
/// <param name="prepared">Its rows.</param>
/// <param name="solutions">The fit and, for the fitted density, those at the lower and the higher neighbour.</param>
/// <param name="reach">The distance to each neighbouring quantile.</param>
internal sealed class QuantileVariance(
    QuantileRegression model,
    QuantileFrame prepared,
    QuantileSolution[] solutions,
    double reach
)
{
    private readonly double quantile = model.Quantile;
    private readonly double[]? weights = prepared.Sample.Weights;
    private readonly double[] residualWeights = QuantileRows.ResidualWeights(solutions[0].Coefficients);
    private readonly double rounding = RoundingOf(prepared, solutions);

    public double Bandwidth => reach;

    /// <summary>The reciprocal of the errors' density at the quantile; absent if ties leave nothing to estimate it from.</summary>
    public Option<double> Sparsity => Density.Sparsity > 0 ? Density.Sparsity : Option<double>.None;

    private bool IsFitted => solutions.Length > 1;

    private RowDensity Density =>
        field ??=
            IsFitted ? FromNeighbours()
            : model.Density == QuantileDensity.NormalKernel ? FromNormalKernel()
            : FromResiduals();

    /// <summary>The bandwidth on the scale of probabilities, halved until both neighbours are quantiles.</summary>
    public static double Reach(QuantileBandwidth rule, double quantile, double observations)
    {
        var (z, critical) = (Special.NormalQuantile(quantile), Special.NormalQuantile(0.975));
        var shape = Math.Pow(Special.NormalDensity(z), 2) / (2 * z * z + 1);
        var reach = rule switch
        {
            QuantileBandwidth.Bofinger => Math.Pow(4.5 * shape * shape / observations, 0.2),
            QuantileBandwidth.Chamberlain => critical * Math.Sqrt(quantile * (1 - quantile) / observations),
            _ => Math.Cbrt(1.5 * critical * critical * shape / observations),
        };
        while (reach >= Math.Min(quantile, 1 - quantile))
            reach /= 2;
        return reach;
    }

    public Fin<Sandwich> Sandwich()
    {
        var (vce, meat) = (model.EffectiveVce, ExpectedMeat());
        var sparsity = Sparsity.IfNone(Missing.Value);
        var commonBread = prepared.Linear.Regression.Inverse.Times(sparsity);
        var bread = vce is Vce.Clustered ? prepared.Invert(Density.Rows.Weigh(weights).Gram()) : commonBread;
        if (bread is null || (Sparsity.IsNone && !model.Resamples))
            return new InsufficientData(
                $"The density of '{prepared.Frame.Outcome}' at the quantile cannot be estimated: its values there are tied or too few, overall or at some value of a regressor.",
                "Use a bootstrap variance, or CountQuantileRegression (qcount) for a count."
            );
        var scores = prepared.Rows.ScaleByProduct(
            residualWeights,
            (_, residual) => quantile - (residual <= rounding ? 1 : 0)
        );
        return prepared
            .Sandwich(vce, commonBread.Around(prepared.OfRegressors(meat)), bread, scores.Scale(weights))
            .Map(sandwich =>
                sandwich with
                {
                    ResidualDf = prepared.Sample.Observations - prepared.Rank,
                    ExpectedMeat = IsFitted ? meat : null,
                }
            );
    }

    /// <summary>The sign of an error has the variance q(1 - q), whatever the regressors.</summary>
    private Matrix ExpectedMeat()
    {
        var countsRows = weights is null || prepared.Sample.Frequencies is not null;
        return (countsRows ? prepared.Gram : prepared.Rows.Scale(weights).Gram()).Times(quantile * (1 - quantile));
    }

    /// <summary>A row at which the neighbouring fits meet or cross has no density.</summary>
    private RowDensity FromNeighbours()
    {
        double[] change = [.. solutions[2].Coefficients.Select((high, j) => high - solutions[1].Coefficients[j])];
        var meanGap = Sums.Dot(prepared.Means, change);
        return new(
            meanGap > rounding ? meanGap / (2 * reach) : 0,
            prepared.Rows.ScaleByProduct(
                [.. change, 0],
                (_, gap) => gap > rounding ? Math.Sqrt(2 * reach / gap) : 0
            )
        );
    }

    /// <summary>The window is that of Parente and Santos Silva (2016), scaled by the residuals' median absolute deviation.</summary>
    private RowDensity FromResiduals()
    {
        var residuals = prepared.Rows.Times(residualWeights);
        var sizes = residuals.ToArray();
        var median = OrderStatistics.Median(sizes, weights);
        for (var row = 0; row < sizes.Length; row++)
            sizes[row] = Math.Abs(residuals[row] - median);
        var spread = OrderStatistics.Median(sizes, weights);
        var window = spread * (Special.NormalQuantile(quantile + reach) - Special.NormalQuantile(quantile - reach));
        var inside = 0.0;
        for (var row = 0; row < residuals.Length; row++)
            inside += Math.Abs(residuals[row]) < window ? weights?[row] ?? 1 : 0;
        var height = Math.Sqrt(1 / (2 * window));
        return new(
            window > rounding ? 2 * window * prepared.TotalWeight / inside : 0,
            prepared.Rows.ScaleByProduct(residualWeights, (_, residual) => Math.Abs(residual) < window ? height : 0)
        );
    }

    /// <summary>Koenker's (2005) width of a normal kernel on residuals, given the distance to the neighbouring quantiles.</summary>
    public static double NormalWidth(EmpiricalDistribution residuals, double quantile, double reach) =>
        residuals.Spread(1.34)
        * (Special.NormalQuantile(quantile + reach) - Special.NormalQuantile(quantile - reach));

    private RowDensity FromNormalKernel()
    {
        var residuals = new EmpiricalDistribution(
            prepared.Rows.Times(residualWeights),
            weights,
            prepared.Sample.Observations
        );
        var width = NormalWidth(residuals, quantile, reach);
        return new(
            width > rounding ? 1 / residuals.Density(0, width, Special.NormalDensity) : 0,
            prepared.Rows.ScaleByProduct(
                residualWeights,
                (_, residual) => Math.Sqrt(Special.NormalDensity(residual / width) / width)
            )
        );
    }

    /// <summary>The size below which a residual, or a gap between fits, is rounding error.</summary>
    private static double RoundingOf(QuantileFrame prepared, QuantileSolution[] solutions)
    {
        var sizes = Array.ConvertAll(
            prepared.Gram.Diagonal(),
            squares => Math.Sqrt(squares / prepared.TotalWeight)
        );
        return VertexSearch.Rounding
            * solutions.Max(solution =>
                solution.Coefficients.Select((value, j) => Math.Abs(value) * sizes[j]).Sum()
            );
    }

    /// <summary>The sparsity if all rows share one, and the rows times the roots of their own densities.</summary>
    private sealed record RowDensity(double Sparsity, RowStream Rows);
}
