using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>The expectations of a <see cref="Selected"/> outcome on one side of the selection.</summary>
internal sealed class SelectedMeans(Selected family, Indexes<Expr> at, bool selected)
{
    // The trapezoid rule in the error's normal score resolves a sharp selection better than Gauss-Hermite nodes do.
    private const double Step = 0.25;
    private const int StepsEachWay = 32;

    /// <summary>The log probability of this side.</summary>
    public Expr LogProbability => family.Threshold(at).LogSide(selected);

    /// <summary>The expected outcome; null for a family whose quantiles are unknown.</summary>
    public Expr? Mean =>
        family.Inner switch
        {
            _ when family.IsIndependent => family.Inner.Mean(at),
            _ when family.Categories is { } categories => Sum(
                categories.Where(value => value != 0).Select(value => value * ProbabilityOf(value))
            ),
            LognormalPoisson => MeanOfExponential,
            NormalFamily when IsGaussian => at.Main + Sign * Sigma * Rho * InverseMills(-Sign * Threshold),
            NormalFamily => at.Main + Sigma * Average(score => score * Weight(score)),
            SymmetricFamily error => at.Main + Sigma * Average(score => QuantileOf(error, score) * Weight(score)),
            _ => null,
        };

    /// <summary>The expected exponential of the outcome; null unless it is normal, since with heavier tails it may be infinite.</summary>
    public Expr? Level => family.Inner is NormalFamily ? MeanOfExponential : null;

    /// <summary>Weighting a normal error by its exponential shifts it by sigma.</summary>
    private Expr MeanOfExponential =>
        Exp(at.Main + Sigma * Sigma / 2)
        * (
            family.IsIndependent ? 1
            : IsGaussian ? Exp(LogNormalCdf(Sign * (Rho * Sigma - Threshold)) - LogProbability)
            : Average(score => Weight(score + Sigma))
        );

    private bool IsGaussian => family.Copula == Copula.Gaussian;

    private double Sign => selected ? 1 : -1;

    private Expr Sigma => Exp(at[NormalFamily.Scale]);

    private Expr Rho => Tanh(at[Selected.DependenceIndex]);

    private Expr Threshold => family.Threshold(at).Score;

    public Expr JointProbabilityOf(double outcome) => Exp(family.LogJoint(outcome, at, selected));

    public Expr ProbabilityOf(double outcome) => Exp(family.LogJoint(outcome, at, selected) - LogProbability);

    /// <summary>How much more often this side occurs at a normal score of the outcome's error than on average.</summary>
    private Expr Weight(Expr score) =>
        Exp(family.LogSideGiven(Position.Normal(score), at, selected) - LogProbability);

    private static Expr Average(Func<double, Expr> ofScore) =>
        Sum(
            from step in Enumerable.Range(-StepsEachWay, 2 * StepsEachWay + 1)
            select Step * Special.NormalDensity(step * Step) * ofScore(step * Step)
        );

    private static double QuantileOf(SymmetricFamily error, double score) =>
        score == 0 ? 0 : Math.Sign(score) * error.UpperQuantile(Special.NormalCdf(-Math.Abs(score)));
}
