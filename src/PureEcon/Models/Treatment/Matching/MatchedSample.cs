using static PureEcon.NeighbourTree;

namespace PureEcon.Treatment;

/// <summary>Matching with replacement and all ties, and the variances of Abadie and Imbens (2006).</summary>
internal sealed class MatchedSample(MatchingModel model, MatchSpace space)
{
    /// <summary>For each pattern, the sum over the sets that hold one of its rows of one over the set's size.</summary>
    public double[] Uses { get; } = new double[space.Count];

    /// <summary>The size of each pattern's set of matches; zero if it needs none.</summary>
    public double[] Sizes { get; } = new double[space.Count];

    public MatchSpace Space => space;

    /// <summary>How much each row counts in the matched sample: for itself if it needs matches, and as a match.</summary>
    public double[] RowWeights =>
        Array.ConvertAll(space.PatternOf, pattern => Uses[pattern] + (NeedsMatches(pattern) ? 1 : 0));

    private double[] SquaredUses { get; } = new double[space.Count];

    private double Targets => space.Total((_, pattern) => NeedsMatches(pattern) ? 1 : 0);

    /// <summary>Counts how often each row is used, in the patterns' order so that the sums do not depend on threads.</summary>
    public static Fin<MatchedSample> Of(MatchingModel model, MatchSpace space, string treatment)
    {
        var (matched, found, unmatched) = (new MatchedSample(model, space), new Neighbours(), 0.0);
        var farthest = model.Caliper is { } caliper ? caliper * caliper : double.PositiveInfinity;
        foreach (var pattern in Enumerable.Range(0, space.Count).Where(matched.NeedsMatches))
        {
            if (!matched.FindMatches(pattern, found) || found.Points[^1].Distance > farthest)
            {
                unmatched += space.Rows[pattern];
                continue;
            }
            matched.Sizes[pattern] = found.Rows;
            foreach (var neighbour in found.Points)
            {
                matched.Uses[neighbour.Point] += space.Rows[pattern] / found.Rows;
                matched.SquaredUses[neighbour.Point] += space.Rows[pattern] / (found.Rows * found.Rows);
            }
        }
        return unmatched == 0
            ? matched
            : new NoOverlap(
                space.RowsOf(pattern => matched.NeedsMatches(pattern) && matched.Sizes[pattern] == 0),
                Invariant(
                    $"The arms of '{treatment}' do not overlap: {unmatched} of the observations have fewer than {model.Neighbours} of the other arm to match."
                ),
                "Widen the caliper or radius, match exactly on fewer variables, or leave out the rows without counterparts."
            );
    }

    /// <summary>The effect, with its variance if the outcome's variance is constant and if it is not.</summary>
    /// <param name="outcome">The outcome in each row.</param>
    /// <param name="trend">The control arm's and the treated arm's bias correction in each row.</param>
    public Fin<(double Effect, double Constant, double Robust)> Estimate(
        double[] outcome,
        Func<bool, int, double> trend
    )
    {
        double[] level = [.. outcome.Select((y, row) => y - trend(space.IsTreated[space.PatternOf[row]], row))];
        var (levels, ofMatches, ofOutcome) = (
            space.Means(row => level[row]),
            space.Products(level, level),
            space.Products(outcome, outcome)
        );
        var (imputed, spread, local) = (new double[space.Count], new double[space.Count], new double[space.Count]);
        space.ForEach(
            (pattern, found) =>
            {
                if (NeedsMatches(pattern) && FindMatches(pattern, found))
                    (imputed[pattern], spread[pattern]) = (
                        MatchSpace.Mean(found, levels),
                        ofMatches(found) / found.Rows
                    );
                if (Reuse(pattern) != 0 && model.Vce != Vce.Conventional)
                    local[pattern] = space.Search(
                        pattern,
                        space.IsTreated[pattern],
                        model.VarianceNeighbours,
                        0,
                        found
                    )
                        ? ofOutcome(found) / (found.Rows - 1)
                        : double.NaN;
            }
        );
        double EffectIn(int row, int pattern) =>
            (space.IsTreated[pattern] ? 1 : -1)
            * (outcome[row] - imputed[pattern] - trend(!space.IsTreated[pattern], row));
        var count = Targets;
        double MeanOf(Func<int, int, double> term) =>
            space.Total((row, pattern) => NeedsMatches(pattern) ? term(row, pattern) : 0) / count;
        var effect = MeanOf(EffectIn);
        var among = MeanOf((row, pattern) => Math.Pow(EffectIn(row, pattern) - effect, 2));
        var pooled = (among + MeanOf((_, pattern) => spread[pattern])) / 2;
        double Variance(Func<int, double> own) =>
            (among + space.Total((_, pattern) => own(pattern) * Reuse(pattern)) / count) / count;
        return local.Any(double.IsNaN)
            ? new InsufficientData(
                Invariant(
                    $"Some exact cells have fewer than {model.VarianceNeighbours} observations in an arm, too few for the outcome's variance there."
                ),
                "Match exactly on fewer variables, or use the conventional variance."
            )
            : (effect, Variance(_ => pooled), Variance(pattern => local[pattern]));
    }

    private bool NeedsMatches(int pattern) => model.Average == TreatmentAverage.Effect || space.IsTreated[pattern];

    private bool FindMatches(int pattern, Neighbours found) =>
        space.Search(pattern, !space.IsTreated[pattern], model.Neighbours, model.Radius ?? 0, found);

    /// <summary>What a row's own variance adds beyond the spread of the imputed effects.</summary>
    private double Reuse(int pattern) =>
        Uses[pattern] * (Uses[pattern] + (NeedsMatches(pattern) ? 2 : 0)) - SquaredUses[pattern];
}
