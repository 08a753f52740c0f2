namespace PureEcon.Learning;

/// <summary>An origin and a unit for each of some columns.</summary>
internal sealed record Standardization(double[] Origins, double[] Units)
{
    /// <summary>Means and standard deviations with divisor N. A constant keeps a unit of one.</summary>
    public static Standardization Of(double[][] columns, double[] weights) =>
        new(
            Array.ConvertAll(columns, column => Moments.Mean(column, weights)),
            Array.ConvertAll(
                columns,
                column =>
                    Math.Sqrt(Moments.SumOfSquares(column, weights) / Sums.Of(weights)) is > 0 and var spread
                        ? spread
                        : 1
            )
        );

    public static Standardization None(int columns) =>
        new(new double[columns], [.. Enumerable.Repeat(1.0, columns)]);

    public bool Covers(int columns) => Origins.Length == columns && Units.Length == columns;

    public double Apply(int column, double value) => (value - Origins[column]) / Units[column];

    public double[][] Apply(double[][] columns) =>
        [.. columns.Select((column, j) => Array.ConvertAll(column, value => Apply(j, value)))];
}
