namespace PureEcon.Smoothing;

/// <summary>
/// Härdle and Mammen's (1993) test that the curve of a partially linear model is a polynomial. It compares the smooth with
/// the same smooth of the fitted polynomial, by a wild bootstrap that takes the rows as independent.
/// </summary>
/// <param name="Degree">The polynomial's degree.</param>
public sealed record PolynomialTest(int Degree) : IStep<PartiallyLinearRegressionFit, PolynomialTestResult>
{
    private const int MaxDegree = 8;

    /// <summary>The number of bootstrap draws.</summary>
    public int Replications { get; init; } = 100;

    /// <summary>The seed of the draws.</summary>
    public long Seed { get; init; }

    /// <inheritdoc/>
    public Fin<PolynomialTestResult> Run(PartiallyLinearRegressionFit input, Execution? execution = null)
    {
        var (rows, run) = (input.Partial, execution ?? Execution.Default);
        var (z, centre) = (rows.X[0], Moments.Mean(rows.X[0]));
        double Statistic(PolynomialFit polynomial, double[] values, Execution on)
        {
            var gaps = new LocalSmoother(
                rows with
                {
                    Y = polynomial.Residuals(values),
                },
                1,
                SmoothingKernel.Gaussian
            ).Fitted(1, [input.Bandwidth], on);
            return Math.Sqrt(input.Bandwidth) * polynomial.Product(gaps, gaps);
        }
        return from _ in LocalChecks.All(
                LocalChecks.Between(nameof(Degree), Degree, 0, MaxDegree),
                Replicates.CheckCount(Replications)
            )
            from polynomial in Prelude
                .Optional(PolynomialFit.Of(Array.ConvertAll(z, value => value - centre), rows.Weights, Degree))
                .ToFin(
                    new InsufficientData(
                        "The smoothed variable has too few distinct values for the polynomial.",
                        "Lower its degree."
                    )
                )
            // The smooth's own residuals vanish where z is sparse, and would reject too often.
            let errors = polynomial.Residuals(rows.Y)
            let observed = Statistic(polynomial, rows.Y, run)
            // The statistic ignores any polynomial in the outcome, so a replicate needs only its errors.
            from drawn in Replicates.RunAll(
                "wild bootstrap",
                Replications,
                run,
                (replicate, nested) => Statistic(polynomial, Wild(rows, errors, new(Seed, replicate)), nested)
            )
            select new PolynomialTestResult(
                Degree,
                observed,
                (double)drawn.Count(value => value >= observed) / Replications,
                Replications
            );
    }

    /// <summary>Mammen's two points, which keep three moments. A repeated row gets the mean of its copies' draws.</summary>
    private static double[] Wild(SmoothRows rows, double[] errors, Draws draws)
    {
        var root = Math.Sqrt(5);
        return
        [
            .. errors.Select(
                (error, i) =>
                {
                    var copies = rows.AreFrequencies ? rows.Weights[i] : 1;
                    return error
                        * ((1 - root) / 2 + root * draws.Binomial(copies, (root - 1) / (2 * root)) / copies);
                }
            ),
        ];
    }
}

/// <summary>The result of <see cref="PolynomialTest"/>.</summary>
/// <param name="Degree">The degree under the null hypothesis.</param>
/// <param name="Statistic">√h times the sum of squared gaps between the two smooths.</param>
/// <param name="PValue">The share of replicates whose statistic is as large.</param>
/// <param name="Replications">Their number.</param>
public sealed record PolynomialTestResult(int Degree, double Statistic, double PValue, int Replications)
    : Reportable
{
    private protected override Report Describe() =>
        new("Härdle-Mammen test that the curve is a polynomial")
        {
            Tables =
            [
                new(
                    ["Degree", "Statistic", "p-value", "Replications"],
                    [
                        [Cell.Count(Degree), Statistic, Cell.Fixed(PValue, 4), Cell.Count(Replications)],
                    ]
                ),
            ],
        };
}
