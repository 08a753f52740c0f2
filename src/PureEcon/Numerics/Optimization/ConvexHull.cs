using MathNet.Numerics.LinearAlgebra;

namespace PureEcon;

/// <summary>
/// Least squares on the simplex, by Wolfe's (1976) search for the point of a convex hull that is nearest the origin.
/// It only ever solves for affinely independent points, so the quadratic form may be singular.
/// </summary>
internal static class ConvexHull
{
    // A point brings the mix no nearer if its gain is below this share of the products' size.
    private const double RoundingShare = 1e-14;

    /// <summary>The points' shares in the nearest mix: not negative, and summing to one.</summary>
    public static double[] NearestMix(double[][] points)
    {
        var lengths = Array.ConvertAll(points, point => Math.Sqrt(Sums.Dot(point, point)));
        var shares = new double[points.Length];
        shares[Array.IndexOf(lengths, lengths.Min())] = 1;
        for (var mix = Mix(points, shares); ; )
        {
            int[] support = [.. Enumerable.Range(0, points.Length).Where(j => shares[j] > 0)];
            var (squared, products) = (Sums.Dot(mix, mix), Array.ConvertAll(points, point => Sums.Dot(point, mix)));
            var entering = Array.IndexOf(products, products.Min());
            var noise = RoundingShare * lengths[entering] * support.Sum(j => shares[j] * lengths[j]);
            if (squared - products[entering] <= noise || shares[entering] > 0 || support.Length > mix.Length)
                return shares;
            var next = Descend(points, [.. shares], [.. support, entering]);
            mix = Mix(points, next);
            // Each step is strictly nearer, so no set of points comes twice and the search ends.
            if (!(Sums.Dot(mix, mix) < squared))
                return shares;
            shares = next;
        }
    }

    public static double[] Mix(double[][] points, double[] shares)
    {
        var mix = new double[points[0].Length];
        for (var j = 0; j < points.Length; j++)
            if (shares[j] != 0)
                Sums.AddScaled(mix, points[j], shares[j]);
        return mix;
    }

    /// <summary>Moves towards the nearest point of the support's plane, dropping each point whose share reaches zero on the way.</summary>
    private static double[] Descend(double[][] points, double[] shares, int[] support)
    {
        while (true)
        {
            var target = NearestInPlane([.. support.Select(j => points[j])]);
            var (step, leaving) = (1.0, -1);
            for (var k = 0; k < support.Length; k++)
                if (
                    target[k] < 0
                    && shares[support[k]] / (shares[support[k]] - target[k]) is var reach
                    && reach <= step
                )
                    (step, leaving) = (reach, k);
            for (var k = 0; k < support.Length; k++)
                shares[support[k]] =
                    k == leaving ? 0 : Math.Max(0, double.Lerp(shares[support[k]], target[k], step));
            if (leaving < 0)
                return shares;
            support = [.. support.Where((_, k) => k != leaving)];
        }
    }

    private static double[] NearestInPlane(double[][] points)
    {
        if (points.Length == 1)
            return [1];
        var edges = Matrix<double>.Build.Dense(
            points[0].Length,
            points.Length - 1,
            (i, j) => points[0][i] - points[j + 1][i]
        );
        var others = edges.QR().Solve(Vector<double>.Build.DenseOfArray(points[0]));
        return [1 - others.Sum(), .. others];
    }
}
