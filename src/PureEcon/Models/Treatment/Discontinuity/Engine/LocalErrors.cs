using System.Numerics.Tensors;

namespace PureEcon.Treatment;

/// <summary>The sampling error of an estimate that is linear in one side's outcomes.</summary>
internal static class LocalErrors
{
    // Two gaps are tied when they differ by rounding, so that a change of units picks the same neighbours.
    private const double TiedShare = 1e-9;

    /// <summary>Each row's influence times its residual, with the root of any small-sample factor.</summary>
    public static Fin<double[]> Scores(
        RegressionDiscontinuity model,
        CutoffSide side,
        PolynomialFit fit,
        double[] influence,
        double[] y
    )
    {
        var (rows, kind) = (influence.Length, model.ResidualKind);
        var residualDf = rows - fit.Order - 1.0;
        var factor = kind == LocalResiduals.Hc1 ? rows / residualDf : 1;
        if (side.Clusters is { } clusters)
        {
            var count = clusters.Codes.Take(rows).Distinct().Count();
            if (count < 2)
                return new InsufficientData(
                    $"The window to the {side.Name} of the cutoff holds one cluster of '{model.Cluster}', and the variance needs at least two.",
                    "Cluster at a finer level, or give a wider bandwidth."
                );
            factor = (rows - 1) / residualDf * count / (count - 1);
        }
        var scores =
            kind == LocalResiduals.NearestNeighbours
                ? FromNeighbours(side.X.AsSpan(0, rows), y, model.Neighbours)
                : fit.Residuals(y);
        if (kind is LocalResiduals.Hc2 or LocalResiduals.Hc3)
            for (var i = 0; i < rows; i++)
                scores[i] /= Math.Pow(Math.Max(1 - fit.Leverage(i), 1e-8), kind == LocalResiduals.Hc2 ? 0.5 : 1);
        TensorPrimitives.Multiply<double>(scores, influence, scores);
        TensorPrimitives.Multiply<double>(scores, Math.Sqrt(factor), scores);
        return scores;
    }

    /// <summary>The scores of the independent units, whose squares sum to the variance.</summary>
    public static double[] ByUnit(CutoffSide side, double[] scores) =>
        side.Clusters is { } clusters
            ? new Grouping(clusters.Codes[..scores.Length], clusters.Count).Totals(scores)
            : scores;

    /// <summary>Abadie and Imbens' residuals. Rows that tie in the running variable are taken all together, as are two equally near runs.</summary>
    private static double[] FromNeighbours(ReadOnlySpan<double> x, double[] y, int least)
    {
        var residuals = new double[x.Length];
        for (int first = 0, next; first < x.Length; first = next)
        {
            next = RunEnd(x, first, 1);
            var (start, end) = (first, next);
            while (end - start - 1 < Math.Min(least, x.Length - 1))
            {
                var before = start > 0 ? Math.Abs(x[first] - x[start - 1]) : double.PositiveInfinity;
                var after = end < x.Length ? Math.Abs(x[end] - x[first]) : double.PositiveInfinity;
                if (before <= after * (1 + TiedShare))
                    start = RunEnd(x, start - 1, -1) + 1;
                if (after <= before * (1 + TiedShare))
                    end = RunEnd(x, end, 1);
            }
            var (mean, others) = (Moments.Mean(y.AsSpan(start..end)), end - start - 1.0);
            for (var i = first; i < next; i++)
                residuals[i] = Math.Sqrt((others + 1) / others) * (y[i] - mean);
        }
        return residuals;
    }

    /// <summary>The first position, in a direction, whose value differs from that at the start.</summary>
    private static int RunEnd(ReadOnlySpan<double> x, int start, int step)
    {
        var position = start + step;
        while (position >= 0 && position < x.Length && x[position] == x[start])
            position += step;
        return position;
    }
}
