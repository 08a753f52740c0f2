namespace PureEcon;

/// <summary>
/// Finds where chains should start, and the curvature there. The curvature only tunes a sampler, so differences of the
/// exact gradient serve. They are taken along the last estimate's own axes, which keeps their digits at any scale.
/// </summary>
internal static class ModeSearch
{
    private const int MostIterations = 100;
    private const double Nudge = 1e-3;

    /// <summary>One iteration may change an axis by at most this factor.</summary>
    private const double LargestStretch = 1e3;

    public static Fin<(ChainState Mode, Metric Metric)> Run(Surface surface, ChainState start, Execution execution)
    {
        var (target, state) = (surface.Target, start);
        double[] steps =
        [
            .. target.Unknowns.Select(
                (unknown, j) =>
                    unknown.Variance is { } variance ? unknown.Step / Math.Sqrt(start.Point[variance])
                    : unknown.IsBounded ? 0.1
                    : unknown.Step
            ),
        ];
        var metric = Metric.Diagonal(steps[..target.Parameters], steps[target.Parameters..]);
        var isHeld = Array.ConvertAll(target.Unknowns[..target.Parameters], unknown => unknown.IsHyperparameter);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            if (execution.IsCancelled)
                return new Cancelled();
            var spectrum = Spectrum.Of(Curvature(surface, state, metric, isHeld));
            metric = metric.Stretched(
                spectrum,
                value => Math.Clamp(1 / Math.Sqrt(Math.Abs(value)), 1 / LargestStretch, LargestStretch)
            );
            double[] pull =
            [
                .. metric.Pull(state.Gradient).Select((slope, j) => j < isHeld.Length && !isHeld[j] ? slope : 0),
            ];
            var (from, step, gain) = (state, metric.Step(pull), Sums.Dot(pull, pull));
            ChainState Moved(double length) =>
                surface.At([.. from.Free.Select((value, j) => value + length * step[j])], withGradient: true);
            // Near a proper posterior's top, a hundred standard deviations further on is far down.
            if (
                gain is > 0 and < 1e-2
                && spectrum.Values.All(value => value is > 0.01 and < 100)
                && Moved(100 / Math.Sqrt(gain)).Value >= from.Value
            )
                return Improper(FurthestMoved(target, step, steps));
            var isSettled = spectrum.Values.All(value => Math.Abs(Math.Log(Math.Abs(value))) < 0.1);
            if (isSettled && gain < 1e-8)
                return (state, metric);
            var next = Enumerable
                .Range(0, 50)
                .Select(halvings => Moved(Math.ScaleB(1, -halvings)))
                .FirstOrDefault(candidate => candidate.Value > from.Value);
            // At a kink, such as a Laplace prior has, no step gains.
            if (next is null && isSettled)
                return (state, metric);
            state = next ?? state;
            if (FlatAxis(metric, steps) is { } flat)
                return Improper(target.Unknowns[flat].Label);
        }
        return (state, metric);
    }

    /// <summary>Minus the second derivatives along the metric's axes. An axis that leaves the support is made shorter.</summary>
    private static Matrix Curvature(Surface surface, ChainState state, Metric metric, bool[] isHeld)
    {
        double[]? Along(int axis)
        {
            var direction = metric.Root.Column(axis);
            ChainState Moved(double length) =>
                surface.At(
                    [
                        .. state.Free.Select(
                            (value, j) => j < direction.Length ? value + length * direction[j] : value
                        ),
                    ],
                    true
                );
            var (ahead, behind) = (Moved(Nudge), Moved(-Nudge));
            return ahead.IsDefined && behind.IsDefined
                ? metric.Pull([.. behind.Gradient.Select((slope, j) => (slope - ahead.Gradient[j]) / (2 * Nudge))])
                : null;
        }
        var rows = Array.ConvertAll(
            Enumerable.Range(0, isHeld.Length).ToArray(),
            axis => isHeld[axis] ? null : Along(axis)
        );
        return Matrix.Create(
            rows.Length,
            rows.Length,
            (i, j) =>
                rows[i] is { } across && rows[j] is { } down ? Math.Clamp((across[j] + down[i]) / 2, -1e100, 1e100)
                : i != j ? 0
                : isHeld[i] ? 1
                : 100
        );
    }

    /// <summary>A parameter whose scale has grown past any that a proper posterior could have.</summary>
    private static int? FlatAxis(Metric metric, double[] steps)
    {
        var (growth, widest) = Enumerable
            .Range(0, metric.Root.Rows)
            .Max(j => (Math.Sqrt(Sums.Dot(metric.Root.Row(j), metric.Root.Row(j))) / steps[j], j));
        return growth < 1e18 ? null : widest;
    }

    /// <summary>A constant follows the other terms, so it is named only if it moves far more than they do.</summary>
    private static Label FurthestMoved(Target target, double[] step, double[] scales) =>
        target
            .Unknowns.Select((unknown, j) => (unknown.Label, Length: Math.Abs(step[j]) / scales[j]))
            .MaxBy(each => each.Label.Term == Label.Constant ? each.Length / 10 : each.Length)
            .Label;

    private static InsufficientData Improper(Label label) =>
        new(
            $"The posterior is improper: neither the data nor the prior bound '{label.Term}'. Terms may be collinear, or predict the outcome perfectly.",
            "Give it a proper prior."
        );
}
