namespace PureEcon;

/// <summary>Tests that each variable has the skewness and kurtosis of a normal one: Stata's <c>sktest</c>.</summary>
/// <param name="Variables">The variables, such as residuals.</param>
public sealed record NormalityTest(Terms Variables) : Description<NormalityTests>
{
    private const int FewestObservations = 8;

    /// <summary>Whether the joint statistic has Royston's (1991) correction for the size of the sample.</summary>
    public bool Adjusted { get; init; } = true;

    private protected override Fin<NormalityTests> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in Check.That(
            Weights?.Kind is not (WeightKind.Sampling or WeightKind.Importance),
            () =>
                new InvalidOption(
                    nameof(Weights),
                    "The test does not allow sampling or importance weights.",
                    "Use analytic or frequency weights."
                )
        )
        from columns in ColumnsOf(data, Variables, execution)
        from tests in columns.Each(column =>
            column.Numeric("a variable to test").Bind(_ => Test(column.Name, rows.Observe(column)))
        )
        select new NormalityTests(new(tests));

    private Fin<Normality> Test(string name, Observed observed)
    {
        var (n, variance) = (observed.Count, observed.CentralMoment(2));
        if (n < FewestObservations || !(variance > 0))
            return new InsufficientData(
                Invariant($"'{name}' has fewer than {FewestObservations} observations, or does not vary."),
                "Test a variable with more values."
            );
        var skewness = SkewnessScore(observed.CentralMoment(3) / Math.Pow(variance, 1.5), n);
        var kurtosis = KurtosisScore(observed.CentralMoment(4) / (variance * variance), n);
        var joint = skewness * skewness + kurtosis * kurtosis;
        return new Normality(
            name,
            n,
            TestResult.Normal("Test of skewness", skewness),
            TestResult.Normal("Test of kurtosis", kurtosis),
            TestResult.ChiSquared("Joint test of skewness and kurtosis", Adjusted ? Royston(joint, n) : joint, 2)
        );
    }

    /// <summary>D'Agostino's (1970) transformation of the skewness to a standard normal variable.</summary>
    private static double SkewnessScore(double skewness, double n)
    {
        var standardized = skewness * Math.Sqrt((n + 1) * (n + 3) / (6 * (n - 2)));
        var ownKurtosis = 3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
        var shape = Math.Sqrt(2 * (ownKurtosis - 1)) - 1;
        return Math.Asinh(standardized * Math.Sqrt((shape - 1) / 2)) / Math.Sqrt(Math.Log(shape) / 2);
    }

    /// <summary>Anscombe and Glynn's (1983) transformation of the kurtosis.</summary>
    private static double KurtosisScore(double kurtosis, double n)
    {
        var variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
        var standardized = (kurtosis - 3 * (n - 1) / (n + 1)) / Math.Sqrt(variance);
        var ownSkewness =
            6
            * (n * n - 5 * n + 2)
            / ((n + 7) * (n + 9))
            * Math.Sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)));
        var df = 6 + 8 / ownSkewness * (2 / ownSkewness + Math.Sqrt(1 + 4 / (ownSkewness * ownSkewness)));
        var root = Math.Cbrt((1 - 2 / df) / (1 + standardized * Math.Sqrt(2 / (df - 4))));
        return (1 - 2 / (9 * df) - root) / Math.Sqrt(2 / (9 * df));
    }

    /// <summary>Corrects the normal score of the statistic's p-value, working in logarithms because that may underflow.</summary>
    private static double Royston(double statistic, double n)
    {
        double Gap(double score) => Special.LogNormalCdf(-score) + statistic / 2;
        if (!double.IsFinite(statistic) || Gap(-1) <= 0)
            return statistic;
        var (score, logN) = (Roots.Between(Gap, -1, Math.Sqrt(statistic) + 1), Math.Log(n));
        var intercept = (3.46 * logN - 5) * Math.Pow(n, -1.37);
        var slope = 1 + (0.854 - 0.148 * logN) * Math.Pow(n, -0.55);
        var tail = Math.Max(0, score - 0.55 * Math.Pow(n, 0.2) + 0.21) * 2.13 / (1 - 2.37 * logN);
        return -2 * Special.LogNormalCdf(-(intercept + slope * score + tail));
    }
}

/// <summary>One variable's tests of normality.</summary>
public sealed record Normality(
    string Name,
    double Count,
    TestResult Skewness,
    TestResult Kurtosis,
    TestResult Joint
);

/// <summary>The result of <see cref="NormalityTest"/>.</summary>
public sealed record NormalityTests(ValueList<Normality> Variables) : Reportable
{
    private protected override Report Describe() =>
        new("Skewness and kurtosis tests of normality")
        {
            Tables =
            [
                new(
                    ["Variable", "Obs", "P(skewness)", "P(kurtosis)", "chi2(2)", "p-value"],
                    [.. Variables.Select(Line)]
                ),
            ],
        };

    private static ValueList<Cell> Line(Normality row) =>
        [
            row.Name,
            Cell.Count(row.Count),
            Cell.Fixed(row.Skewness.PValue, 4),
            Cell.Fixed(row.Kurtosis.PValue, 4),
            Cell.Fixed(row.Joint.Statistic, 2),
            Cell.Fixed(row.Joint.PValue, 4),
        ];
}
