namespace PureEcon.Plots;

/// <summary>The weight that a density gives to nearby values. Each has variance one, so bandwidths compare.</summary>
public enum DensityKernel
{
    /// <summary>A parabola that reaches zero at ±√5.</summary>
    Epanechnikov,

    /// <summary>The standard normal density.</summary>
    Gaussian,
}

/// <summary>A kernel estimate of a density, from one bandwidth below the smallest value to one above the largest.</summary>
/// <param name="Variable">The variable.</param>
public sealed record KernelDensity(string Variable) : DataPlot
{
    private const int MaxPoints = 10_000;
    private const int MaxGroups = 12;

    /// <summary>A variable for each of whose groups to draw a curve of its own, over one another.</summary>
    public string? By { get; init; }

    /// <inheritdoc cref="DensityKernel"/>
    public DensityKernel Kernel { get; init; }

    /// <summary>By default Silverman's, 0.9 min(sd, IQR / 1.349) N^(-1/5).</summary>
    public double? Bandwidth { get; init; }

    /// <summary>The number of equally spaced points at which it is evaluated.</summary>
    public int Points { get; init; } = 200;

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in CheckCount(nameof(Points), Points, 2, MaxPoints)
        from __ in CheckPositive(nameof(Bandwidth), Bandwidth)
        from column in Plottable(data, Variable, rows, execution)
        from samples in By is null
            ? new[] { (Name: "", Values: rows.Observe(column)) }
            : OneColumn(data, By, execution).Bind(key => Split(column, key, rows))
        from curves in samples.Each(sample =>
            (Bandwidth ?? Silverman(sample.Values, sample.Name)).Map(bandwidth => new Series(
                sample.Name,
                Mark.Line,
                Curve(sample.Values, bandwidth, execution)
            ))
        )
        from ___ in Check.That(!execution.IsCancelled, () => new Cancelled())
        select new Chart(
            AxisOf(data, column, samples.SelectMany(sample => sample.Values.Values)),
            FromZero("Density", curves.SelectMany(curve => curve.Points)),
            new(curves)
        );

    private static Fin<(string Name, Observed Values)[]> Split(Column column, Column key, WeightedRows rows)
    {
        var groups = GroupsOf(key, rows.Complete(column, key));
        return CheckCount("Groups", groups.Length, 1, MaxGroups)
            .Map(_ =>
                Array.ConvertAll(groups, each => ($"{key.Name} = {each.Name}", rows.Observe(column, each.Rows)))
            );
    }

    private Fin<double> Silverman(Observed observed, string group)
    {
        var (quartiles, deviation) = (observed.Percentiles([25, 75]), Math.Sqrt(observed.Variance));
        var spread =
            quartiles[1] > quartiles[0] ? Math.Min(deviation, (quartiles[1] - quartiles[0]) / 1.349) : deviation;
        return spread > 0
            ? 0.9 * spread / Math.Pow(observed.Count, 0.2)
            : new InsufficientData(
                $"'{Variable}' does not vary{(group == "" ? "" : $" where {group}")}, so no bandwidth follows from it.",
                "Give one, or draw a histogram."
            );
    }

    private ValueList<ChartPoint> Curve(Observed observed, double bandwidth, Execution execution)
    {
        var (first, last) = (observed.Values.Min() - bandwidth, observed.Values.Max() + bandwidth);
        var (curve, total) = (new ChartPoint[Points], observed.TotalWeight);
        execution.ForEach(
            Points,
            i =>
            {
                var x = first + (last - first) * i / (Points - 1);
                curve[i] = new(x, WeightNear(x, observed, bandwidth) / (total * bandwidth));
            }
        );
        return new(curve);
    }

    private double WeightNear(double x, Observed observed, double bandwidth)
    {
        var (values, weights, sum) = (observed.Values, observed.Weights, 0.0);
        for (var i = 0; i < values.Length; i++)
        {
            var z = (x - values[i]) / bandwidth;
            var height =
                Kernel == DensityKernel.Gaussian
                    ? Special.NormalDensity(z)
                    : Math.Max(0, 1 - 0.2 * z * z) * (0.75 / Math.Sqrt(5));
            sum += weights.Length == 0 ? height : weights[i] * height;
        }
        return sum;
    }
}
