namespace PureEcon;

/// <summary>
/// Sandwiches whose scores are correlated over time. Each pair of scores in a series counts with a weight that
/// falls with the number of periods between them, so a gap in time is a longer lag. HAC has a series for each
/// panel, and Driscoll-Kraay a single one of each period's total.
/// </summary>
internal static class KernelVariance
{
    // About a minute's work.
    private const long MaxPairs = 5_000_000_000;

    public static Fin<VarianceEstimate> Estimate(
        Vce.Autocorrelated vce,
        Sample sample,
        Matrix basis,
        Sandwich sandwich
    ) =>
        from key in KeyOf(vce, sample)
        from rows in RowScores(vce, sample, sandwich)
        let times = sample.Rows.Gather(sample.Data[key.Time!].Values)
        let periods = Grouping.Of(times)
        from _ in Check.That(
            periods.Count > 1,
            () =>
                new InsufficientData(
                    $"The sample has one value of '{key.Time}', and the {vce.Name} variance needs at least two.",
                    "Use a robust variance."
                )
        )
        let lags = vce.Lags ?? (int)(4 * Math.Pow(periods.Count / 100.0, 2.0 / 9))
        let series = vce.AcrossPanels
            ? Totals(rows.Scores, periods, times)
            : Panels(rows.Scores, periods, times, sample, key)
        from meat in Meat(series, new LagWeights(vce.Kernel, lags, key.Delta), sample.Execution)
        let points = series.Order.Length
        let factor = sandwich.GroupFactor(points)
            * (vce.AcrossPanels ? sandwich.SmallSampleFactor : rows.SmallSampleFactor)
        select new VarianceEstimate(
            basis,
            sandwich.Bread.Around(meat).Times(factor),
            vce.AcrossPanels && double.IsFinite(sandwich.ResidualDf) ? points - 1 : sandwich.ResidualDf,
            new(vce with { Lags = lags })
        )
        {
            RankLimit = points - 1,
            Notes = vce.AcrossPanels || key.Id is null ? LongReach(lags, periods.Count) : [],
        };

    private static Fin<PanelKey> KeyOf(Vce.Autocorrelated vce, Sample sample)
    {
        var name = $"The {vce.Name} variance";
        return from index in sample.Data.Panel.Exists(key => key.Time is not null)
                ? sample.Data.PanelIndex(name)
                : new PanelNotDeclared(name, "a time variable")
            select index.Key;
    }

    private static Fin<(RowStream Scores, double SmallSampleFactor)> RowScores(
        Vce.Autocorrelated vce,
        Sample sample,
        Sandwich sandwich
    ) =>
        !vce.AcrossPanels && sample.Frequencies is not null
            ? new InvalidOption(
                nameof(Vce),
                "Frequency weights repeat a period within its series, which leaves the lags of a HAC variance undefined.",
                "Use analytic or sampling weights."
            )
        : !sample.IsPanel ? (sandwich.Scores, sandwich.SmallSampleFactor)
        : sandwich.WithinPanels is { } rows ? rows
        : new InvalidOption(
            nameof(Vce),
            $"The {vce.Name} variance needs a score for each period, and this model has one for each panel.",
            "Use the robust variance, which allows for any correlation within a panel."
        );

    private static Series Totals(RowStream scores, Grouping periods, double[] times) =>
        new(
            scores.SumBy([periods])[0],
            RowSet.Of(periods.Firsts()).Gather(times),
            Grouping.Single(periods.Count).Codes,
            [.. Enumerable.Range(0, periods.Count)]
        );

    private static Series Panels(RowStream scores, Grouping periods, double[] times, Sample sample, PanelKey key)
    {
        var panels = Ordering.Group(sample.Rows, key.Id is null ? [] : [sample.Data[key.Id]]);
        return new(scores.Store(), times, panels.Codes, panels.Members(periods.Members().Items).Items);
    }

    /// <summary>
    /// With h half of a score s plus the weighted sum of the earlier ones, the meat is the sum of sh' + hs'.
    /// That takes one outer product for each row, however many lags there are.
    /// </summary>
    private static Fin<Matrix> Meat(Series series, LagWeights weights, Execution execution)
    {
        var firsts = series.FirstsWithin(weights.Reach);
        if (firsts.Select((first, position) => (long)position - first).Sum() > MaxPairs)
            return new LimitExceeded(
                "The number of pairs of periods that the kernel weights",
                MaxPairs,
                "Use the Bartlett or Parzen kernel, with fewer lags."
            );
        var (blocks, stride) = (Partition.OfRows(firsts.Length), series.Scores.Stride);
        BlockReader Open()
        {
            var buffer = new RowTable(blocks.LargestBlock, 2 * stride);
            return index =>
            {
                var block = blocks[index];
                for (var row = 0; row < block.Count && !execution.IsCancelled; row++)
                    series.Smooth(block.Start + row, firsts[block.Start + row], weights, buffer.Row(row));
                return buffer;
            };
        }
        var gram = new RowStream(blocks, 2 * stride, execution, Open).Gram();
        return execution.IsCancelled
            ? new Cancelled()
            : Matrix.Create(
                series.Scores.Width,
                series.Scores.Width,
                (i, j) => gram[i, stride + j] + gram[j, stride + i]
            );
    }

    /// <summary>The scores sum to zero, so weights near one on every pair of them leave nothing.</summary>
    private static ValueList<Note> LongReach(int lags, int periods) =>
        lags < periods / 2.0
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    nameof(Vce),
                    $"With {Spelling.Count(lags, "lag")} in {Spelling.Count(periods, "period")}, the standard errors are likely too small."
                ),
            ];

    /// <summary>Scores, each with its time and panel. <c>Order</c> lists them by panel and then by time.</summary>
    private sealed record Series(RowTable Scores, double[] Times, int[] Panels, int[] Order)
    {
        /// <summary>For each position in the order, the first of its panel that is no more than some time before it.</summary>
        public int[] FirstsWithin(double reach)
        {
            var firsts = new int[Order.Length];
            for (int position = 0, first = 0; position < firsts.Length; position++)
            {
                var row = Order[position];
                while (Panels[Order[first]] != Panels[row] || Times[row] - Times[Order[first]] > reach)
                    first++;
                firsts[position] = first;
            }
            return firsts;
        }

        /// <summary>Writes s, and then h.</summary>
        public void Smooth(int position, int first, LagWeights weights, Span<double> target)
        {
            var row = Order[position];
            Scores.Row(row).CopyTo(target);
            var smoothed = target[Scores.Stride..];
            smoothed.Clear();
            Sums.AddScaled(smoothed, Scores.Row(row), 0.5);
            foreach (var earlier in Order.AsSpan(first..position))
                Sums.AddScaled(smoothed, Scores.Row(earlier), weights.After(Times[row] - Times[earlier]));
        }
    }
}
