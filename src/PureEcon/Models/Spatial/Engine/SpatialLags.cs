namespace PureEcon.Spatial;

/// <summary>What postestimation reads of any spatial autoregression, a saved one included.</summary>
internal interface ISpatialModel
{
    SpatialLags Lags { get; }
}

/// <summary>The weights of a model, by role.</summary>
internal sealed record SpatialLags(
    ValueList<SpatialWeights> Outcome,
    ValueList<SpatialWeights> Error,
    ValueList<RegressorLag> Regressors,
    bool AllowSubset
)
{
    private IEnumerable<SpatialWeights> Listed =>
        Outcome.Concat(Error).Concat(Regressors.Select(lag => lag.Weights));

    public IEnumerable<SpatialWeights> All => Listed.DistinctBy(weights => weights.Name);

    /// <summary>Names tell the coefficients apart, so each must stand for one matrix, once in a role.</summary>
    public Fin<Unit> Validate(string outcome) =>
        Listed
            .GroupBy(weights => weights.Name)
            .FirstOrDefault(uses =>
                uses.Key == outcome
                || uses.Key is "" or Label.Ancillary
                || uses.Any(weights => !ReferenceEquals(weights, uses.First()) && weights != uses.First())
                || new[] { Outcome, Error }.Any(role => role.Count(weights => weights.Name == uses.Key) > 1)
            )
            is { } clash
            ? new InvalidOption(
                nameof(SpatialWeights.Name),
                $"The name '{clash.Key}' is empty, is the outcome's, belongs to two different weights, or is listed twice for one kind of lag.",
                "Give each matrix its own Name, and list it once."
            )
            : Check.Passed;

    public Fin<BoundLags> Bind(Sample sample) =>
        from layout in SpatialLayout.Of(sample)
        from bound in All.Each(weights =>
            layout.Bind(weights, AllowSubset).Map(each => (weights.Name, each.Matrix, each.Notes))
        )
        select new BoundLags(
            this,
            layout,
            bound.ToDictionary(each => each.Name, each => each.Matrix),
            [.. bound.SelectMany(each => each.Notes).Distinct()]
        );
}

/// <summary>The same weights as matrices on a sample's units, by name.</summary>
internal sealed record BoundLags(
    SpatialLags Stated,
    SpatialLayout Layout,
    Dictionary<string, SparseMatrix> Matrices,
    Note[] Notes
)
{
    public SparseMatrix[] Outcome => [.. Stated.Outcome.Select(weights => Matrices[weights.Name])];

    public SparseMatrix[] Error => [.. Stated.Error.Select(weights => Matrices[weights.Name])];

    /// <summary>A column through the weights of some name; as it is for null.</summary>
    public double[] Lag(string? name, double[] values) =>
        name is null ? values : Layout.Lag(Matrices[name], values);
}
