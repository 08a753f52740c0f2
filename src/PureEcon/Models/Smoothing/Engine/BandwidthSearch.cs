namespace PureEcon.Smoothing;

/// <summary>
/// Minimizes the leave-one-out squared error. The criterion jumps and has several minima, so the search uses values alone,
/// on a lattice of logarithms: first all continuous bandwidths together from narrow to wide, and then one at a time.
/// </summary>
internal sealed class BandwidthSearch
{
    private const int StepsPerDoubling = 8;
    private const int MostHalvings = 5;
    private const int MostDoublings = 8;
    private const int MostFactorHalvings = 12;
    private const double Improvement = 1e-9;
    private const double ClearlyWorse = 1.02;

    // Where a fit costs a pass over its window, the criterion is taken at enough rows for about this many pairs.
    private const double PairBudget = 1e8;
    private const double LikelihoodDiscount = 4;
    private const int FewestTargets = 2000;

    private readonly Dictionary<ValueList<int>, double> scores = [];
    private readonly LocalSmoother smoother;
    private readonly int degree;
    private readonly double[] start;
    private readonly Execution execution;
    private readonly double[][] targets;
    private readonly int[] rows;
    private readonly int[] targetOfRow;

    public BandwidthSearch(LocalSmoother smoother, int degree, bool separateLevels, Execution execution)
    {
        var (data, own) = (smoother.Rows, smoother.Own);
        var rate = Math.Pow(data.Observations, -1.0 / (data.X.Length + 4));
        start =
        [
            .. data.X.Select(
                (x, j) =>
                    j < smoother.Continuous ? rate * Densities.Spread(data.Observe(x))
                    : separateLevels ? 0
                    : 0.5
            ),
        ];
        var affordable =
            Math.Max(FewestTargets, PairBudget / own.Count) / (smoother.IsLikelihood ? LikelihoodDiscount : 1);
        var every = smoother.IsLinearTime ? 1 : (int)Math.Ceiling(own.Count / affordable);
        targets = Array.ConvertAll(own.Columns, column => column.Where((_, i) => i % every == 0).ToArray());
        rows = [.. Enumerable.Range(0, data.Count).Where(row => own.Groups.Codes[row] % every == 0)];
        targetOfRow = Array.ConvertAll(rows, row => own.Groups.Codes[row] / every);
        (this.smoother, this.degree, this.execution) = (smoother, degree, execution);
    }

    /// <summary>The number of rows at which the criterion is taken.</summary>
    public int Rows => rows.Length;

    public (double[] Bandwidths, double Score) Run()
    {
        var best = new int[start.Length];
        bool Improves(int[] trial)
        {
            var isBetter =
                trial.Index().All(each => IsAllowed(each.Index, each.Item))
                && Score(trial) < (1 - Improvement) * Score(best);
            best = isBetter ? trial : best;
            return isBetter;
        }
        // Wide windows are the dear ones, so the scan ends when two in a row are clearly worse than the best.
        for (var (doublings, worse) = (-MostHalvings, 0); doublings <= MostDoublings && worse < 2; doublings++)
        {
            int[] trial = [.. start.Select((_, j) => j < smoother.Continuous ? doublings * StepsPerDoubling : 0)];
            worse = !Improves(trial) && doublings > 0 && Score(trial) > ClearlyWorse * Score(best) ? worse + 1 : 0;
        }
        for (var step = StepsPerDoubling; step > 0; step /= 2)
        for (var moved = true; moved; )
        {
            moved = false;
            for (var j = 0; j < start.Length; j++)
                foreach (var change in (int[])[step, -step])
                    while (start[j] > 0 && Improves([.. best.Select((at, k) => k == j ? at + change : at)]))
                        moved = true;
        }
        return (BandwidthsAt(best), Score(best));
    }

    private bool IsAllowed(int regressor, int steps) =>
        regressor < smoother.Continuous
            ? steps is >= -MostHalvings * StepsPerDoubling and <= MostDoublings * StepsPerDoubling
            : steps is >= -MostFactorHalvings * StepsPerDoubling and <= StepsPerDoubling;

    private double[] BandwidthsAt(int[] steps) =>
        [.. start.Select((from, j) => from * Math.Pow(2, (double)steps[j] / StepsPerDoubling))];

    private double Score(int[] steps)
    {
        if (scores.TryGetValue(new(steps), out var known) || execution.IsCancelled)
            return known;
        var (data, fits) = (smoother.Rows, smoother.Fit(targets, degree, BandwidthsAt(steps), execution));
        var (predicted, overall) = (smoother.LeftOut(fits, rows, targetOfRow), Moments.Mean(data.Y, data.Weights));
        // A row that no neighbour predicts gets the overall mean, so that empty windows do not pass for a good fit.
        for (var i = 0; i < rows.Length; i++)
        {
            var error = data.Y[rows[i]] - (double.IsFinite(predicted[i]) ? predicted[i] : overall);
            predicted[i] = error * error;
        }
        return scores[new(steps)] = Moments.Mean(predicted, RowSet.Of(rows).Gather(data.Weights));
    }
}
