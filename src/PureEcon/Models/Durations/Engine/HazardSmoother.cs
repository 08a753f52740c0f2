namespace PureEcon.Durations;

/// <summary>A jump of a cumulative hazard, with its variance.</summary>
internal readonly record struct HazardJump(double Time, double Size, double Variance);

/// <summary>
/// A hazard as an Epanechnikov average of jumps, between the first and the last. Near either end of the observed durations the
/// kernel is rescaled by its mass inside them, without which a flat hazard would seem to fall by half.
/// </summary>
internal static class HazardSmoother
{
    // As in Stata, the kernel has unit variance.
    private static readonly double Reach = Math.Sqrt(5);

    public static Fin<Unit> Validate(double? bandwidth) =>
        Check.That(
            bandwidth is null or (> 0 and < double.PositiveInfinity),
            () =>
                new InvalidOption(
                    "Bandwidth",
                    Invariant($"The bandwidth is {bandwidth}."),
                    "Give a positive number."
                )
        );

    /// <summary>No points unless there are two jumps. <paramref name="entry"/> is the duration at which observation starts.</summary>
    public static ValueList<CurvePoint> Smooth(HazardJump[] jumps, double entry, double? bandwidth, double critical)
    {
        if (jumps.Length < 2)
            return [];
        var (half, last) = (Reach * (bandwidth ?? UsualBandwidth(jumps)), jumps[^1].Time);
        static double Below(double u) => Math.Clamp(u, -1, 1) is var z ? (2 + 3 * z - z * z * z) / 4 : 0;
        CurvePoint At(double time)
        {
            var (sum, variance) = (0.0, 0.0);
            foreach (var jump in jumps)
                if ((jump.Time - time) / half is > -1 and < 1 and var u && 0.75 * (1 - u * u) / half is var weight)
                    (sum, variance) = (sum + weight * jump.Size, variance + weight * weight * jump.Variance);
            var mass = Below((last - time) / half) - Below((entry - time) / half);
            return DurationCurves.PointOf(CurveKind.Hazard, time, sum / mass, critical * Math.Sqrt(variance) / sum);
        }
        return [.. DurationCurves.Grid(jumps[0].Time, last).Select(At)];
    }

    /// <summary>Silverman's rule on the distinct failure times.</summary>
    private static double UsualBandwidth(HazardJump[] jumps)
    {
        var (count, mean) = (jumps.Length, jumps.Average(jump => jump.Time));
        var deviation = Math.Sqrt(jumps.Sum(jump => Math.Pow(jump.Time - mean, 2)) / (count - 1));
        return 0.9
            * Math.Min(deviation, (jumps[3 * count / 4].Time - jumps[count / 4].Time) / 1.349)
            * Math.Pow(count, -0.2);
    }
}
