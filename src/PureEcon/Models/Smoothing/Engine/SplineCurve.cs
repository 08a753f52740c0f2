namespace PureEcon.Smoothing;

/// <summary>
/// The nonlinear part of a cubic smoothing spline: B-splines less their regressions on the straight line, with the
/// roughness penalty that gives the smoother a stated trace.
/// </summary>
internal sealed record SplineCurve(string Regressor, double DegreesOfFreedom, Expr[] Columns, Matrix Penalty)
{
    // Far more knots than degrees of freedom give the curve of a knot at every value, to about five digits.
    private const int SpareKnots = 40;
    private const int KnotsPerDegree = 4;

    /// <summary><paramref name="centred"/> is the regressor less its mean.</summary>
    public static Fin<SplineCurve> Of(
        DesignColumn regressor,
        Expr centred,
        double[] distinct,
        double df,
        Binder binder,
        Sample sample
    )
    {
        var count = Math.Min(distinct.Length, SpareKnots + (int)(KnotsPerDegree * df));
        var (x, low, range) = (regressor.Formula, distinct[0], distinct[^1] - distinct[0]);
        double[] breaks =
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => (distinct[(long)k * (distinct.Length - 1) / (count - 1)] - low) / range)
                .Distinct(),
        ];
        var splines = new BSplines(breaks, 3);
        // A smoothing spline is straight beyond its data. The line stands for the first and last B-splines.
        var (u, slopes) = ((x - low) / range, splines.Differentiation());
        var (below, above) = (Expr.If(u < 0, u, 0), Expr.If(u > 1, u - 1, 0));
        Expr[] inner =
        [
            .. splines
                .Of(Expr.If(u < 0, 0, Expr.If(u > 1, 1, u)))
                .Select((spline, j) => spline + slopes[0, j] * below + slopes[slopes.Rows - 1, j] * above)
                .Skip(1)
                .SkipLast(1),
        ];
        int[] kept = [.. Enumerable.Range(1, inner.Length)];
        var roughness = splines.Roughness().Select(kept);
        return from bound in binder.Bind([.. inner, 1, centred], Arithmetic.Model)
            let gram = bound.Stream(sample.Rows, sample.Blocks, sample.Execution).Weigh(sample.Weights).Gram()
            let one = inner.Length
            let line = one + 1
            let curved = Matrix.Create(
                one,
                one,
                (i, j) =>
                    gram[i, j]
                    - gram[i, one] * gram[j, one] / gram[one, one]
                    - gram[i, line] * gram[j, line] / gram[line, line]
            )
            from penalty in PenaltyFor(curved, roughness, df)
                .ToFin(
                    new InvalidVariable(
                        regressor.Name,
                        Invariant(
                            $"The values of '{regressor.Name}' are too few or too uneven for {df} degrees of freedom."
                        ),
                        "Give it fewer, or transform it."
                    )
                )
            select new SplineCurve(
                regressor.Name,
                df,
                [
                    .. inner.Select(
                        (spline, j) =>
                            spline - gram[j, one] / gram[one, one] - gram[j, line] / gram[line, line] * centred
                    ),
                ],
                penalty
            );
    }

    /// <summary>With e the eigenvalues of the cross-products against the roughness, the nonlinear trace is Σ e / (e + λ).</summary>
    private static Option<Matrix> PenaltyFor(Matrix crossProducts, Matrix roughness, double df)
    {
        const double Smallest = -34;
        const double Largest = 50;
        return Triangle
            .OfPositiveDefinite(roughness)
            .Bind(triangle =>
            {
                var values = Spectrum.Of(triangle.Whitener().Around(crossProducts)).Values;
                double Excess(double log) =>
                    values.Sum(value => value > 0 ? value / (value + values[^1] * Math.Exp(log)) : 0) - (df - 1);
                return Excess(Smallest) > 0 && Excess(Largest) < 0
                    ? roughness.Times(values[^1] * Math.Exp(Roots.Between(Excess, Smallest, Largest)))
                    : Option<Matrix>.None;
            });
    }
}
