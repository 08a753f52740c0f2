namespace PureEcon;

/// <summary>Draws of some quantities: for each, the chains' draws end to end.</summary>
internal sealed record PosteriorDraws(int Chains, ValueList<ValueList<double>> Columns)
{
    public int Count => Columns[0].Count;

    /// <summary>Whether the columns have matching lengths, which those from a file need not.</summary>
    public bool IsConsistent =>
        Chains > 0
        && Columns.Count > 0
        && Count >= 4 * Chains
        && Count % Chains == 0
        && Columns.All(column => column.Count == Count);

    public static PosteriorDraws Of(int chains, IEnumerable<double[]> columns) =>
        new(chains, [.. columns.Select(column => new ValueList<double>(column))]);

    /// <summary>Their means and covariance, with intervals from their own quantiles.</summary>
    public Estimates Summarized(ValueList<Label> labels, double level)
    {
        double[] means = [.. Columns.Select(column => Moments.Mean(column.AsSpan()))];
        var gram = RowStream
            .OfColumns([.. Columns.Select(column => column.AsSpan().ToArray())], means, Execution.Default.Nested)
            .Gram();
        return new(
            labels,
            means,
            Matrix.Identity(means.Length),
            gram.Times(1.0 / (Count - 1)),
            double.PositiveInfinity,
            level
        )
        {
            Draws = this,
        };
    }

    /// <summary>The draws of linear functions, given their values at some point.</summary>
    public PosteriorDraws Mapped(ValueList<double> point, double[] values, Matrix slopes)
    {
        double[] Column(double value, int row)
        {
            var column = new double[Count];
            Array.Fill(column, value - Sums.Dot(slopes.Row(row), point.AsSpan()));
            for (var j = 0; j < point.Count; j++)
                if (slopes[row, j] != 0)
                    Sums.AddScaled(column, Columns[j].AsSpan(), slopes[row, j]);
            return column;
        }
        return Of(Chains, values.Select(Column));
    }

    public static Table ToTable(
        string heading,
        string percent,
        int chains,
        (string Name, Estimate Estimate, ValueList<double> Draws)[] rows
    ) =>
        new(
            [
                heading,
                "Mean",
                "Std. dev.",
                "Median",
                $"Lower {percent}",
                $"Upper {percent}",
                "Effective draws",
                "Split R-hat",
            ],
            [
                .. from row in rows
                let mixing = ChainMixing.Of(row.Draws.AsSpan(), chains)
                select ValueList.Create<Cell>(
                    row.Name,
                    row.Estimate.Value,
                    row.Estimate.StandardError,
                    Quantile(row.Draws.AsSpan(), 0.5),
                    row.Estimate.Low,
                    row.Estimate.High,
                    Cell.Fixed(mixing.EffectiveSize, 0),
                    Cell.Fixed(mixing.SplitRHat, 3)
                ),
            ]
        );

    /// <summary>The equal-tailed interval of some draws.</summary>
    public static (double Low, double High) Interval(ReadOnlySpan<double> draws, double level) =>
        (Quantile(draws, (1 - level) / 2), Quantile(draws, (1 + level) / 2));

    /// <summary>The shortest interval that holds a share of some draws (Chen and Shao 1999).</summary>
    public static (double Low, double High) ShortestInterval(ReadOnlySpan<double> draws, double level)
    {
        var sorted = draws.ToArray();
        Array.Sort(sorted);
        var span = Math.Min(sorted.Length - 1, (int)(level * sorted.Length));
        var first = Enumerable.Range(0, sorted.Length - span).MinBy(i => sorted[i + span] - sorted[i]);
        return (sorted[first], sorted[first + span]);
    }

    public static double Quantile(ReadOnlySpan<double> draws, double share) =>
        draws.Contains(double.NaN) ? Missing.Value : OrderStatistics.Midpoint(draws.ToArray(), null, share);
}
