namespace PureEcon.Treatment;

/// <summary>What estimating the propensity score adds to a matching estimator's variance (Abadie and Imbens 2016).</summary>
internal static class ScoreCorrection
{
    /// <param name="model">The estimator.</param>
    /// <param name="space">The patterns, whose one coordinate is the score.</param>
    /// <param name="score">Each row's probability of treatment.</param>
    /// <param name="slopes">Its derivative in each parameter of its model.</param>
    /// <param name="covariance">The covariance of those parameters.</param>
    /// <param name="outcome">The outcome.</param>
    /// <param name="effect">The estimate.</param>
    public static double Of(
        MatchingModel model,
        MatchSpace space,
        double[] score,
        double[][] slopes,
        Matrix covariance,
        double[] outcome,
        double effect
    )
    {
        var (size, outcomes) = (slopes.Length, space.Means(row => outcome[row]));
        var products = Array.ConvertAll(slopes, slope => space.Products(slope, outcome));
        Near[] Around(bool inTreated)
        {
            var near = new Near[space.Count];
            space.ForEach(
                (pattern, found) =>
                {
                    space.Search(pattern, inTreated, model.VarianceNeighbours, 0, found);
                    near[pattern] = new(
                        MatchSpace.Mean(found, outcomes),
                        Array.ConvertAll(products, sum => sum(found) / Math.Max(1, found.Rows - 1)),
                        space.IsTreated[pattern] == inTreated ? 1 / found.Rows : 0
                    );
                }
            );
            return near;
        }
        var (control, treated) = (Around(false), Around(true));
        double[] Mean(double count, Func<int, int, int, double> term) =>
            [
                .. Enumerable
                    .Range(0, size)
                    .Select(j => space.Total((row, pattern) => term(j, row, pattern)) / count),
            ];
        double Form(double[] vector) => covariance.Between(vector, vector);
        if (model.Average == TreatmentAverage.Effect)
            return -Form(
                Mean(
                    space.Total((_, _) => 1),
                    (j, row, at) =>
                        treated[at].Covariances[j] / score[row] + control[at].Covariances[j] / (1 - score[row])
                )
            );

        // A row is among its own neighbours, whose mean outcome is then correlated with its slopes by that share.
        double Shared(int j, int row, int at) =>
            slopes[j][row] * (treated[at].Mean - control[at].Mean - effect)
            + treated[at].Covariances[j] * (1 - treated[at].OwnShare)
            + control[at].Covariances[j] * control[at].OwnShare;
        var count = space.Total((_, pattern) => space.IsTreated[pattern] ? 1 : 0);
        var shift = Mean(count, (j, row, at) => Shared(j, row, at) - control[at].Covariances[j]);
        var gain = Mean(
            count,
            (j, row, at) => Shared(j, row, at) + control[at].Covariances[j] * score[row] / (1 - score[row])
        );
        return Form(shift) - Form(gain);
    }

    /// <summary>An arm's rows near a score: their mean outcome, its covariance with each slope, and a searching row's share in them.</summary>
    private readonly record struct Near(double Mean, double[] Covariances, double OwnShare);
}
