namespace PureEcon;

/// <summary>The distribution that a test statistic has under its null hypothesis.</summary>
public enum TestDistribution
{
    /// <summary>Chi-squared.</summary>
    ChiSquared,

    /// <summary>F.</summary>
    F,

    /// <summary>An even mixture of zero and chi-squared(1), for a variance tested on its boundary.</summary>
    ChiBarSquared,

    /// <summary>Standard normal, in both tails.</summary>
    Normal,
}

/// <summary>A hypothesis test.</summary>
public sealed record TestResult : Reportable
{
    private TestResult(
        string name,
        TestDistribution distribution,
        double statistic,
        int degreesOfFreedom,
        Option<double> denominatorDegreesOfFreedom,
        double pValue
    ) =>
        (Name, Distribution, Statistic, DegreesOfFreedom, DenominatorDegreesOfFreedom, PValue) = (
            name,
            distribution,
            statistic,
            degreesOfFreedom,
            denominatorDegreesOfFreedom,
            pValue
        );

    /// <summary>What is tested.</summary>
    public string Name { get; }

    /// <summary>The statistic's distribution.</summary>
    public TestDistribution Distribution { get; }

    /// <summary>The statistic.</summary>
    public double Statistic { get; }

    /// <summary>The number of independent restrictions.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>Present for an F test.</summary>
    public Option<double> DenominatorDegreesOfFreedom { get; }

    /// <summary>The probability of a more extreme statistic under the null hypothesis.</summary>
    public double PValue { get; }

    /// <summary>The restrictions, as equations, where the test has such.</summary>
    public ValueList<string> Restrictions { get; internal init; } = [];

    internal static TestResult ChiSquared(string name, double statistic, int df) =>
        new(name, TestDistribution.ChiSquared, statistic, df, default, Tails.ChiSquared(df, statistic));

    internal static TestResult F(string name, double statistic, int df, double denominatorDf) =>
        new(name, TestDistribution.F, statistic, df, denominatorDf, Tails.F(df, denominatorDf, statistic));

    internal static TestResult ChiBarSquared(string name, double statistic) =>
        new(
            name,
            TestDistribution.ChiBarSquared,
            statistic,
            1,
            default,
            statistic > 0 ? Tails.ChiSquared(1, statistic) / 2 : 1
        );

    internal static TestResult Normal(string name, double statistic) =>
        new(
            name,
            TestDistribution.Normal,
            statistic,
            1,
            default,
            Tails.TwoSided(double.PositiveInfinity, statistic)
        );

    /// <summary>The statistic and its p-value, for the head or foot of another report.</summary>
    internal Figure[] Figures(string subject = "")
    {
        var symbol = Distribution switch
        {
            TestDistribution.F =>
                $"F({Spelling.Number(DegreesOfFreedom)}, {Spelling.Number(Math.Round(DenominatorDegreesOfFreedom.IfNone(0), 2))})",
            TestDistribution.ChiSquared => Invariant($"chi2({DegreesOfFreedom})"),
            TestDistribution.ChiBarSquared => "chibar2(01)",
            _ => "z",
        };
        var prefix = subject.Length == 0 ? "" : $"{subject}: ";
        return [new(prefix + symbol, Cell.Fixed(Statistic, 2)), new($"{prefix}p-value", Cell.Fixed(PValue, 4))];
    }

    private protected override Report Describe() =>
        new(Name)
        {
            Header =
            [
                .. Restrictions.Select((restriction, i) => new Figure(Invariant($"({i + 1}) {restriction}"), "")),
            ],
            Footer = [.. Figures()],
        };
}
