namespace PureEcon;

/// <summary>Where the nodes of a Gauss-Hermite rule are put for each group.</summary>
public enum QuadratureMethod
{
    /// <summary>Around the posterior mean, by the posterior variance, both as the rule itself gives them (Naylor and Smith 1982).</summary>
    MeanVariance,

    /// <summary>Around the posterior mode, by the curvature there (Liu and Pierce 1994).</summary>
    ModeCurvature,

    /// <summary>Where the prior has them, which suits only small groups and small variances.</summary>
    NonAdaptive,

    /// <summary>One node, at the mode.</summary>
    Laplace,
}

/// <summary>How normal latent variables are integrated out of a likelihood.</summary>
public sealed record Quadrature
{
    private const int MaxNodes = 20_000;

    /// <inheritdoc cref="QuadratureMethod"/>
    public QuadratureMethod Method { get; init; }

    /// <summary>The number of nodes in each dimension, from 3 to 200; null for the model's default.</summary>
    public int? Points { get; init; }

    internal int Count => Method == QuadratureMethod.Laplace ? 1 : Points!.Value;

    internal Fin<Quadrature> Settled(int usual, int dimensions)
    {
        if (
            !Enum.IsDefined(Method)
            || (
                Method == QuadratureMethod.Laplace
                    ? Points is not (null or 1)
                    : Points is < 3 or > GaussRule.MaxPoints
            )
        )
            return new InvalidOption(
                nameof(Quadrature),
                Invariant($"Quadrature takes from 3 to {GaussRule.MaxPoints} points, and Laplace's method one."),
                "Correct Points."
            );
        var settled = this with { Points = Method == QuadratureMethod.Laplace ? 1 : Points ?? usual };
        return Math.Pow(Math.Max(3, settled.Count), dimensions) <= MaxNodes
            ? settled
            : new LimitExceeded(
                Invariant($"The number of quadrature nodes in {dimensions} dimensions"),
                MaxNodes,
                "Use fewer points, Laplace's method, or fewer random terms."
            );
    }
}

/// <summary>One level of nested groups, each of which has some independent standard normal variables.</summary>
/// <param name="Group">The variable that names the groups within those above; null if each row is one.</param>
/// <param name="Dimensions">How many variables a group has. Formulas read them as <see cref="DrawNode"/>s, numbered from the top level down.</param>
internal sealed record LatentLevel(string? Group, int Dimensions);
