namespace PureEcon.Durations;

/// <summary>A function of duration.</summary>
public enum CurveKind
{
    /// <summary>The probability of lasting beyond it.</summary>
    Survival,

    /// <summary>The probability of having failed by then: with competing risks, the cumulative incidence.</summary>
    Failure,

    /// <summary>The integral of the hazard.</summary>
    CumulativeHazard,

    /// <summary>The hazard, smoothed by a kernel if it has no formula.</summary>
    Hazard,
}

/// <summary>A point of a curve, with its pointwise interval; NaN where it has none.</summary>
public readonly record struct CurvePoint(double Time, double Value, double Low, double High);

/// <summary>One curve. A step function keeps each point's value until the next.</summary>
public sealed record DurationCurve(string Name, bool IsStep, ValueList<CurvePoint> Points);

/// <summary>Curves of one kind, for groups or for values of the regressors.</summary>
public sealed record DurationCurves(CurveKind Kind, ValueList<DurationCurve> Curves) : Reportable
{
    /// <summary>The number of points on a smooth curve.</summary>
    internal const int Resolution = 101;

    /// <summary>What the curves measure.</summary>
    internal string Measure { get; init; } =
        Kind switch
        {
            CurveKind.Failure => "Cumulative incidence",
            CurveKind.CumulativeHazard => "Cumulative hazard",
            _ => $"{Kind}",
        };

    /// <summary>A point from a hazard or its integral, whose interval is formed on the log scale and then transformed.</summary>
    internal static CurvePoint PointOf(CurveKind kind, double time, double hazard, double relativeReach)
    {
        var (low, high) = (hazard * Math.Exp(-relativeReach), hazard * Math.Exp(relativeReach));
        return kind switch
        {
            CurveKind.Survival => new(time, Math.Exp(-hazard), Math.Exp(-high), Math.Exp(-low)),
            CurveKind.Failure => new(time, -Special.Expm1(-hazard), -Special.Expm1(-low), -Special.Expm1(-high)),
            _ => new(time, hazard, low, high),
        };
    }

    internal static double[] Grid(double first, double last) =>
        [.. Enumerable.Range(0, Resolution).Select(i => first + (last - first) * i / (Resolution - 1))];

    private protected override Report Describe() =>
        new(Measure)
        {
            Tables =
            [
                new(
                    ["Curve", "Time", Measure, "Lower", "Upper"],
                    [
                        .. from curve in Curves
                        from point in curve.Points
                        select ValueList.Create<Cell>(curve.Name, point.Time, point.Value, point.Low, point.High),
                    ]
                ),
            ],
        };
}
