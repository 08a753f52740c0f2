namespace PureEcon.Structural;

/// <summary>Compares a fit with the saturated model, and with the baseline in which only the observed exogenous variables covary.</summary>
public sealed record StructuralGoodnessOfFit : IStep<LinearStructuralFit, StructuralFitIndexes>
{
    /// <summary>The largest root mean squared error of approximation that counts as a close fit.</summary>
    private const double Close = 0.05;

    /// <inheritdoc/>
    public Fin<StructuralFitIndexes> Run(LinearStructuralFit input, Execution? execution = null)
    {
        var solved = input.Solved;
        if (solved.Objective.Saturated.IsNone)
            return new NotApplicable(
                "No maximum of the saturated model was found.",
                "Leave out the variables that are mostly missing."
            );
        var residual = StandardizedResidual(solved);
        if (!solved.Model.HasFitTests)
            return new StructuralFitIndexes(residual)
            {
                Notes =
                [
                    new(
                        NoteKind.Unavailable,
                        nameof(Vce),
                        "Tests of fit, and the indexes made from them, need the conventional or Satorra-Bentler variance."
                    ),
                ],
            };
        return solved
            .Baseline()
            .Map(baseline =>
                Indexes(
                    input.SaturatedTest,
                    baseline.Test("Test of the baseline against the saturated model"),
                    solved,
                    residual
                )
            );
    }

    private static StructuralFitIndexes Indexes(
        Option<TestResult> model,
        Option<TestResult> baseline,
        PathSolved solved,
        double residual
    )
    {
        static double Excess(TestResult test) => Math.Max(0, test.Statistic - test.DegreesOfFreedom);
        static double Ratio(TestResult test) => test.Statistic / test.DegreesOfFreedom;
        var (size, excess) = (solved.System.Moments.Weight, model.Map(Excess).IfNone(0));
        double Error(TestResult test, double noncentrality) =>
            Math.Sqrt(noncentrality / (size * test.DegreesOfFreedom));
        return new(residual)
        {
            ModelTest = model,
            BaselineTest = baseline,
            ApproximationError = model.Map(test => Error(test, excess)).IfNone(0),
            ApproximationInterval = model.Map(test =>
                (Error(test, Noncentrality(test, 0.05)), Error(test, Noncentrality(test, 0.95)))
            ),
            CloseFitPValue = model.Map(test => UpperTail(test, Close * Close * size * test.DegreesOfFreedom)),
            ComparativeFit = baseline.Map(test => excess == 0 ? 1 : 1 - excess / Math.Max(excess, Excess(test))),
            TuckerLewis = baseline.Map(test => (Ratio(test) - model.Map(Ratio).IfNone(1)) / (Ratio(test) - 1)),
        };
    }

    /// <summary>Over the means and covariances, in units of the sample's standard deviations.</summary>
    private static double StandardizedResidual(PathSolved solved)
    {
        var (moments, implied) = (solved.System.Moments, solved.Implied);
        double Square(int i, int j) =>
            j == 0
                ? Math.Pow(moments.Products[0, i] - implied.All[0, i], 2) / moments.Covariance(i, i)
                : Math.Pow(moments.Covariance(i, j) - implied.Covariance(i, j), 2)
                    / (moments.Covariance(i, i) * moments.Covariance(j, j));
        return Math.Sqrt(moments.Entries.Average(entry => Square(entry.Row, entry.Column)));
    }

    /// <summary>The noncentrality at which the statistic has this upper tail; zero if it has more even there.</summary>
    private static double Noncentrality(TestResult test, double tail) =>
        test.PValue >= tail
            ? 0
            : Roots.Between(value => UpperTail(test, value) - tail, 0, Math.Pow(Math.Sqrt(test.Statistic) + 3, 2));

    /// <summary>The noncentral chi-squared is a Poisson mixture of central ones.</summary>
    private static double UpperTail(TestResult test, double noncentrality)
    {
        if (noncentrality == 0)
            return test.PValue;
        var (mean, sum) = (noncentrality / 2, 0.0);
        var reach = 9 * Math.Sqrt(mean) + 20;
        for (var count = Math.Max(0, Math.Floor(mean - reach)); count <= mean + reach; count++)
            sum +=
                Math.Exp(count * Math.Log(mean) - mean - Special.LogGamma(count + 1))
                * Tails.ChiSquared(test.DegreesOfFreedom + 2 * count, test.Statistic);
        return Math.Min(1, sum);
    }
}

/// <summary>How well structural equations fit. Whatever rests on a test is absent where that test is.</summary>
/// <param name="StandardizedResidual">The standardized root mean squared residual (SRMR).</param>
public sealed record StructuralFitIndexes(double StandardizedResidual) : Reportable
{
    /// <summary>The model against the saturated one.</summary>
    public Option<TestResult> ModelTest { get; internal init; }

    /// <summary>The baseline against the saturated model.</summary>
    public Option<TestResult> BaselineTest { get; internal init; }

    /// <summary>The root mean squared error of approximation (RMSEA).</summary>
    public Option<double> ApproximationError { get; internal init; }

    /// <summary>Its 90% confidence interval.</summary>
    public Option<(double Low, double High)> ApproximationInterval { get; internal init; }

    /// <summary>The p-value of the hypothesis that it is at most 0.05.</summary>
    public Option<double> CloseFitPValue { get; internal init; }

    /// <summary>The comparative fit index (CFI).</summary>
    public Option<double> ComparativeFit { get; internal init; }

    /// <summary>The Tucker-Lewis index (TLI).</summary>
    public Option<double> TuckerLewis { get; internal init; }

    private protected override Report Describe()
    {
        static Option<Figure> Shown(string label, Option<double> value) =>
            value.Map(number => new Figure(label, Cell.Fixed(number, 3)));
        return new("Fit of the structural equations")
        {
            Header =
            [
                .. ModelTest.AsEnumerable().SelectMany(test => test.Figures("Model against saturated")),
                .. BaselineTest.AsEnumerable().SelectMany(test => test.Figures("Baseline against saturated")),
                .. Shown("RMSEA", ApproximationError),
                .. Shown("RMSEA: lower 90%", ApproximationInterval.Map(limits => limits.Low)),
                .. Shown("RMSEA: upper 90%", ApproximationInterval.Map(limits => limits.High)),
                .. Shown("RMSEA at most 0.05: p-value", CloseFitPValue),
                .. Shown("Comparative fit index", ComparativeFit),
                .. Shown("Tucker-Lewis index", TuckerLewis),
                .. Shown("Standardized root mean squared residual", StandardizedResidual),
            ],
        };
    }
}
