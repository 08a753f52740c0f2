namespace PureEcon;

/// <summary>How the mean of an outcome is recovered from a model of its logarithm.</summary>
public enum Retransformation
{
    /// <summary>The error is normal, so that its exponential has the mean exp(σ² / 2).</summary>
    NormalTheory,

    /// <summary>The mean of the exponentiated residuals (Duan 1983), for errors of any one distribution.</summary>
    Smearing,
}

/// <summary>What is predicted of a normal variable between two ends.</summary>
internal enum WindowMeasure
{
    ProbabilityBetween,
    TruncatedMean,
    CensoredMean,
}

/// <summary>A prediction between two ends, either of which may be absent.</summary>
internal sealed record PredictionWindow(WindowMeasure Measure, Expr? Low, Expr? High);

// The predictions of outcomes that are seen in part, or modelled in logs.
public sealed partial record Prediction
{
    /// <summary>
    /// The standard deviation of a normal outcome about the linear index, before any limits. A fit that offers it has
    /// <see cref="ProbabilityBetween"/>, <see cref="TruncatedMean"/> and <see cref="CensoredMean"/> too.
    /// </summary>
    public static Prediction LatentDeviation { get; } = new(nameof(LatentDeviation), isResponse: true);

    /// <summary>The probability of a positive outcome.</summary>
    public static Prediction PositiveProbability { get; } = new(nameof(PositiveProbability), isResponse: true);

    /// <summary>The expected outcome, given that it is positive.</summary>
    public static Prediction PositiveMean { get; } = new(nameof(PositiveMean), isResponse: true);

    /// <summary>The linear index held within the limits, which is the quantile of the censored outcome.</summary>
    public static Prediction CensoredQuantile { get; } = new(nameof(CensoredQuantile), isResponse: true);

    /// <summary>The probability that the latent normal outcome lies between two ends (pr).</summary>
    /// <param name="low">A number, variable or formula. The end is open if it is null, and where it is missing.</param>
    /// <param name="high">The same for the upper end.</param>
    public static Prediction ProbabilityBetween(Expr? low, Expr? high) =>
        Between(WindowMeasure.ProbabilityBetween, low, high);

    /// <summary>The latent outcome's mean, given that it lies between two ends (e).</summary>
    /// <inheritdoc cref="ProbabilityBetween" path="/param"/>
    public static Prediction TruncatedMean(Expr? low, Expr? high) =>
        Between(WindowMeasure.TruncatedMean, low, high);

    /// <summary>The latent outcome's mean once values beyond an end are put at that end (ystar).</summary>
    /// <inheritdoc cref="ProbabilityBetween" path="/param"/>
    public static Prediction CensoredMean(Expr? low, Expr? high) => Between(WindowMeasure.CensoredMean, low, high);

    /// <summary>E(y) from a model of ln y, counting as zero the outcomes that the model leaves without a logarithm.</summary>
    public static Prediction MeanFromLogs(Retransformation method = Retransformation.NormalTheory) =>
        new($"{nameof(MeanFromLogs)}({method})", isResponse: true) { FromLogs = method };

    /// <summary>E(y | y &gt; 0) from a model of ln y.</summary>
    public static Prediction PositiveMeanFromLogs(Retransformation method = Retransformation.NormalTheory) =>
        new($"{nameof(PositiveMeanFromLogs)}({method})", isResponse: true) { FromLogs = method };

    internal PredictionWindow? Window { get; private init; }

    internal Retransformation? FromLogs { get; private init; }

    private static Prediction Between(WindowMeasure measure, Expr? low, Expr? high) =>
        new($"{measure}({low ?? Missing.Value}, {high ?? Missing.Value})", isResponse: true)
        {
            Window = new(measure, low, high),
        };
}
