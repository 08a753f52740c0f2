namespace PureEcon.Treatment;

/// <summary>Each response's slopes on the covariates, common to some sides that keep their own polynomials (Calonico, Cattaneo, Farrell and Titiunik 2019).</summary>
/// <param name="Kept">The covariates that the polynomials and earlier ones do not span.</param>
/// <param name="ByResponse">The slopes on those.</param>
internal sealed record CovariateSlopes(IReadOnlyList<int> Kept, double[][] ByResponse)
{
    // What rounding leaves of the squares of a covariate that the polynomial spans.
    private const double RoundingShare = 1e-24;

    public static CovariateSlopes Of(params (CutoffSide Side, PolynomialFit Fit)[] parts)
    {
        var (count, responses) = (parts[0].Side.Covariates.Length, parts[0].Side.Responses.Length);
        if (count == 0)
            return new([], [.. Enumerable.Repeat(Array.Empty<double>(), responses)]);
        var gram = parts
            .Select(part =>
            {
                double[][] net =
                [
                    .. part
                        .Side.Covariates.Concat(part.Side.Responses)
                        .Select(column => part.Fit.Residuals(column)),
                ];
                return Matrix.Create(net.Length, count, (i, j) => part.Fit.Product(net[i], net[j]));
            })
            .Aggregate((sum, next) => sum.Plus(next));
        double Raw(int j) => parts.Sum(part => part.Fit.Product(part.Side.Covariates[j], part.Side.Covariates[j]));
        var triangle = Triangle.OfGram(
            gram,
            Enumerable.Range(0, count),
            j => CrossProducts.CollinearShare * gram[j, j] + RoundingShare * Raw(j)
        );
        double[] SlopesOf(int response) =>
            triangle.Solve(triangle.SolveTransposed([.. triangle.Kept.Select(j => gram[count + response, j])]));
        return new(triangle.Kept, [.. Enumerable.Range(0, responses).Select(SlopesOf)]);
    }

    /// <summary>A weighted sum of a side's responses, each less its covariates' part.</summary>
    public double[] Combine(CutoffSide side, params ReadOnlySpan<double> shares)
    {
        var sum = new double[side.Count];
        for (var response = 0; response < shares.Length; response++)
        {
            Sums.AddScaled(sum, side.Responses[response], shares[response]);
            for (var k = 0; k < Kept.Count; k++)
                Sums.AddScaled(sum, side.Covariates[Kept[k]], -shares[response] * ByResponse[response][k]);
        }
        return sum;
    }
}
