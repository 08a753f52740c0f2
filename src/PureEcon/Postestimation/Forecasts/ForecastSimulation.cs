namespace PureEcon;

/// <summary>What a simulation of forecasts draws afresh in each replicate.</summary>
public enum ForecastUncertainty
{
    /// <summary>Both of the others.</summary>
    CoefficientsAndErrors,

    /// <summary>Each fit's coefficients, from the normal distribution with their estimated covariance.</summary>
    Coefficients,

    /// <summary>Each fit's errors, independent and normal with the variance of its residuals.</summary>
    Errors,
}

/// <summary>Solves a <see cref="Forecast"/> many times under random draws. The same seed gives the same result.</summary>
public sealed record ForecastSimulation
{
    private const int MaxHeld = 50_000_000;

    /// <summary>The number of times to solve.</summary>
    public int Replications { get; init; } = 200;

    /// <summary>The seed of the draws.</summary>
    public long Seed { get; init; }

    /// <inheritdoc cref="ForecastUncertainty"/>
    public ForecastUncertainty Uncertainty { get; init; }

    /// <summary>The coverage of the intervals.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    internal Fin<Column[]> Run(ForecastSystem system, Execution execution) =>
        from _ in CheckOptions(system)
        from deviations in system.Equations.Each(equation =>
            Uncertainty == ForecastUncertainty.Coefficients ? 0.0 : equation.ErrorDeviation(execution)
        )
        let spreads = Simulate(system, DrawCoefficients(system), deviations, execution)
        from __ in Check.That(!execution.IsCancelled, () => new Cancelled())
        select system.Equations.SelectMany((equation, i) => spreads[i].Columns(equation.Variable)).ToArray();

    private Fin<Unit> CheckOptions(ForecastSystem system)
    {
        var rows = system.Horizon.Batches.Max(batch => batch.Sum(period => period.Length));
        var most = MaxHeld / system.Equations.Sum(equation => (long)rows + (equation.Fit?.Coefficients.Count ?? 0));
        return Replications < 2
                ? new InvalidOption(
                    nameof(Replications),
                    "A simulation needs at least two replications.",
                    "Ask for more."
                )
            : Replications > most
                ? new LimitExceeded(
                    "The number of replications of this forecast",
                    most,
                    "Ask for fewer, or end earlier."
                )
            : Estimates.CheckLevel(ConfidenceLevel);
    }

    /// <summary>By replicate and equation. All panels share a replicate's coefficients.</summary>
    private double[][][] DrawCoefficients(ForecastSystem system)
    {
        var estimated = system.Estimated;
        Matrix?[] roots =
        [
            .. system.Equations.Select(equation =>
                Uncertainty == ForecastUncertainty.Errors ? null : equation.Fit?.Coefficients.CovarianceRoot
            ),
        ];
        double[] Draw(Draws draws, int equation)
        {
            if (roots[equation] is not { } root)
                return estimated[equation];
            var drawn = root.Times([.. Enumerable.Range(0, root.Columns).Select(_ => draws.Normal())]);
            Sums.AddScaled(drawn, estimated[equation], 1);
            return drawn;
        }
        double[][] Replicate(Draws draws) => [.. roots.Select((_, equation) => Draw(draws, equation))];
        return [.. Enumerable.Range(0, Replications).Select(replicate => Replicate(new(Seed, replicate)))];
    }

    private Spreads[] Simulate(
        ForecastSystem system,
        double[][][] coefficients,
        double[] deviations,
        Execution execution
    )
    {
        var spreads = Array.ConvertAll(system.Solved, column => new Spreads(column.Length, ConfidenceLevel));
        void SimulateBatch(int batch)
        {
            int[] rows = [.. system.Horizon.Batches[batch].SelectMany(period => period)];
            var paths = Array.ConvertAll(deviations, _ => new RowTable(rows.Length, Replications));
            for (var replicate = 0; replicate < Replications && !execution.IsCancelled; replicate++)
            {
                var draws = new Draws(Seed, ((batch + 1L) << 32) + replicate);
                foreach (var (equation, deviation) in deviations.Index().Where(each => each.Item > 0))
                foreach (var row in rows)
                    system.Shocks[equation][row] = deviation * draws.Normal();
                system.Solve(batch, coefficients[replicate], execution);
                for (var equation = 0; equation < paths.Length; equation++)
                for (var i = 0; i < rows.Length; i++)
                    paths[equation][i, replicate] = system.Solved[equation][rows[i]];
            }
            for (var equation = 0; equation < paths.Length; equation++)
            for (var i = 0; i < rows.Length; i++)
                spreads[equation].Record(rows[i], paths[equation].Row(i)[..Replications]);
        }
        execution.ForEach(system.Horizon.Batches.Length, SimulateBatch);
        return spreads;
    }

    /// <summary>One variable's standard deviations and limits; missing in a row where any replicate is.</summary>
    private sealed class Spreads(int rows, double level)
    {
        private readonly double[] deviation = [.. Enumerable.Repeat(Missing.Value, rows)];
        private readonly double[] low = [.. Enumerable.Repeat(Missing.Value, rows)];
        private readonly double[] high = [.. Enumerable.Repeat(Missing.Value, rows)];

        public void Record(int row, Span<double> replicates)
        {
            deviation[row] = Moments.StandardDeviation(replicates);
            if (double.IsNaN(deviation[row]))
                return;
            replicates.Sort();
            low[row] = Moments.Percentile(replicates, 50 * (1 - level));
            high[row] = Moments.Percentile(replicates, 50 * (1 + level));
        }

        public Column[] Columns(string name) =>
            [new($"{name}_sd", deviation), new($"{name}_low", low), new($"{name}_high", high)];
    }
}
