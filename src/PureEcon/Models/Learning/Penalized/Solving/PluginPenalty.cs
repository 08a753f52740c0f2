using System.Numerics.Tensors;

namespace PureEcon.Learning;

/// <summary>
/// The penalty that the noise in the scores exceeds only with a small probability (Belloni, Chen, Chernozhukov and Hansen
/// 2012). Each column's loading is the spread of its score, which takes residuals, so the fit is iterated.
/// </summary>
internal sealed class PluginPenalty(LassoProblem problem, bool homoskedastic)
{
    private const int MostRounds = 15;
    private const int FirstColumns = 5;

    public RowLoss Loss { get; } = new(problem);

    private RowShares Rows => problem.Rows;

    public Fin<PathPoint> Run()
    {
        if (problem.Check(Loss).Failed(out _, out var error))
            return error;
        var solver = new PenalizedSolver(Loss);
        if (!solver.Solve(new(double.PositiveInfinity, 1, problem.EqualLoadings)))
            return problem.NoMinimum();
        var columns = Math.Max(problem.Optional.Length, 1);
        var size = Math.Min(0.5, 0.1 / Math.Log(Math.Max(Rows.Count, columns)));
        var level = 1.1 / Math.Sqrt(Rows.Count) * -Special.NormalQuantile(size / (2 * columns));
        Fin<PathPoint> At(Penalty penalty) =>
            solver.Solve(penalty) ? new PathPoint(penalty, solver.Point, 2 * solver.Value) : problem.NoMinimum();

        // A binary outcome's score is bounded, so it needs no loadings.
        if (problem.Family.Family is BernoulliFamily { Link: var link } && Rows.Clusters is null)
            return At(new(level * ScoreBound(link), 1, problem.EqualLoadings));
        Candidate[] selected =
        [
            .. problem
                .Optional.Index()
                .OrderByDescending(each => (float)Math.Abs(solver.Slope[problem.Forced.Length + each.Index]))
                .Take((int)Math.Min(FirstColumns, Rows.Count / 2))
                .OrderBy(each => each.Index)
                .Select(each => each.Item),
        ];
        for (var round = 1; ; round++)
        {
            if (
                problem
                    .Refit(selected)
                    .Bind(refit => At(new(level, 1, Loadings(refit.Rule))))
                    .Failed(out var point, out error)
            )
                return error;
            var next = problem.Selected(point.Point);
            if (next.SequenceEqual(selected) || round == MostRounds)
                return point;
            selected = next;
        }
    }

    /// <summary>The largest standard deviation that a row's score can have.</summary>
    private static double ScoreBound(Link link) => link == Link.Logit ? 0.5 : 0.8;

    private double[] Loadings(LinearRule refit)
    {
        var derivatives = problem.Family.Derivatives(problem.Outcome.Values, refit.Index());
        double[] scores = [.. derivatives[1].Select((score, i) => Rows.Shares[i] > 0 ? score : 0)];
        double[] weights = [.. Rows.Shares.Select((share, i) => share * (Rows.Spread?[i] ?? 1))];
        var correction = Rows.Count / Math.Max(1, Rows.Count - (refit.Columns.Length - 1));
        var (products, floor) = (new double[scores.Length], 1e-12 * Loss.Outcome.Variance);
        var common = scores.Select((score, i) => weights[i] * score * score).Sum();
        double VarianceOf(Candidate column, int j)
        {
            if (homoskedastic || Loss.Scales[j] == 0)
                return common;
            TensorPrimitives.Subtract(column.Values, Loss.Means[j], products);
            TensorPrimitives.Multiply(products, scores, products);
            var mean = Sums.Dot(products, Rows.Shares);
            TensorPrimitives.Multiply(products, Rows.Clusters is null ? products : Rows.Shares, products);
            var variance = Rows.Clusters is { } clusters
                ? Rows.Count * clusters.Totals(products).Sum(total => total * total) - mean * mean
                : Sums.Dot(products, weights);
            return variance / (Loss.Scales[j] * Loss.Scales[j]);
        }
        return
        [
            .. problem.Columns.Select(
                (column, j) =>
                    j < problem.Forced.Length ? 0 : Math.Sqrt(Math.Max(correction * VarianceOf(column, j), floor))
            ),
        ];
    }
}
