namespace PureEcon;

/// <summary>
/// Minus a Hessian, ready to solve with. Where it is not positive definite its eigenvalues are replaced by their
/// sizes, in units of its own diagonal, so that a step still climbs.
/// </summary>
internal sealed class Curvature
{
    // An eigenvalue of the scaled matrix below this is zero.
    private const double Negligible = 1e-11;

    private readonly Triangle? triangle;
    private readonly Spectrum? spectrum;
    private readonly double[] units;

    public Curvature(Matrix hessian)
    {
        var information = hessian.Times(-1);
        units = [.. information.Diagonal().Select(entry => entry == 0 ? 1 : Math.Sqrt(Math.Abs(entry)))];
        triangle = Triangle.OfPositiveDefinite(information).IfNoneUnsafe(default(Triangle));
        if (triangle is null)
            spectrum = Spectrum.Of(information, units);
    }

    public bool IsConcave => triangle is not null;

    /// <summary>Whether the objective curves upwards along <see cref="Flattest"/>.</summary>
    public bool IsSaddle => spectrum?.Values[0] < -Math.Sqrt(Negligible);

    /// <summary>The direction of least downward curvature, where the objective is not concave.</summary>
    public double[] Flattest => Unscaled(spectrum!.Vectors.Column(0));

    public double[] Solve(double[] gradient) =>
        triangle is not null
            ? triangle.Solve(triangle.SolveTransposed(gradient))
            : Unscaled(
                spectrum!.Apply(value => 1 / Math.Max(Math.Abs(value), Negligible)).Times(Unscaled(gradient))
            );

    private double[] Unscaled(double[] vector) => [.. vector.Zip(units, (value, unit) => value / unit)];
}
