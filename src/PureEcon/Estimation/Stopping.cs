namespace PureEcon;

/// <summary>When an iterative estimator stops.</summary>
/// <param name="Tolerance">The largest change in a coefficient, over one plus its size, that counts as converged.</param>
/// <param name="MaxIterations">The number of iterations after which the result is a <see cref="NotConverged"/> error.</param>
public sealed record Stopping(double Tolerance = 1e-6, int MaxIterations = 100)
{
    internal Fin<Unit> Validate() =>
        Check.That(
            Tolerance > 0 && MaxIterations > 0,
            () =>
                new InvalidOption(
                    nameof(Stopping),
                    "The tolerance and the iteration limit must be positive.",
                    "Correct them."
                )
        );

    internal static double RelativeChange(double[] from, double[] to) =>
        from.Zip(to, (old, next) => Math.Abs(next - old) / (Math.Abs(old) + 1)).DefaultIfEmpty(0).Max();
}
