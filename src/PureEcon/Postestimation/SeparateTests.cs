namespace PureEcon;

/// <summary>The Wald test of each restriction alone, and of all together: Stata's <c>test, mtest</c>.</summary>
public sealed record SeparateTests(params ValueList<Restriction> Restrictions) : IStep<IHasEstimates, TestFamily>
{
    /// <inheritdoc cref="PureEcon.Adjustment"/>
    public Adjustment Adjustment { get; init; }

    /// <inheritdoc cref="WaldTest.LargeSample"/>
    public bool LargeSample { get; init; }

    /// <inheritdoc/>
    public Fin<TestFamily> Run(IHasEstimates input, Execution? execution = null) =>
        from joint in new WaldTest(Restrictions) { LargeSample = LargeSample }.Run(input)
        from tests in Restrictions
            .SelectMany(restriction => restriction.Pairs)
            .Each(pair => new WaldTest(pair) { LargeSample = joint.Distribution != TestDistribution.F }.Run(input))
        let adjusted = Adjustment == Adjustment.Holm ? StepDown(tests) : InOneStep(tests, joint.DegreesOfFreedom)
        select new TestFamily(
            [.. tests.Select((test, i) => new FamilyTest(test.Restrictions[0], test, adjusted[i]))],
            joint
        )
        {
            Adjustment = Adjustment,
            Notes = joint.Notes,
        };

    private double[] InOneStep(TestResult[] tests, int rank)
    {
        var family = new Multiplicity(Adjustment, tests.Length, rank);
        return Array.ConvertAll(
            tests,
            test =>
                family.PValue(
                    test.PValue,
                    test.Statistic,
                    test.DenominatorDegreesOfFreedom.IfNone(double.PositiveInfinity)
                )
        );
    }

    /// <summary>Holm (1979): each p-value is multiplied by the number of tests still open, and never falls below an earlier one.</summary>
    private static double[] StepDown(TestResult[] tests)
    {
        var (adjusted, largest) = (new double[tests.Length], 0.0);
        foreach (var (closed, (position, test)) in tests.Index().OrderBy(each => each.Item.PValue).Index())
            adjusted[position] = largest = Math.Max(largest, Math.Min(1, (tests.Length - closed) * test.PValue));
        return adjusted;
    }
}

/// <summary>One of several tests, with its p-value after any adjustment for the others.</summary>
public sealed record FamilyTest(string Name, TestResult Test, double PValue);

/// <summary>Several tests, and the test of all their hypotheses together, where that can be computed.</summary>
public sealed record TestFamily(ValueList<FamilyTest> Tests, Option<TestResult> Joint) : Reportable
{
    /// <summary>How the separate p-values were adjusted.</summary>
    public Adjustment Adjustment { get; internal init; }

    internal Table ToTable()
    {
        FamilyTest[] rows =
        [
            .. Tests,
            .. Joint.Filter(_ => Tests.Count > 1).Map(joint => new FamilyTest("Joint", joint, joint.PValue)),
        ];
        static ValueList<Cell> Line(FamilyTest row) =>
            [
                row.Name,
                Cell.Count(row.Test.DegreesOfFreedom),
                Cell.Fixed(row.Test.Statistic, 2),
                Cell.Fixed(row.PValue, 4),
            ];
        var symbol = rows.Any(row => row.Test.Distribution == TestDistribution.F) ? "F" : "chi2";
        return new(["Hypothesis", "df", symbol, "p-value"], [.. rows.Select(Line)]);
    }

    private protected override Report Describe() =>
        new("Wald tests") { Header = [new("Adjustment", $"{Adjustment}")], Tables = [ToTable()] };
}
