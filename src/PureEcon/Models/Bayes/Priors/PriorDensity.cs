using static PureEcon.Expr;

namespace PureEcon.Bayes;

/// <summary>The mathematics of a prior for one parameter.</summary>
/// <param name="LogDensity">A formula of <see cref="X"/>, with all its constants.</param>
/// <param name="Positive">The arguments that must be above zero.</param>
internal sealed record PriorDensity(Expr LogDensity, params Expr[] Positive)
{
    public static Expr X { get; } = new SlotNode(0);

    public double Lower { get; private init; } = double.NegativeInfinity;

    public double Upper { get; private init; } = double.PositiveInfinity;

    public static Fin<PriorDensity> Of(Prior prior) =>
        from _ in prior.Arguments.Each(argument => argument.Checked())
        from density in Stated(prior) is { } known
            ? known
            : Fin<PriorDensity>.Fail(Invalid(prior, "has the wrong number of arguments"))
        from __ in Check.That(
            density.LogDensity.Variables.Count == 0
                && density.Positive.All(argument => argument.Variables.Count == 0),
            () =>
                Invalid(
                    prior,
                    "reads a variable, and may read only numbers and parameters, which are written in braces"
                )
        )
        from ___ in Check.That(
            density.Lower < density.Upper
                && density.Positive.All(argument =>
                    argument.Parameters.Count > 0 || NumberOf(argument) is > 0 and < double.PositiveInfinity
                ),
            () => Invalid(prior, "has a spread or shape that is not positive, or limits in the wrong order")
        )
        select density;

    public static double NumberOf(Expr argument) =>
        argument is ConstantNode constant ? constant.Value : argument.Evaluate().IfFail(Missing.Value);

    public static InvalidOption Invalid(Prior prior, string problem) =>
        new(nameof(Prior), $"The prior {prior} of {Spelling.Quoted(prior.Parameters)} {problem}.", "Correct it.");

    private static PriorDensity? Stated(Prior prior) =>
        (prior.Kind, prior.Arguments) switch
        {
            (PriorKind.Flat, []) or (PriorKind.Fixed, [_]) => new(0),
            // Its one sampler draws from it, and never reads its density.
            (PriorKind.InverseWishart, [var df]) => new(0, df),
            (PriorKind.Jeffreys, []) => new(-Log(X)) { Lower = 0 },
            (PriorKind.Normal, [var mean, var variance]) => new(NormalAt(X - mean, variance), variance),
            (PriorKind.StudentT, [var mean, var scale, var df]) => new(StudentAt(X - mean, scale, df), scale, df),
            (PriorKind.Cauchy, [var location, var scale]) => new(StudentAt(X - location, scale * scale, 1), scale),
            (PriorKind.Laplace, [var mean, var scale]) => new(-Abs(X - mean) / scale - Log(2 * scale), scale),
            (PriorKind.LogNormal, [var mean, var variance]) => new(
                NormalAt(Log(X) - mean, variance) - Log(X),
                variance
            )
            {
                Lower = 0,
            },
            (PriorKind.Uniform, [var low, var high]) => new(-Log(high - low), high - low)
            {
                Lower = NumberOf(low),
                Upper = NumberOf(high),
            },
            (PriorKind.Gamma, [var shape, var scale]) => GammaOf(shape, scale),
            (PriorKind.Exponential, [var mean]) => GammaOf(1, mean),
            (PriorKind.ChiSquared, [var df]) => GammaOf(df / 2, 2),
            (PriorKind.InverseGamma, [var shape, var scale]) => new(
                shape * Log(scale) - LogGamma(shape) - (shape + 1) * Log(X) - scale / X,
                shape,
                scale
            )
            {
                Lower = 0,
            },
            (PriorKind.Beta, [var a, var b]) => new(
                (a - 1) * Log(X) + (b - 1) * Log1p(-X) + LogGamma(a + b) - LogGamma(a) - LogGamma(b),
                a,
                b
            )
            {
                Lower = 0,
                Upper = 1,
            },
            (PriorKind.Pareto, [var shape, var least]) => new(
                Log(shape) + shape * Log(least) - (shape + 1) * Log(X),
                shape,
                least
            )
            {
                Lower = NumberOf(least),
            },
            (PriorKind.Custom, [var formula, var low, var high]) => new(
                formula.Rewrite(node => node == Prior.Value ? X : node)
            )
            {
                Lower = NumberOf(low),
                Upper = NumberOf(high),
            },
            // A joint prior's whitened deviations are independent normals.
            (PriorKind.MultivariateNormal or PriorKind.Zellner, [var times, ..]) => new(NormalAt(X, times), times),
            _ => null,
        };

    private static Expr NormalAt(Expr deviation, Expr variance) =>
        -deviation * deviation / (2 * variance) - (Log(variance) / 2 + Special.LogSqrtTwoPi);

    private static Expr StudentAt(Expr deviation, Expr squaredScale, Expr df) =>
        LogGamma((df + 1) / 2)
        - LogGamma(df / 2)
        - Log(Math.PI * df * squaredScale) / 2
        - (df + 1) / 2 * Log1p(deviation * deviation / (df * squaredScale));

    private static PriorDensity GammaOf(Expr shape, Expr scale) =>
        new((shape - 1) * Log(X) - X / scale - (shape * Log(scale) + LogGamma(shape)), shape, scale) { Lower = 0 };
}
