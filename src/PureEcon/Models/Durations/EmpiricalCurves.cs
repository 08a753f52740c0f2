namespace PureEcon.Durations;

/// <summary>The Kaplan-Meier or Nelson-Aalen curves of groups of spells, or their smoothed hazards.</summary>
/// <param name="Estimator">The spells, their groups and the coverage of the intervals.</param>
/// <param name="Kind">Which curve.</param>
public sealed record EmpiricalCurves(KaplanMeier Estimator, CurveKind Kind = CurveKind.Survival)
    : IStep<Dataset, DurationCurves>
{
    /// <summary>The standard deviation of a hazard's kernel; by default Silverman's rule on the distinct failure times.</summary>
    public double? Bandwidth { get; init; }

    /// <inheritdoc/>
    public Fin<DurationCurves> Run(Dataset input, Execution? execution = null) =>
        from _ in HazardSmoother.Validate(Bandwidth)
        from table in Estimator.Run(input, execution)
        let curves = table
            .Groups.Select(each => new DurationCurve(each.Name, Kind != CurveKind.Hazard, PointsOf(each)))
            .ToValueList()
        select new DurationCurves(Kind, curves)
        {
            Notes =
            [
                .. table.Notes,
                .. from curve in curves
                where curve.Points.Count == 0
                select new Note(
                    NoteKind.Unavailable,
                    curve.Name,
                    $"A smoothed hazard needs two failure times, and {(curve.Name == "" ? "the sample" : curve.Name)} has fewer."
                ),
            ],
        };

    private ValueList<CurvePoint> PointsOf(LifeTableGroup group)
    {
        if (Kind == CurveKind.Hazard)
            return HazardSmoother.Smooth(
                [
                    .. from row in @group.Rows
                    where row.Failures > 0
                    let known = double.IsNaN(row.CumulativeHazard.StandardError) ? Missing.Value : 1
                    select new HazardJump(
                        row.Time,
                        row.Failures / row.AtRisk,
                        known * row.Failures / (row.AtRisk * row.AtRisk)
                    ),
                ],
                group.Entry,
                Bandwidth,
                Tails.Critical(double.PositiveInfinity, 1 - Estimator.ConfidenceLevel)
            );
        CurvePoint PointOf(LifeTableRow row) =>
            (Kind, row.Survival, row.CumulativeHazard) switch
            {
                (CurveKind.Survival, var own, _) => new(row.Time, own.Value, own.Low, own.High),
                (CurveKind.Failure, var own, _) => new(row.Time, 1 - own.Value, 1 - own.High, 1 - own.Low),
                (_, _, var own) => new(row.Time, own.Value, own.Low, own.High),
            };
        var drawn = group.Rows.Where((row, i) => row.Failures > 0 || i == group.Rows.Count - 1);
        return [DurationCurves.PointOf(Kind, group.Entry, 0, Missing.Value), .. drawn.Select(PointOf)];
    }
}
