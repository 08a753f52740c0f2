namespace PureEcon;

/// <summary>The scale parameter that multiplies the variance function, and so the conventional covariance.</summary>
public sealed record Dispersion
{
    private Dispersion(string name, double value = Missing.Value) => (Name, Value) = (name, value);

    /// <summary>The mean squared Pearson residual.</summary>
    public static Dispersion Pearson { get; } = new(nameof(Pearson));

    /// <summary>The mean deviance.</summary>
    public static Dispersion Deviance { get; } = new(nameof(Deviance));

    internal double Value { get; }

    private string Name { get; }

    /// <summary>A given positive number.</summary>
    public static Dispersion Fixed(double value) => new(nameof(Fixed), value);

    /// <inheritdoc/>
    public override string ToString() => Name == nameof(Fixed) ? Invariant($"{Name}({Value})") : Name;

    internal double Of(double pearson, double deviance, double divisor) =>
        this == Pearson ? pearson / divisor
        : this == Deviance ? deviance / divisor
        : Value;
}
