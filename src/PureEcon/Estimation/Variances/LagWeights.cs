namespace PureEcon;

/// <summary>A kernel's weight on two scores, given the time between them and the length of a period.</summary>
internal sealed class LagWeights(LagKernel kernel, int lags, double period)
{
    private const int Tabulated = 1 << 12;

    private readonly double[] table =
    [
        .. Enumerable.Range(0, Tabulated).Select(lag => Weight(kernel, lag / (lags + 1.0))),
    ];

    /// <summary>The longest time that has any weight.</summary>
    public double Reach => kernel == LagKernel.QuadraticSpectral ? double.PositiveInfinity : lags * period;

    public double After(double time) =>
        time / period is var lag && lag < Tabulated && double.IsInteger(lag)
            ? table[(int)lag]
            : Weight(kernel, lag / (lags + 1.0));

    private static double Weight(LagKernel kernel, double z) =>
        kernel switch
        {
            LagKernel.QuadraticSpectral => Wave(6 * Math.PI * z / 5),
            _ when z >= 1 => 0,
            LagKernel.Parzen => z <= 0.5 ? 1 - 6 * z * z * (1 - z) : 2 * (1 - z) * (1 - z) * (1 - z),
            _ => 1 - z,
        };

    /// <summary>Near zero the difference cancels, and its series takes over.</summary>
    private static double Wave(double angle)
    {
        var square = angle * angle;
        return angle < 0.02
            ? 1 - square / 10 + square * square / 280
            : 3 * (Math.Sin(angle) / angle - Math.Cos(angle)) / square;
    }
}
