namespace PureEcon.Bayes;

/// <summary>
/// A distribution for each of some parameters, which <see cref="On"/> names. An argument may be a formula of other
/// parameters, such as <c>"{tau2}"</c>, which makes the prior hierarchical. Spreads are variances, as in Stata.
/// </summary>
public sealed record Prior
{
    private Prior(PriorKind kind, params ValueList<Expr> arguments) => (Kind, Arguments) = (kind, arguments);

    /// <summary>A density of one everywhere. It is improper.</summary>
    public static Prior Flat { get; } = new(PriorKind.Flat);

    /// <summary>A density of 1 / x on the positive numbers, for a variance. It is improper.</summary>
    public static Prior Jeffreys { get; } = new(PriorKind.Jeffreys);

    /// <summary>Stands for the parameter in <see cref="Custom"/>.</summary>
    public static Expr Value { get; } = Expr.Variable("value");

    /// <summary>The parameters: coefficients' names, terms such as <c>i.race</c>, or <c>y:</c> for all of an equation.</summary>
    public ValueList<string> Parameters { get; private init; } = [];

    internal PriorKind Kind { get; }

    internal ValueList<Expr> Arguments { get; }

    /// <summary>Of a multivariate normal, or the scale of an inverse Wishart.</summary>
    internal Matrix? Covariance { get; private init; }

    /// <summary>Normal.</summary>
    public static Prior Normal(Expr mean, Expr variance) => new(PriorKind.Normal, mean, variance);

    /// <summary>Student's t about a mean, with the square of its scale.</summary>
    public static Prior StudentT(Expr mean, Expr squaredScale, Expr degreesOfFreedom) =>
        new(PriorKind.StudentT, mean, squaredScale, degreesOfFreedom);

    /// <summary>Cauchy.</summary>
    public static Prior Cauchy(Expr location, Expr scale) => new(PriorKind.Cauchy, location, scale);

    /// <summary>The double exponential.</summary>
    public static Prior Laplace(Expr mean, Expr scale) => new(PriorKind.Laplace, mean, scale);

    /// <summary>A positive parameter whose log has this mean and variance.</summary>
    public static Prior LogNormal(Expr mean, Expr variance) => new(PriorKind.LogNormal, mean, variance);

    /// <summary>Uniform between two numbers.</summary>
    public static Prior Uniform(double low, double high) => new(PriorKind.Uniform, low, high);

    /// <summary>Gamma, whose mean is the shape times the scale.</summary>
    public static Prior Gamma(Expr shape, Expr scale) => new(PriorKind.Gamma, shape, scale);

    /// <summary>A density proportional to x^(-shape - 1) exp(-scale / x), whose mean is scale / (shape - 1).</summary>
    public static Prior InverseGamma(Expr shape, Expr scale) => new(PriorKind.InverseGamma, shape, scale);

    /// <summary>Exponential.</summary>
    public static Prior Exponential(Expr mean) => new(PriorKind.Exponential, mean);

    /// <summary>Chi-squared.</summary>
    public static Prior ChiSquared(Expr degreesOfFreedom) => new(PriorKind.ChiSquared, degreesOfFreedom);

    /// <summary>Beta, between zero and one.</summary>
    public static Prior Beta(Expr first, Expr second) => new(PriorKind.Beta, first, second);

    /// <summary>Pareto, above its least value.</summary>
    public static Prior Pareto(Expr shape, double least) => new(PriorKind.Pareto, shape, least);

    /// <summary>Holds the parameter at a number, so that it is not sampled.</summary>
    public static Prior Fixed(double value) => new(PriorKind.Fixed, value);

    /// <summary>A log density of your own, as a formula of <see cref="Value"/>, between two limits.</summary>
    public static Prior Custom(
        Expr logDensity,
        double low = double.NegativeInfinity,
        double high = double.PositiveInfinity
    ) => new(PriorKind.Custom, logDensity, low, high);

    /// <summary>Jointly normal, in the order in which the parameters are named.</summary>
    /// <param name="means">One for each parameter, or none for zeros.</param>
    /// <param name="covariance">Their covariance.</param>
    /// <param name="times">What multiplies it, such as <c>"{sigma2}"</c> for the conjugate prior of a regression.</param>
    public static Prior MultivariateNormal(ValueList<double> means, Matrix covariance, Expr? times = null) =>
        new(PriorKind.MultivariateNormal, [times ?? 1, .. means.Select(mean => (Expr)mean)])
        {
            Covariance = covariance,
        };

    /// <summary>Zellner's prior for coefficients of one equation: normal with the covariance g variance (X'X)⁻¹.</summary>
    /// <param name="g">The prior counts as one g-th of the sample.</param>
    /// <param name="variance">The error's variance, such as <c>"{sigma2}"</c>.</param>
    /// <param name="means">One for each coefficient, or none for zeros.</param>
    public static Prior Zellner(Expr g, Expr variance, params ValueList<double> means) =>
        new(PriorKind.Zellner, [g * variance, .. means.Select(mean => (Expr)mean)]);

    /// <summary>
    /// For a multinomial probit under <see cref="Sampler.Gibbs"/>: the covariance of the utilities' differences from the base,
    /// before it is scaled to a first variance of two. It needs no <see cref="On"/>.
    /// </summary>
    /// <param name="degreesOfFreedom">More than the number of differences less one.</param>
    /// <param name="scale">The scale alternative comes first, and the others in order. The inverse covariance's mean is the degrees of freedom times this matrix's inverse.</param>
    public static Prior InverseWishart(double degreesOfFreedom, Matrix scale) =>
        new(PriorKind.InverseWishart, degreesOfFreedom)
        {
            Covariance = scale,
            Parameters = [$"{Label.Ancillary}:"],
        };

    /// <summary>The same distribution for some parameters. A later prior takes a parameter over from an earlier one.</summary>
    public Prior On(params ValueList<string> parameters) => this with { Parameters = parameters };

    /// <inheritdoc/>
    public override string ToString() =>
        Arguments.Count == 0
            ? $"{Kind}"
            : $"{Kind}({string.Join(", ", Arguments.Select(argument => argument.Rewrite(node => node is ParameterNode read ? new Braced(read.Name) : node)))})";

    private sealed record Braced(string Inside) : PlaceholderNode($"{{{Inside}}}");
}

internal enum PriorKind
{
    Flat,
    Jeffreys,
    Normal,
    StudentT,
    Cauchy,
    Laplace,
    LogNormal,
    Uniform,
    Gamma,
    InverseGamma,
    Exponential,
    ChiSquared,
    Beta,
    Pareto,
    Fixed,
    Custom,
    MultivariateNormal,
    Zellner,
    InverseWishart,
}
