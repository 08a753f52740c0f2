namespace PureEcon.Learning;

/// <summary>What boosting minimizes, and so the scale on which its trees add up.</summary>
public enum BoostingLoss
{
    /// <summary>Squared error. The trees sum to the mean.</summary>
    Squared,

    /// <summary>Minus the logit's log likelihood, for an outcome from 0 to 1. The trees sum to the log odds.</summary>
    Logistic,

    /// <summary>Minus the Poisson log likelihood, for an outcome that is not negative. The trees sum to the log of the mean.</summary>
    Poisson,
}

internal static class BoostingLosses
{
    // A leaf whose outcomes are all zero would otherwise step to minus infinity.
    private const double LongestStep = 5;

    public static double Mean(this BoostingLoss loss, double index) =>
        loss switch
        {
            BoostingLoss.Logistic => Special.Logistic(index),
            BoostingLoss.Poisson => Math.Exp(index),
            _ => index,
        };

    public static double Index(this BoostingLoss loss, double mean) =>
        loss switch
        {
            BoostingLoss.Logistic => Math.Log(mean / (1 - mean)),
            BoostingLoss.Poisson => Math.Log(mean),
            _ => mean,
        };

    public static double Variance(this BoostingLoss loss, double mean) =>
        loss switch
        {
            BoostingLoss.Logistic => mean * (1 - mean),
            BoostingLoss.Poisson => mean,
            _ => 1,
        };

    public static double Deviance(this BoostingLoss loss, double y, double index) =>
        loss switch
        {
            BoostingLoss.Logistic => 2 * (Special.Softplus(index) - y * index + TimesLog(y) + TimesLog(1 - y)),
            BoostingLoss.Poisson => 2 * (Math.Exp(index) - y - y * index + TimesLog(y)),
            _ => (y - index) * (y - index),
        };

    /// <summary>A leaf's change in the index, from its sums of residuals and of variances: exact, or for the logit Newton's step.</summary>
    public static double Step(this BoostingLoss loss, double residuals, double variances) =>
        variances <= 0 ? 0
        : loss == BoostingLoss.Squared ? residuals / variances
        : Math.Clamp(
            loss == BoostingLoss.Poisson ? Math.Log(Math.Max(1 + residuals / variances, 0)) : residuals / variances,
            -LongestStep,
            LongestStep
        );

    public static Fin<Unit> CheckOutcome(this BoostingLoss loss, string name, double[] values) =>
        Check.That(
            loss == BoostingLoss.Squared
                || Array.TrueForAll(values, y => y >= 0 && (y <= 1 || loss == BoostingLoss.Poisson)),
            () =>
                new InvalidVariable(
                    name,
                    loss == BoostingLoss.Poisson
                        ? $"'{name}' has negative values, which the Poisson loss does not allow."
                        : $"'{name}' has values outside 0 to 1, which the logistic loss does not allow.",
                    "Recode it, or choose another loss."
                )
        );

    private static double TimesLog(double x) => x > 0 ? x * Math.Log(x) : 0;
}
