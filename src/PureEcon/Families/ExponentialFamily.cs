using static PureEcon.Expr;

namespace PureEcon;

/// <summary>A family of the generalized linear model: the outcome's variance is a dispersion times a function of its mean.</summary>
public abstract record ExponentialFamily : Family
{
    private ExponentialFamily(Link link) => Link = link;

    /// <summary>A constant variance. The usual link is the identity.</summary>
    public static ExponentialFamily Gaussian { get; } = new GaussianOutcome();

    /// <summary>The variance μ. The usual link is the log.</summary>
    public static ExponentialFamily Poisson { get; } = new PoissonOutcome();

    /// <summary>The variance μ². The usual link is the reciprocal.</summary>
    public static ExponentialFamily Gamma { get; } = new GammaOutcome();

    /// <summary>The variance μ³. The usual link is the power -2.</summary>
    public static ExponentialFamily InverseGaussian { get; } = new InverseGaussianOutcome();

    /// <summary>How the mean depends on the index; for the binomial, the mean of one trial.</summary>
    public Link Link { get; init; }

    /// <summary>The dispersion in the density of a continuous family. <see cref="GeneralizedLinear"/> estimates its own.</summary>
    public double Dispersion { get; init; } = 1;

    /// <summary>How a model estimates the dispersion; null outside one.</summary>
    internal DispersionEstimate? Estimate { get; init; }

    /// <summary>Successes in some trials, by default one. The usual link is the logit.</summary>
    public static ExponentialFamily Binomial(Expr? trials = null) => new BinomialOutcome(trials ?? 1);

    /// <summary>The variance μ + αμ², for a known α. The usual link is the log.</summary>
    public static ExponentialFamily NegativeBinomial(double alpha = 1) => new NegativeBinomialOutcome(alpha);

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Link.Mean(at.Main);

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Link.Index(outcome.Mean);

    /// <summary>The variance function at a mean.</summary>
    internal abstract Expr Variance(Expr mean);

    /// <summary>Twice the log likelihood that a row loses against a mean equal to its outcome, at a dispersion of one.</summary>
    internal abstract Expr Deviance(Expr y, Expr mean);

    internal Expr PearsonSquare(Expr y, Expr mean) => (y - mean) * (y - mean) / Variance(mean);

    internal override Family InUnitsOf(OutcomeMoments outcome) =>
        Estimate is null
            ? this
            : this with
            {
                Dispersion =
                    Support.IsCount || Estimate == DispersionEstimate.One
                        ? 1
                        : outcome.Variance / Variance(outcome.Mean).Evaluate().IfFail(1.0),
            };

    internal override Expr? DispersionTerm(Expr y, Indexes<Expr> at) =>
        Estimate switch
        {
            DispersionEstimate.Pearson => PearsonSquare(y, Mean(at)) / Dispersion,
            DispersionEstimate.Deviance => Deviance(y, Mean(at)) / Dispersion,
            _ => null,
        };

    /// <summary>a ln(a / b), which is zero where a is.</summary>
    private static Expr Entropy(Expr a, Expr b) => If(a, a * Log(a / b), 0);

    private sealed record GaussianOutcome() : ExponentialFamily(Link.Identity)
    {
        public override string Name => "Gaussian";

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            -Deviance(y, Mean(at)) / (2 * Dispersion) - Math.Log(Math.Tau * Dispersion) / 2;

        public override double Draw(Indexes<double> at, Draws draws) =>
            Link.Mean(at.Main) + Math.Sqrt(Dispersion) * draws.Normal();

        internal override Expr Variance(Expr mean) => 1;

        internal override Expr Deviance(Expr y, Expr mean) => (y - mean) * (y - mean);
    }

    private sealed record PoissonOutcome() : ExponentialFamily(Link.Log)
    {
        public override string Name => "Poisson";

        public override OutcomeRange Support => PoissonFamily.NotNegative;

        private PoissonFamily Counts => new() { Link = Link };

        public override Expr LogDensity(Expr y, Indexes<Expr> at) => Counts.LogDensity(y, at);

        public override double Draw(Indexes<double> at, Draws draws) => Counts.Draw(at, draws);

        internal override Expr Variance(Expr mean) => mean;

        internal override Expr Deviance(Expr y, Expr mean) => 2 * (Entropy(y, mean) - (y - mean));
    }

    private sealed record NegativeBinomialOutcome(double Alpha) : ExponentialFamily(Link.Log)
    {
        public override string Name => Invariant($"Negative binomial ({Alpha})");

        public override OutcomeRange Support => PoissonFamily.NotNegative;

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            new NegativeBinomialFamily().LogDensity(y, new(Link.LogMean(at.Main), _ => Math.Log(Alpha)));

        public override double Draw(Indexes<double> at, Draws draws) =>
            draws.Poisson(Link.Mean(at.Main) * Alpha * draws.Gamma(1 / Alpha));

        internal override Expr Variance(Expr mean) => mean + Alpha * mean * mean;

        internal override Expr Deviance(Expr y, Expr mean) =>
            2 * (Entropy(y, mean) - Entropy(y + 1 / Alpha, mean + 1 / Alpha));

        internal override Fin<Unit> Validate() =>
            Check.That(
                Alpha > 0 && double.IsFinite(Alpha),
                () =>
                    new InvalidOption(
                        nameof(Alpha),
                        "The negative binomial's alpha is not a positive number.",
                        "For zero, use the Poisson family."
                    )
            );
    }

    private sealed record BinomialOutcome(Expr Trials) : ExponentialFamily(Link.Logit)
    {
        public override string Name => Trials == 1 ? "Bernoulli" : $"Binomial ({Trials})";

        public override OutcomeRange Support =>
            PoissonFamily.NotNegative.And(
                $"at most {Trials}, which must be positive",
                y => y <= Trials & Trials > 0
            );

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            If(
                y <= Trials,
                Link.LogKernel(y, Trials - y, at.Main)
                    + (LogGamma(Trials + 1) - LogGamma(y + 1) - LogGamma(Trials - y + 1)),
                double.NegativeInfinity
            );

        public override Expr Mean(Indexes<Expr> at) => Trials * Link.Mean(at.Main);

        public override double Draw(Indexes<double> at, Draws draws) =>
            Trials is ConstantNode trials ? draws.Binomial(trials.Value, Link.Mean(at.Main)) : Missing.Value;

        public override double Start(OutcomeMoments outcome) =>
            Link.Index(Trials is ConstantNode trials ? outcome.Mean / trials.Value : 0.5);

        internal override Expr Variance(Expr mean) => mean * (1 - mean / Trials);

        internal override Expr Deviance(Expr y, Expr mean) =>
            2 * (Entropy(y, mean) + Entropy(Trials - y, Trials - mean));
    }

    private sealed record GammaOutcome() : ExponentialFamily(Link.Power(-1))
    {
        public override string Name => "Gamma";

        public override OutcomeRange Support => OutcomeRange.Positive;

        private double Shape => 1 / Dispersion;

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            Shape * (Log(Shape * y) - Link.LogMean(at.Main) - y / Mean(at)) - Log(y) - LogGamma(Shape);

        public override double Draw(Indexes<double> at, Draws draws) =>
            Link.Mean(at.Main) * draws.Gamma(Shape) / Shape;

        internal override Expr Variance(Expr mean) => mean * mean;

        internal override Expr Deviance(Expr y, Expr mean) => 2 * ((y - mean) / mean - Log(y / mean));
    }

    private sealed record InverseGaussianOutcome() : ExponentialFamily(Link.Power(-2))
    {
        public override string Name => "Inverse Gaussian";

        public override OutcomeRange Support => OutcomeRange.Positive;

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            -Deviance(y, Exp(Link.LogMean(at.Main))) / (2 * Dispersion)
            - (Math.Log(Math.Tau * Dispersion) + 3 * Log(y)) / 2;

        /// <summary>Michael, Schucany and Haas (1976): one of the two outcomes whose deviance is a chi-squared draw.</summary>
        public override double Draw(Indexes<double> at, Draws draws)
        {
            var mean = Link.Mean(at.Main);
            var half = mean * Dispersion * Math.Pow(draws.Normal(), 2) / 2;
            var ratio = 1 + half + Math.Sqrt(half * (half + 2));
            return draws.Uniform() < ratio / (1 + ratio) ? mean / ratio : mean * ratio;
        }

        internal override Expr Variance(Expr mean) => mean * mean * mean;

        internal override Expr Deviance(Expr y, Expr mean) => (y - mean) * (y - mean) / (y * mean * mean);
    }
}

/// <summary>How a generalized linear model's dispersion is estimated.</summary>
internal enum DispersionEstimate
{
    /// <summary>Pearson's statistic over the residual degrees of freedom.</summary>
    Pearson,

    /// <summary>The deviance over the same.</summary>
    Deviance,

    /// <summary>It is one.</summary>
    One,
}
