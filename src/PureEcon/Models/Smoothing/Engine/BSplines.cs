namespace PureEcon.Smoothing;

/// <summary>The B-splines of a degree on some breaks, the first and last of which are the ends of the range (de Boor 1978).</summary>
internal sealed class BSplines(double[] breaks, int degree)
{
    private readonly double[] knots =
    [
        .. Enumerable.Repeat(breaks[0], degree),
        .. breaks,
        .. Enumerable.Repeat(breaks[^1], degree),
    ];

    public int Count => breaks.Length - 1 + degree;

    /// <summary>Each spline as a formula. Beyond the range, the end pieces go on.</summary>
    public Expr[] Of(Expr x)
    {
        Expr Piece(int i) => (i == 0 ? 1 : x >= breaks[i]) * (i == breaks.Length - 2 ? 1 : x < breaks[i + 1]);
        Expr[] splines = [.. Enumerable.Range(0, breaks.Length - 1).Select(Piece)];
        for (var order = 1; order <= degree; order++)
        {
            var raised = new Expr[splines.Length + 1];
            Array.Fill(raised, 0);
            for (var i = 0; i < splines.Length; i++)
            {
                var (from, to) = (knots[degree - order + 1 + i], knots[degree + 1 + i]);
                raised[i] += (to - x) / (to - from) * splines[i];
                raised[i + 1] += (x - from) / (to - from) * splines[i];
            }
            splines = raised;
        }
        return splines;
    }

    /// <summary>The map from a curve's coefficients to those of its derivative, on the splines of one degree less.</summary>
    public Matrix Differentiation() =>
        Matrix.Create(
            Count - 1,
            Count,
            (i, j) =>
                (
                    j == i + 1 ? degree
                    : j == i ? -degree
                    : 0
                ) / (knots[i + degree + 1] - knots[i + 1])
        );

    /// <summary>For cubics, the integrals of products of second derivatives. Those are straight between the breaks.</summary>
    public Matrix Roughness()
    {
        double Gap(int i) => i < 0 || i + 1 >= breaks.Length ? 0 : breaks[i + 1] - breaks[i];
        var hats = Matrix.Create(
            breaks.Length,
            breaks.Length,
            (i, j) =>
                i == j ? (Gap(i - 1) + Gap(i)) / 3
                : Math.Abs(i - j) == 1 ? Gap(Math.Min(i, j)) / 6
                : 0
        );
        return new BSplines(breaks, degree - 1).Differentiation().Times(Differentiation()).Transpose().Around(hats);
    }
}
