using MathNet.Numerics.LinearAlgebra;

namespace PureEcon;

/// <summary>The eigenvalues of a symmetric matrix, ascending, with eigenvectors as columns.</summary>
internal sealed record Spectrum(double[] Values, Matrix Vectors)
{
    /// <summary>The matrix must be finite.</summary>
    public static Spectrum Of(Matrix symmetric)
    {
        var size = symmetric.Rows;
        if (size == 0)
            return new([], symmetric);
        // MathNet squares the entries, and throws if that overflows. A power of two rescales them exactly.
        var unit = Math.ScaleB(
            1,
            Math.ILogB(
                Enumerable.Range(0, size).SelectMany(symmetric.Column).Max(Math.Abs) is > 0 and var largest
                    ? largest
                    : 1
            )
        );
        var eigen = Matrix<double>
            .Build.Dense(size, size, (i, j) => symmetric[i, j] / unit)
            .Evd(Symmetricity.Symmetric);
        return new(
            [.. eigen.EigenValues.Select(value => value.Real * unit)],
            Matrix.Create(size, size, (i, j) => eigen.EigenVectors[i, j])
        );
    }

    /// <summary>Of the matrix in the given units, so that its eigenvalues do not depend on the variables' own.</summary>
    public static Spectrum Of(Matrix symmetric, double[] units) =>
        Of(Matrix.Create(symmetric.Rows, symmetric.Rows, (i, j) => symmetric[i, j] / (units[i] * units[j])));

    /// <summary>The matrix with the same eigenvectors and a function of its eigenvalues.</summary>
    public Matrix Apply(Func<double, double> function)
    {
        var mapped = Array.ConvertAll(Values, value => function(value));
        return Matrix
            .Create(Values.Length, Values.Length, (i, j) => Vectors[i, j] * mapped[j])
            .Times(Vectors.Transpose());
    }
}
