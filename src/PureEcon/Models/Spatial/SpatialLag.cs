namespace PureEcon.Spatial;

/// <summary>
/// Adds the weighted sum of a formula over each unit's neighbours; in a declared panel, over those of the same period.
/// It is missing where a neighbour's value is.
/// </summary>
public sealed record SpatialLag(string Name, SpatialWeights Weights, Expr Formula) : IStep<Dataset, Dataset>
{
    /// <summary>Whether the data may lack units of the weights, which then add nothing to their neighbours' lags.</summary>
    public bool AllowSubset { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from column in new Binder(input).Evaluate(Formula, execution ?? Execution.Default)
        from _ in (column with { Name = $"{Formula}" }).Numeric("a spatially lagged variable")
        let isPanel = input.Panel.Exists(key => key is { Id: not null, Time: not null })
        from sample in new SampleSelection(
            [new(Weights.Id, default)],
            null,
            null,
            isPanel ? "A spatial lag" : null
        ).Run(new(input), execution ?? Execution.Default)
        from layout in SpatialLayout.Of(sample)
        from bound in layout.Bind(Weights, AllowSubset)
        let lags = Array.ConvertAll(
            layout.InRows(layout.Lag(bound.Matrix, sample.Rows.Gather(column.Values))),
            lag => double.IsFinite(lag) ? lag : Missing.Value
        )
        let missing = lags.Count(double.IsNaN)
        from result in input.Add(new(Name, lags))
        select result.WithNotes(
            missing == 0
                ? bound.Notes
                :
                [
                    .. bound.Notes,
                    new(
                        NoteKind.MissingProduced,
                        Name,
                        $"'{Name}' is missing in {Spelling.Count(missing, "row")}, where the id or a neighbour's value is."
                    ),
                ]
        );
}
