using MathNet.Numerics.LinearAlgebra;

namespace PureEcon.Structural;

/// <summary>
/// The second moments V = T S T' of all variables at one point, where T inverts I - A. Each parameter's derivative of V
/// has the form u v' + v u', so every exact derivative is a few products of those vectors.
/// </summary>
internal sealed class ImpliedMoments
{
    private readonly PathSystem system;
    private readonly int count;

    public ImpliedMoments(PathSystem system, Matrix paths, Matrix errors)
    {
        (this.system, count, Paths, Errors) = (system, system.Free.Length, paths, errors);
        var size = system.Size;
        var inverse = Matrix<double>.Build.Dense(size, size, (i, j) => (i == j ? 1 : 0) - paths[i, j]).Inverse();
        Total = Matrix.Create(size, size, (i, j) => inverse[i, j]);
        All = Total.Around(errors);
        Observed = Matrix.Create(system.Moments.Width, system.Moments.Width, (i, j) => All[i, j]);
    }

    public Matrix Paths { get; }

    public Matrix Errors { get; }

    /// <summary>T, whose entries off the diagonal are total effects.</summary>
    public Matrix Total { get; }

    public Matrix All { get; }

    /// <summary>The moments of the constant and the observed variables.</summary>
    public Matrix Observed { get; }

    /// <summary>Every parameter's u as a row, and below those every v.</summary>
    public Matrix Factors => field ??= FactorsOfDerivatives();

    /// <summary>Their parts in the observed variables.</summary>
    public Matrix ObservedFactors => field ??= Matrix.Create(2 * count, Observed.Rows, (k, j) => Factors[k, j]);

    public double Covariance(int i, int j) => All[i, j] - All[0, i] * All[0, j];

    /// <summary>The derivative of a second moment in a parameter. With the constant, it is that of a mean.</summary>
    public double Slope(int i, int j, int parameter) =>
        Factors[parameter, i] * Factors[count + parameter, j]
        + Factors[parameter, j] * Factors[count + parameter, i];

    public double CovarianceSlope(int i, int j, int parameter) =>
        Slope(i, j, parameter) - All[0, i] * Slope(0, j, parameter) - All[0, j] * Slope(0, i, parameter);

    /// <summary>The gradient of tr(G V), for a symmetric G over the observed variables.</summary>
    public double[] Gradient(Matrix weights) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => 2 * weights.Between(ObservedFactors.Row(k), ObservedFactors.Row(count + k))),
        ];

    /// <summary>The Hessian of tr(G V).</summary>
    public Matrix Hessian(Matrix weights)
    {
        var (forms, reach) = (ObservedFactors.Around(weights), Factors.Times(system.Sources.Transpose()));
        return Matrix.Create(
            count,
            count,
            (k, l) =>
                2
                * (
                    reach[l, k] * forms[k, count + l]
                    + reach[k, l] * forms[l, count + k]
                    + (system.Free[k].IsDirected ? reach[count + l, k] : reach[count + k, l]) * forms[k, l]
                )
        );
    }

    /// <summary>The traces of P dV R dV over all pairs of parameters, for symmetric P and R.</summary>
    public Matrix Products(Matrix left, Matrix right)
    {
        var (p, r) = (ObservedFactors.Around(left), ObservedFactors.Around(right));
        return Matrix.Create(
            count,
            count,
            (k, l) =>
                r[count + k, l] * p[count + l, k]
                + r[count + k, count + l] * p[l, k]
                + r[k, l] * p[count + l, count + k]
                + r[k, count + l] * p[l, count + k]
        );
    }

    private Matrix FactorsOfDerivatives()
    {
        var (cells, spread) = (system.Free, system.Sources.Times(All));
        double Second(int k, int j) =>
            cells[k].IsDirected ? spread[k, j] : Total[j, cells[k].From] / (cells[k].From == cells[k].To ? 2 : 1);
        return Matrix.Create(
            2 * count,
            system.Size,
            (k, j) => k < count ? Total[j, cells[k].To] : Second(k - count, j)
        );
    }
}
