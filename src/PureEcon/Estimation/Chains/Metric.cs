namespace PureEcon;

/// <summary>
/// The shape of a posterior, as a map from standard normal steps to steps in its coordinates. It is dense among the
/// parameters and diagonal among the effects.
/// </summary>
/// <param name="Root">Its square, <c>Root Root'</c>, is the parameters' covariance.</param>
/// <param name="Inverse">The root's inverse.</param>
/// <param name="Scales">The effects' standard deviations.</param>
internal sealed record Metric(Matrix Root, Matrix Inverse, double[] Scales)
{
    private readonly Matrix transposed = Root.Transpose();

    public int Size => Root.Rows + Scales.Length;

    public static Metric Diagonal(double[] parameters, double[] effects)
    {
        Matrix Of(Func<double, double> entry) =>
            Matrix.Create(parameters.Length, parameters.Length, (i, j) => i == j ? entry(parameters[i]) : 0);
        return new(Of(scale => scale), Of(scale => 1 / scale), effects);
    }

    public double[] Step(double[] standard) => Apply(Root, standard);

    /// <summary>A gradient in the coordinates as one in the standard steps.</summary>
    public double[] Pull(double[] gradient) => Apply(transposed, gradient);

    /// <summary>The same shape stretched along the eigenvectors of a matrix in the standard steps, by a function of its eigenvalues.</summary>
    public Metric Stretched(Spectrum spectrum, Func<double, double> factor) =>
        new(Root.Times(spectrum.Apply(factor)), spectrum.Apply(value => 1 / factor(value)).Times(Inverse), Scales);

    /// <summary>The covariance of some draws, shrunk toward this one as if it had so many of its own.</summary>
    public Metric Updated(IReadOnlyList<double[]> draws, double weight, double effectWeight)
    {
        var (count, size) = (draws.Count, Root.Rows);
        double[] mean = [.. Enumerable.Range(0, Size).Select(j => draws.Average(draw => draw[j]))];
        var standard = Matrix.OfRows(
            [.. draws.Select(draw => Inverse.Times([.. draw[..size].Select((value, j) => value - mean[j])]))],
            size
        );
        var spectrum = Spectrum.Of(standard.Transpose().Times(standard));
        double Shrunk(double scale, int effect) =>
            Math.Sqrt(
                (
                    draws.Sum(draw => Math.Pow(draw[size + effect] - mean[size + effect], 2))
                    + effectWeight * scale * scale
                ) / (count + effectWeight)
            );
        var stretched = Stretched(
            spectrum,
            squares => Math.Sqrt((Math.Max(squares, 0) + weight) / (count + weight))
        );
        return new(stretched.Root, stretched.Inverse, [.. Scales.Select(Shrunk)]);
    }

    /// <summary>A root of some parameters' covariance given all the others.</summary>
    public Matrix RootGivenOthers(int[] block)
    {
        var all = Enumerable.Range(0, Root.Rows).ToArray();
        if (block.Length == all.Length)
            return Root.Select(block, all);
        var columns = Inverse.Select(all, block);
        var precision = columns.Transpose().Times(columns);
        var units = Array.ConvertAll(precision.Diagonal(), Math.Sqrt);
        var root = Spectrum.Of(precision, units).Apply(value => 1 / Math.Sqrt(Math.Max(value, 1e-15)));
        return Matrix.Create(block.Length, block.Length, (i, j) => root[i, j] / units[i]);
    }

    private double[] Apply(Matrix dense, double[] vector)
    {
        var result = new double[vector.Length];
        for (var i = 0; i < dense.Rows; i++)
            result[i] = Sums.Dot(dense.Row(i), vector);
        for (var effect = 0; effect < Scales.Length; effect++)
            result[dense.Rows + effect] = Scales[effect] * vector[dense.Rows + effect];
        return result;
    }
}
