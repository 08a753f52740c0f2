namespace PureEcon;

/// <summary>The checks of options that local fits share.</summary>
internal static class LocalChecks
{
    public static Fin<Unit> Between(string option, int value, int least, int most) =>
        Check.That(
            value >= least && value <= most,
            () =>
                new InvalidOption(
                    option,
                    Invariant($"{option} cannot be {value} here."),
                    Invariant($"Give a number from {least} to {most:N0}.")
                )
        );

    public static Fin<Unit> Positive(string option, double? value) =>
        Check.That(
            value is null or (> 0 and < double.PositiveInfinity),
            () => new InvalidOption(option, Invariant($"{option} cannot be {value}."), "Give a positive number.")
        );

    public static Fin<Unit> Defined<T>(string option, T? value)
        where T : struct, Enum =>
        Check.That(
            value is not { } choice || Enum.IsDefined(choice),
            () => new InvalidOption(option, $"{option} is unknown.", $"Give a member of {typeof(T).Name}.")
        );

    /// <summary>The bandwidth rules at a cutoff have constants for three kernels.</summary>
    public static Fin<Unit> CutoffKernel(string option, SmoothingKernel kernel) =>
        Defined<SmoothingKernel>(option, kernel)
            .Bind(_ =>
                Check.That(
                    kernel is SmoothingKernel.Triangular or SmoothingKernel.Uniform or SmoothingKernel.Epanechnikov,
                    () =>
                        new InvalidOption(
                            option,
                            $"The {kernel} kernel is not available at a cutoff.",
                            "Use Triangular, Uniform or Epanechnikov."
                        )
                )
            );

    public static Fin<Unit> All(params Fin<Unit>[] checks) => checks.Each(check => check).Map(_ => Unit.Default);
}
