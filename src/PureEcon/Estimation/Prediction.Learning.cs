namespace PureEcon;

// The predictions of classifiers, principal components and clusterings.
public sealed partial record Prediction
{
    /// <summary>A classifier's most probable category; the lowest of any that tie (classification).</summary>
    public static Prediction MostLikely { get; } = new(nameof(MostLikely));

    /// <summary>The number of the row's cluster, from one.</summary>
    public static Prediction Cluster { get; } = new(nameof(Cluster));

    /// <summary>The score on a principal component, numbered from one (score).</summary>
    public static Prediction PrincipalComponent(int number) =>
        new(Invariant($"{nameof(PrincipalComponent)}({number})"));
}
