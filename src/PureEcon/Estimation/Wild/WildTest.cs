namespace PureEcon;

/// <summary>
/// The wild bootstrap's p-value as a function of the gap between the estimate and the hypothesis, and its
/// inversion. Every gap is tested on the same multipliers.
/// </summary>
internal sealed class WildTest(WildReplicates replicates, WildPlan plan, bool equalTailed, Execution execution)
{
    // Equal multipliers reproduce the sample's statistic up to rounding, and count as at least as extreme.
    private const double Tie = 1e-9;

    // In standard errors: a limit farther than the first is infinite, and a finite one is found to within the second.
    private const double Farthest = 1 << 16;
    private const double Precision = 1e-7;

    private const int ReplicatesPerTask = 64;

    private readonly double[] weights = new double[plan.Count];

    /// <summary>In a linear model these give every replicate's statistic at any gap, after one run of them.</summary>
    private Quadratic[] Quadratics => field ??= QuadraticsOf(replicates.Process(0), replicates.GapEffect);

    public double PValue(double gap)
    {
        var statistics = replicates.IsLinear
            ? Array.ConvertAll(Quadratics, each => each.Statistic(gap))
            : StatisticsOf(replicates.Process(gap));
        var (observed, slack) = (statistics[^1], Tie * (1 + Math.Abs(statistics[^1])));
        // Written as negations, these count a replicate that has no statistic as extreme.
        return equalTailed
            ? Math.Min(
                1,
                2
                    * Math.Min(
                        Share(statistics, t => !(t < observed - slack)),
                        Share(statistics, t => !(t > observed + slack))
                    )
            )
            : Share(statistics, t => !(Math.Abs(t) < Math.Abs(observed) - slack));
    }

    /// <summary>Walks from the estimate in ever longer steps until the test rejects, and then bisects the last step.</summary>
    public double LastAccepted(double standardError, double alpha)
    {
        bool Accepts(double distance) =>
            !execution.IsCancelled && PValue(distance * standardError) > alpha * (1 + Tie);
        var (inside, outside) = (0.0, 1.0);
        while (Accepts(outside))
        {
            if (outside > Farthest)
                return standardError * double.PositiveInfinity;
            (inside, outside) = (outside, outside + Math.Max(1, outside / 2));
        }
        while (outside - inside > Precision)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = Accepts(middle) ? (middle, outside) : (inside, middle);
        }
        return inside * standardError;
    }

    private double Share(double[] statistics, Func<double, bool> isExtreme)
    {
        var extreme = 0.0;
        for (var replicate = 0; replicate < weights.Length; replicate++)
            extreme += isExtreme(statistics[replicate]) ? weights[replicate] : 0;
        return Math.Min(1, extreme / Sums.Of(weights));
    }

    private double[] StatisticsOf(WildProcess process) =>
        Run(
            (multipliers, scores, _) =>
                replicates.Replicate(process, multipliers, scores) / Math.Sqrt(Sums.Dot(scores, scores))
        );

    private Quadratic[] QuadraticsOf(WildProcess atEstimate, WildProcess perGap) =>
        Run(
            (multipliers, scores, changes) =>
            {
                var error = replicates.Replicate(atEstimate, multipliers, scores);
                var change = replicates.Replicate(perGap, multipliers, changes);
                return new Quadratic(
                    error,
                    change,
                    Sums.Dot(scores, scores),
                    Sums.Dot(scores, changes),
                    Sums.Dot(changes, changes)
                );
            }
        );

    /// <summary>
    /// Evaluates each replicate from its multipliers, with two arrays for scores. The last result is that of
    /// multipliers of one, which is the sample itself.
    /// </summary>
    private T[] Run<T>(Func<double[], double[], double[], T> evaluate)
    {
        var (results, done) = (new T[plan.Count + 1], 0);
        var tasks = (results.Length + ReplicatesPerTask - 1) / ReplicatesPerTask;
        execution.ForEach(
            tasks,
            () =>
                (
                    Multipliers: new double[plan.Clusters],
                    Scores: new double[plan.Clusters],
                    Spare: new double[plan.Clusters]
                ),
            (scratch, task) =>
            {
                var end = Math.Min(results.Length, (task + 1) * ReplicatesPerTask);
                for (
                    var replicate = task * ReplicatesPerTask;
                    replicate < end && !execution.IsCancelled;
                    replicate++
                )
                {
                    if (replicate < plan.Count)
                        weights[replicate] = plan.Fill(replicate, scratch.Multipliers);
                    else
                        Array.Fill(scratch.Multipliers, 1);
                    results[replicate] = evaluate(scratch.Multipliers, scratch.Scores, scratch.Spare);
                }
                execution.Progress?.Report(new("wild bootstrap", Interlocked.Increment(ref done), tasks));
            }
        );
        return results;
    }

    /// <summary>A replicate's error, which is linear in the gap, and its variance, which is quadratic.</summary>
    private readonly record struct Quadratic(
        double Error,
        double Change,
        double Squares,
        double Products,
        double ChangeSquares
    )
    {
        public double Statistic(double gap) =>
            (Error + gap * Change) / Math.Sqrt(Squares + gap * (2 * Products + gap * ChangeSquares));
    }
}
