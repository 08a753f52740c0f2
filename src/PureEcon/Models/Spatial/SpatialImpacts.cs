namespace PureEcon.Spatial;

/// <summary>
/// The average effects of changing a variable in every unit, on the mean outcome (LeSage and Pace 2009): Stata's
/// <c>estat impact</c>. The equation <c>direct</c> counts each unit's own change, <c>indirect</c> the others', and
/// <c>total</c> both. A factor's effects are its changes from the base level.
/// </summary>
public sealed record SpatialImpacts : IStep<ModelFit, Estimates>
{
    /// <summary>The variables; by default all.</summary>
    public Terms Variables { get; init; } = "*";

    /// <summary>The rows whose outcomes are averaged.</summary>
    public Expr? Where { get; init; }

    /// <summary>The data to average over; by default those that were fitted.</summary>
    public Dataset? Data { get; init; }

    /// <inheritdoc/>
    public Fin<Estimates> Run(ModelFit input, Execution? execution = null) =>
        from _ in input.CheckHasRows(Data)
        from __ in Check.That(
            input.Design.Columns.Count > 0 && !Variables.IsEmpty,
            () => new NotApplicable("There is no regressor to give the impacts of.", "Name one that the model has.")
        )
        from impacts in SpatialMargins.Of(
            input,
            [("direct", Prediction.DirectMean), ("indirect", Prediction.IndirectMean), ("total", Prediction.Mean)],
            new()
            {
                Slopes = Variables,
                Where = Where,
                Data = Data,
            },
            execution ?? Execution.Default
        )
        select impacts with
        {
            Title = "Average impacts",
        };
}
