namespace PureEcon.Linear;

/// <summary>The tests that some instruments or regressors are uncorrelated with the error.</summary>
/// <param name="Hypothesis">The null hypothesis, in words.</param>
/// <param name="Test">The chi-squared test that suits the fit's method and variance.</param>
/// <param name="SmallSampleTest">Its counterpart that counts degrees of freedom, where it has one.</param>
public sealed record ExogeneityTests(string Hypothesis, TestResult Test, Option<TestResult> SmallSampleTest)
    : Reportable
{
    internal static Fin<Unit> CheckResiduals(InstrumentedSolution estimate) =>
        Check.That(
            !estimate.IsExact,
            () =>
                new NotApplicable(
                    $"The regressors fit '{estimate.Space.Frame.Outcome}' exactly, so there are no errors to test.",
                    "Check that the outcome is not made from the regressors."
                )
        );

    private protected override Report Describe() =>
        new($"Null hypothesis: {Hypothesis}")
        {
            Footer =
            [
                .. Test.Figures(Test.Name),
                .. SmallSampleTest.AsEnumerable().SelectMany(test => test.Figures(test.Name)),
            ],
        };
}
