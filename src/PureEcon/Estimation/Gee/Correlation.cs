namespace PureEcon;

/// <summary>The working correlation of the rows within a panel, in generalized estimating equations.</summary>
public abstract record Correlation
{
    private Correlation() { }

    /// <summary>One correlation for every pair of rows.</summary>
    public static Correlation Exchangeable { get; } = new Equal();

    /// <summary>No correlation.</summary>
    public static Correlation Independent { get; } = new Identity();

    /// <summary>A free correlation for each pair of time values, which may be unevenly spaced.</summary>
    public static Correlation Unstructured { get; } = new Pairwise(null);

    /// <summary>Free up to a lag, and then as an autoregression of that order implies.</summary>
    public static Correlation Autoregressive(int order = 1) => new Lagged(order, Recursive: true);

    /// <summary>One correlation for each lag up to an order, and zero beyond.</summary>
    public static Correlation Stationary(int order = 1) => new Lagged(order, Recursive: false);

    /// <summary>A free correlation for each pair of periods at most an order apart, and zero beyond.</summary>
    public static Correlation Nonstationary(int order = 1) => new Pairwise(order);

    /// <summary>A given matrix, with a row for each time value in the sample.</summary>
    public static Correlation Fixed(Matrix matrix) => new Given(matrix);

    /// <summary>The longest lag with a parameter of its own, for structures that need evenly spaced rows.</summary>
    internal int? Band => (this as Lagged)?.Order ?? (this as Pairwise)?.Order;

    internal bool NeedsTime => this is not (Equal or Identity);

    /// <inheritdoc/>
    public sealed override string ToString() =>
        this switch
        {
            Equal => "exchangeable",
            Identity => "independent",
            Pairwise { Order: null } => "unstructured",
            Pairwise => Invariant($"nonstationary({Band})"),
            Lagged { Recursive: true } => Invariant($"AR({Band})"),
            Lagged => Invariant($"stationary({Band})"),
            _ => "fixed",
        };

    internal sealed record Equal : Correlation;

    internal sealed record Identity : Correlation;

    internal sealed record Pairwise(int? Order) : Correlation;

    internal sealed record Lagged(int Order, bool Recursive) : Correlation;

    internal sealed record Given(Matrix Matrix) : Correlation;
}
