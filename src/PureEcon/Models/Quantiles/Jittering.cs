namespace PureEcon.Quantiles;

/// <summary>The average of quantile regressions on jittered counts, and its variance (Machado and Santos Silva 2005).</summary>
internal sealed class Jittering
{
    // Stands in for a jittered count less the quantile when that has no logarithm.
    private const double Floor = 1e-5;

    private readonly CountQuantileRegression model;
    private readonly QuantileFrame prepared;
    private readonly RowTable table;
    private readonly double[] counts;
    private readonly double[]? weights;
    private readonly int[] order;

    private Jittering(CountQuantileRegression model, QuantileFrame prepared)
    {
        (this.model, this.prepared, weights) = (model, prepared, prepared.Sample.Weights);
        table = prepared.Rows.Store();
        counts = new double[table.Rows];
        table.CopyColumn(prepared.Rank, 0, counts);
        // Noise is dealt to the rows in the order of their values, so sorting the data changes nothing.
        order = [.. Enumerable.Range(0, table.Rows).Order(Comparer<int>.Create(CompareRows))];
    }

    private double Quantile => model.Quantile;

    public static Fin<Solved> Solve(CountQuantileRegression model, Frame frame) =>
        from prepared in QuantileFrame.Of(frame)
        let jittering = new Jittering(model, prepared)
        from _ in jittering.CheckCounts()
        from results in Replicates.RunAll("jittering", model.Replications, frame.Execution, jittering.FitSample)
        from fits in results.Each(fit => fit)
        select new Solved(jittering.Average(fits));

    private Fin<Unit> CheckCounts()
    {
        const double Largest = 1e12;
        var name = $"{prepared.Frame.Outcome}";
        var odd = Array.FindIndex(counts, count => count is < 0 or > Largest || !double.IsInteger(count));
        if (odd >= 0)
            return new InvalidVariable(
                name,
                Invariant(
                    $"The outcome '{name}' has the value {counts[odd]:G7}, and counts are integers from 0 to {Largest:G1}."
                ),
                "Use QuantileRegression (qreg) for an outcome that is not a count."
            );
        return Check.That(
            counts.Any(count => count != counts[0]),
            () =>
                new InvalidVariable(name, $"The outcome '{name}' does not vary.", "Use a sample in which it does.")
        );
    }

    private Fin<SampleFit> FitSample(int replicate, Execution execution)
    {
        var jittered = Jitter(replicate);
        var rows = RowStream.Of(table, execution);
        var transformed = rows.Modify(
            (target, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                    target[row, prepared.Rank] = Math.Log(Math.Max(jittered[block.Start + row] - Quantile, Floor));
            }
        );
        return from solution in new QuantileProblem(transformed, weights).Solve(Quantile)
            select WithVariance(rows, jittered, solution.Coefficients);
    }

    /// <summary>One sample's <c>D⁻¹ [A/m + (1 - 1/m) B] D⁻¹</c>, in which A has the noise and B has it averaged out.</summary>
    private SampleFit WithVariance(RowStream rows, double[] jittered, double[] coefficients)
    {
        double RootDensity(int row, double index)
        {
            var fitted = Quantile + Math.Exp(index);
            var inSameStep = SmoothFloor(fitted) <= jittered[row] && jittered[row] < SmoothFloor(fitted + 1);
            return inSameStep ? Math.Exp(index / 2) : 0;
        }
        double RootScoreVariance(int row, double index)
        {
            var fitted = Quantile + Math.Exp(index);
            var noisy = Quantile - (IsAtMost(jittered[row], fitted) ? 1 : 0);
            var smooth = Quantile - Math.Clamp(fitted - counts[row], 0, 1);
            return Math.Sqrt(double.Lerp(smooth * smooth, noisy * noisy, 1.0 / model.Replications));
        }
        double[] slopes = [.. coefficients, 0];
        var bread = prepared.Invert(rows.ScaleByProduct(slopes, RootDensity).Weigh(weights).Gram());
        var meat = prepared.OfRegressors(rows.ScaleByProduct(slopes, RootScoreVariance).Scale(weights).Gram());
        return new(coefficients, bread, bread?.Around(meat));
    }

    private Solution Average(SampleFit[] fits)
    {
        var coefficients = new double[prepared.Rank];
        foreach (var fit in fits)
            Sums.AddScaled(coefficients, fit.Coefficients, 1.0 / fits.Length);
        // The rows that a sample's fit passes through lie in their own step, so a density is rarely lacking.
        var usable = Array.FindAll(fits, fit => fit.Bread is not null);
        Matrix Mean(Func<SampleFit, Matrix?> part) =>
            usable.Aggregate(
                Matrix.Zero(prepared.Rank, prepared.Rank),
                (sum, fit) => sum.Plus(part(fit)!, 1.0 / usable.Length)
            );
        Fin<Sandwich> Sandwich() =>
            usable.Length > 0
                ? prepared.Sandwich(
                    model.Vce,
                    Mean(fit => fit.Variance),
                    Mean(fit => fit.Bread),
                    Scores(coefficients)
                )
                : new InsufficientData(
                    $"Too few values of '{prepared.Frame.Outcome}' are near the fitted quantile to estimate a variance.",
                    "Use more observations or fewer regressors."
                );
        Note lacking = new(
            NoteKind.ReplicatesFailed,
            "jittering",
            Invariant(
                $"The variance leaves out {fits.Length - usable.Length} jittered samples with too few counts near the fit."
            )
        );
        return prepared.ToSolution(coefficients, Sandwich) with
        {
            Notes = usable.Length < fits.Length ? [lacking] : [],
        };
    }

    /// <summary>Each row's score, averaged over the jittered samples. Only robust and clustered variances read it.</summary>
    private RowStream Scores(double[] coefficients)
    {
        var signs = new Lazy<double[]>(() =>
        {
            var fitted = Array.ConvertAll(table.Times([.. coefficients, 0]), index => Quantile + Math.Exp(index));
            var below = new double[table.Rows];
            for (var replicate = 0; replicate < model.Replications; replicate++)
            {
                var draws = NoiseOf(replicate);
                foreach (var row in order)
                    below[row] += IsAtMost(counts[row] + draws.Uniform(), fitted[row]) ? 1 : 0;
            }
            return Array.ConvertAll(below, times => Quantile - times / model.Replications);
        });
        var rows = prepared.Rows.Scale(weights);
        return rows with { Open = () => rows.Scale(signs.Value).Open() };
    }

    private double[] Jitter(int replicate)
    {
        var (draws, jittered) = (NoiseOf(replicate), new double[counts.Length]);
        foreach (var row in order)
            jittered[row] = counts[row] + draws.Uniform();
        return jittered;
    }

    /// <summary>The streams are negative, so that a bootstrap or a simulation with the same seed has other draws.</summary>
    private Draws NoiseOf(int replicate) => new(model.Seed, ~replicate);

    /// <summary>The floor function with each step replaced by a ramp, which narrows as the sample grows.</summary>
    private double SmoothFloor(double value)
    {
        var step = Math.Max(Math.Round(value), 1);
        return step - 1 + Math.Clamp(0.5 + (value - step) / RampWidth, 0, 1);
    }

    private double RampWidth =>
        field > 0 ? field : field = Math.Log(Math.Log(Math.Max(counts.Length, 3))) / Math.Sqrt(counts.Length);

    /// <summary>A row that the fit passes through counts as below it, whichever way rounding falls.</summary>
    private static bool IsAtMost(double jittered, double fitted) =>
        jittered <= fitted * (1 + VertexSearch.Rounding);

    private int CompareRows(int first, int second)
    {
        var byValues = table.Row(first).SequenceCompareTo(table.Row(second));
        return byValues != 0 || weights is null ? byValues : weights[first].CompareTo(weights[second]);
    }

    internal sealed record Solved(Solution Solution) : ISolved;

    private sealed record SampleFit(double[] Coefficients, Matrix? Bread, Matrix? Variance);
}
