namespace PureEcon;

/// <summary>How the weight of a pair of scores falls with the distance between them.</summary>
public enum DistanceKernel
{
    /// <summary>In a straight line, to zero at the cutoff.</summary>
    Bartlett,

    /// <summary>Not at all, up to and including the cutoff.</summary>
    Uniform,
}

/// <summary>
/// The sandwich whose scores are correlated in space (Conley 1999). Scores at one place are summed first, and a tree
/// finds the places within the cutoff of each.
/// </summary>
internal static class ConleyVariance
{
    private const int PlacesPerTask = 256;

    public static Fin<VarianceEstimate> Estimate(Vce.Nearby vce, Sample sample, Matrix basis, Sandwich sandwich) =>
        from _ in Check.That(
            sandwich.Scores.Rows == sample.Units,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    "Conley's variance needs a score for each row or panel, and this model has none.",
                    "Use another variance."
                )
        )
        from columns in vce.Coordinates.Each(name => FixedInPanels(name, sample))
        let places = Ordering.Group(sample.UnitRows, columns)
        from kernel in KernelOf(vce, sample.Data, sample.UnitRows.At(places.Firsts()))
        from sums in Meat(sandwich.Scores.SumBy([places])[0], kernel, sample.Execution)
        let working = sandwich.Bread.Around(sums.Meat)
        select VarianceLayer.Repaired(
            new(basis, working, sandwich.ResidualDf, new(vce))
            {
                RankLimit = places.Count - 1,
                Notes = LongReach(sums.Weight / places.Count / places.Count),
            },
            working.Abs(),
            "Conley's covariance had negative eigenvalues, which were set to zero. A Bartlett kernel on each coordinate never has any."
        );

    private static Fin<Column> FixedInPanels(string name, Sample sample) =>
        sample
            .Data.Column(name)
            .Bind(column =>
                sample.IsPanel && sample.FirstPanelWhereVaries(sample.Rows.Gather(column.Values)) is { } panel
                    ? new InvalidVariable(
                        name,
                        $"The coordinate '{name}' changes within {panel}.",
                        "Give each panel one location."
                    )
                    : Fin<Column>.Succ(column)
            );

    private static Fin<PairKernel> KernelOf(Vce.Nearby vce, Dataset data, RowSet rows)
    {
        double Weight(double share) =>
            share > 1 ? 0
            : vce.Kernel == DistanceKernel.Uniform ? 1
            : 1 - share;
        double[] cutoffs = [.. vce.Cutoffs];
        if (vce.Locations is { } locations)
            return locations
                .Of(data, rows)
                .Map(points => new PairKernel(
                    (place, found) => points.Around(place, cutoffs[0], found),
                    (from, to) => Weight(points.Distance(from, to) / cutoffs[0])
                ));
        double Product(double[][] axes, int from, int to)
        {
            var product = 1.0;
            for (var axis = 0; axis < axes.Length; axis++)
                product *= Weight(Math.Abs(axes[axis][from] - axes[axis][to]) / cutoffs[axis]);
            return product;
        }
        // Dividing by the cutoffs rounds, so the search reaches a little further than they do.
        const double Reach = 1.001;
        return from axes in vce.Coordinates.Each(name => Locations.Coordinate(data, name, rows))
            let tree = new PointTree([
                .. axes.Select((axis, i) => Array.ConvertAll(axis, value => (value - axis[0]) / cutoffs[i])),
            ])
            select new PairKernel(
                (place, found) => tree.Around(place, Reach, found),
                (one, other) => Product(axes, one, other)
            );
    }

    /// <summary>The sum of each score times the weighted sum of those around it, and the sum of the weights.</summary>
    private static Fin<(Matrix Meat, double Weight)> Meat(RowTable scores, PairKernel kernel, Execution execution)
    {
        var (both, weights, stride) = (
            new RowTable(scores.Rows, 2 * scores.Stride),
            new double[scores.Rows],
            scores.Stride
        );
        execution.ForRanges(
            scores.Rows,
            PlacesPerTask,
            (start, end) =>
            {
                var found = new List<int>();
                for (var place = start; place < end && !execution.IsCancelled; place++)
                {
                    scores.Row(place).CopyTo(both.Row(place));
                    kernel.Around(place, found);
                    foreach (var other in found)
                    {
                        var weight = kernel.Weight(place, other);
                        Sums.AddScaled(both.Row(place)[stride..], scores.Row(other), weight);
                        weights[place] += weight;
                    }
                }
            }
        );
        var gram = RowStream.Of(both, execution).Gram();
        return execution.IsCancelled
            ? new Cancelled()
            : (
                Matrix.Create(
                    scores.Width,
                    scores.Width,
                    (i, j) => (gram[i, stride + j] + gram[j, stride + i]) / 2
                ),
                Sums.Of(weights)
            );
    }

    /// <summary>The scores sum to zero, so the variance falls short by about the mean weight of a pair.</summary>
    private static ValueList<Note> LongReach(double meanWeight) =>
        meanWeight < 0.25
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    nameof(Vce),
                    "The cutoff takes in much of the sample, so the standard errors are likely too small."
                ),
            ];

    private sealed record PairKernel(Action<int, List<int>> Around, Func<int, int, double> Weight);
}
