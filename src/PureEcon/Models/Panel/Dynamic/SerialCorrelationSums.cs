using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>
/// The Arellano-Bond statistics of several orders, from one pass over the panels. With d a panel's differenced
/// residuals and w their lag, each is the sum of w'd over its standard error, which allows for the estimates in d.
/// Residuals are differenced even if the fit used forward deviations.
/// </summary>
internal sealed class SerialCorrelationSums
{
    // Each order has a row of sums: these three, then w'ΔX, and then the covariance of the moments with w'd.
    private const int Product = 0;
    private const int Variance = 1;
    private const int Pairs = 2;
    private const int Regressors = 4;

    private readonly PanelEquations panel;
    private readonly PanelTransformation transformation;
    private readonly double? errorVariance;
    private readonly double[] weights;
    private readonly double[] differenced;
    private readonly double[] lagged;
    private readonly double[] moments;
    private readonly RowTable changes;
    private readonly RowTable loadings;

    private SerialCorrelationSums(PanelEquations panel, DynamicGmm solved, double[] weights, double? errorVariance)
    {
        var rows = panel.Data.Rows;
        (this.panel, this.weights, this.errorVariance) = (panel, weights, errorVariance);
        transformation = solved.System.Model.Transformation;
        (differenced, lagged, moments) = (
            new double[rows],
            new double[rows],
            new double[solved.System.Layout.Width]
        );
        changes = transformation == PanelTransformation.FirstDifferences ? panel.Data : new(rows, panel.Data.Width);
        loadings = new(rows, 1);
    }

    /// <summary>The statistic of each order from one, or why it has none.</summary>
    /// <param name="solved">The fit.</param>
    /// <param name="covariance">The reported covariance of its coefficients.</param>
    /// <param name="highestOrder">The last order.</param>
    /// <param name="errorVariance">The variance of an error in levels, if they are taken to be homoskedastic.</param>
    /// <param name="execution">How to run.</param>
    public static Fin<double>[] Statistics(
        DynamicGmm solved,
        Matrix covariance,
        int highestOrder,
        double? errorVariance,
        Execution execution
    )
    {
        var (system, step) = (solved.System.On(execution), solved.Last);
        var weights = RowKernels.Padded(step.Regression.ResidualWeights);
        var sums = system.Sum(
            Math.Min(highestOrder, system.Calendar.Length),
            Regressors + weights.Length + system.Layout.Width,
            panel => new SerialCorrelationSums(panel, solved, weights, errorVariance).Add
        );
        Fin<double> Statistic(int row)
        {
            if (row >= sums.Rows || sums[row, Pairs] == 0)
                return new InsufficientData(
                    $"No panel has differenced residuals {Spelling.Count(row + 1, "period")} apart.",
                    "The test needs longer panels."
                );
            // The constant's difference is zero. It comes first among the kept columns, and last among the reported.
            double[] kept = [.. step.Regression.Kept.Select(column => sums[row, Regressors + column])];
            double[] reported = system.Frame.HasConstant ? [.. kept[1..], 0] : kept;
            var withMoments = sums.Row(row).Slice(Regressors + weights.Length, system.Layout.Width);
            var variance =
                sums[row, Variance]
                - 2 * step.Sensitivity.Between(kept, withMoments)
                + covariance.Between(reported, reported);
            return variance > 0
                ? sums[row, Product] / Math.Sqrt(variance)
                : new InsufficientData(
                    "The statistic's estimated variance is not positive.",
                    "The test needs more panels."
                );
        }
        return [.. Enumerable.Range(0, highestOrder).Select(Statistic)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowTable sums)
    {
        var count = panel.TransformedCount;
        if (changes != panel.Data)
            Difference();
        RowKernels.Products(changes, count, weights, differenced);
        if (errorVariance is null)
        {
            Array.Clear(moments);
            panel.Instruments.AddProducts(panel.Residuals(weights), 1, moments);
        }
        for (var order = 1; order <= sums.Rows; order++)
        {
            var row = sums.Row(order - 1);
            var withMoments = row.Slice(Regressors + weights.Length, moments.Length);
            row[Pairs] += Lag(order);
            var product = Sums.Dot(lagged.AsSpan(0, count), differenced);
            row[Product] += product;
            for (var i = 0; i < count; i++)
                Sums.AddScaled(row.Slice(Regressors, weights.Length), changes.Row(i), lagged[i]);
            if (errorVariance is { } variance)
                row[Variance] += variance * AddExpectedMoments(variance, withMoments);
            else
            {
                row[Variance] += product * product / panel.Copies;
                Sums.AddScaled(withMoments, moments, product / panel.Copies);
            }
        }
    }

    private void Difference()
    {
        for (var row = 0; row < panel.TransformedCount; row++)
        {
            var target = changes.Row(row)[..changes.Width];
            target.Clear();
            Sums.AddScaled(target, panel.Level(panel.Places[row]), panel.Scale);
            Sums.AddScaled(target, panel.Level(panel.Places[row] - 1), -panel.Scale);
        }
    }

    /// <summary>Lags the differenced residuals, with zero where the panel has none, and counts those that it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Lag(int order)
    {
        var (periods, pairs) = (panel.Periods, 0);
        for (int row = 0, earlier = 0; row < panel.TransformedCount; row++)
        {
            while (periods[earlier] < periods[row] - order)
                earlier++;
            var found = periods[earlier] == periods[row] - order;
            lagged[row] = found ? differenced[earlier] : 0;
            pairs += found ? 1 : 0;
        }
        return pairs;
    }

    /// <summary>
    /// Writes w'd as u'e, a combination of the errors in levels. For independent errors of one variance, its covariance
    /// with the moments is that variance times Z' (u transformed), which is added. Returns u'u. It overwrites w.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddExpectedMoments(double variance, Span<double> target)
    {
        loadings.Range(0, panel.Size).Clear();
        for (var row = 0; row < panel.TransformedCount; row++)
        {
            loadings[panel.Places[row], 0] += lagged[row];
            loadings[panel.Places[row] - 1, 0] -= lagged[row];
        }
        var squares = Sums.Dot(loadings.Range(0, panel.Size), loadings.Values);
        transformation.Apply(loadings, 0, panel.Size);
        for (var row = 0; row < panel.TransformedCount; row++)
            lagged[row] = loadings[panel.Places[row], 0];
        panel.Instruments.AddProducts(lagged.AsSpan(0, panel.TransformedCount), variance, target);
        return squares;
    }
}
