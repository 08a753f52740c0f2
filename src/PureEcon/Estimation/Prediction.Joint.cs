namespace PureEcon;

// The predictions of models with two outcomes, of which the second may be whether the first is seen.
public sealed partial record Prediction
{
    /// <summary>The selection equation's index, with its offset (xbsel).</summary>
    public static Prediction SelectionIndex { get; } = new(nameof(SelectionIndex), isResponse: true);

    /// <summary>The probability of being selected (psel).</summary>
    public static Prediction SelectionProbability { get; } = new(nameof(SelectionProbability), isResponse: true);

    /// <summary>The normal density over the distribution function, at a probit selection index (mills).</summary>
    public static Prediction InverseMillsRatio { get; } = new(nameof(InverseMillsRatio), isResponse: true);

    /// <summary>The expected outcome of a row that is selected (ycond, pcond, ncond).</summary>
    public static Prediction MeanIfSelected { get; } = new(nameof(MeanIfSelected), isResponse: true);

    /// <summary>The expected outcome, which counts as zero where it is not selected (yexpected).</summary>
    public static Prediction MeanWithZeros { get; } = new(nameof(MeanWithZeros), isResponse: true);

    /// <summary>The probability that the second of two binary outcomes is a success (pmarg2).</summary>
    public static Prediction SecondProbability { get; } = new(nameof(SecondProbability), isResponse: true);

    /// <summary>The probability that two outcomes have these values (p11, p10, p01, p00). Under selection the second is one if selected.</summary>
    public static Prediction JointProbability(double first, double second) =>
        new(Invariant($"{nameof(JointProbability)}({first}, {second})"), isResponse: true);

    /// <summary>The probability of the first outcome's value, given the second's (pcond1).</summary>
    public static Prediction FirstGivenSecond(double first, double second) =>
        new(Invariant($"{nameof(FirstGivenSecond)}({first}, {second})"), isResponse: true);

    /// <summary>The probability of the second outcome's value, given the first's (pcond2).</summary>
    public static Prediction SecondGivenFirst(double first, double second) =>
        new(Invariant($"{nameof(SecondGivenFirst)}({first}, {second})"), isResponse: true);

    /// <summary>In a switching regression, the expected outcome under regime 0 or 1, for any row or for one that chose a given regime.</summary>
    public static Prediction RegimeMean(int regime, int? chosen = null) =>
        new(Invariant($"{nameof(RegimeMean)}({regime}{(chosen is null ? "" : ", ")}{chosen})"), isResponse: true);
}
