using PureEcon.Learning;

namespace PureEcon.Verification;

/// <summary>The general laws for a model that has no estimates to compare, stated of its predictions.</summary>
internal static class PredictionLaws
{
    // Of the spread of the predictions. It allows for training that stops at a tolerance.
    private const double Tolerance = 1e-4;

    public static bool ApplyTo(Model model) =>
        model is IAnalysis<Dataset, LearnedFit> or IAnalysis<Dataset, UnsupervisedFit> or SubsetSelection;

    public static IEnumerable<(string Law, Verdict Verdict)> Of(LawSuite suite, bool repeatsRows)
    {
        var (model, process) = (suite.Model, suite.Process);
        Verdict Same(
            Func<Dataset, Fin<double[]>> expected,
            Func<Dataset, Fin<double[]>> actual,
            double tolerance
        ) =>
            Verdict.Of(
                from data in process.Simulate()
                from first in expected(data)
                from second in actual(data)
                let spread = first.Max() - first.Min()
                select Verdict.All(
                    first.Select(
                        (value, row) => Verdict.Close("A prediction", value, second[row], tolerance * spread)
                    )
                )
            );
        Fin<double[]> Plain(Dataset data) => Predicted(model, data, data, 1);
        Fin<double[]> OnRows(Dataset data, IEnumerable<int> rows) =>
            data.TakeRows(rows).Bind(taken => Predicted(model, taken, data, 1));

        var draws = new Draws(process.Seed);
        yield return (
            "row order",
            Same(
                Plain,
                data => OnRows(data, Enumerable.Range(0, data.RowCount).OrderBy(_ => draws.Uniform())),
                Tolerance
            )
        );
        yield return ("threads", Same(Plain, data => Predicted(model, data, data, 4), 0));
        if (suite.Regressor is { } regressor)
            foreach (var factor in new[] { 1e-6, 1e6 })
                yield return (
                    "scale",
                    Same(
                        Plain,
                        data =>
                            data.Transform(new Replace(regressor, (Expr.Variable(regressor) + 10) * factor))
                                .Bind(Plain),
                        Tolerance
                    )
                );
        if (repeatsRows)
            yield return (
                "frequency weights",
                Same(
                    data =>
                        data.Column("weight")
                            .Bind(counts =>
                                OnRows(
                                    data,
                                    Enumerable
                                        .Range(0, data.RowCount)
                                        .SelectMany(row => Enumerable.Repeat(row, (int)counts[row]))
                                )
                            ),
                    data => Predicted(model with { Weights = Weights.Frequency("weight") }, data, data, 1),
                    Tolerance
                )
            );
        if (model is IAnalysis<Dataset, LearnedFit>)
            yield return ("consistency", Learns(model, process));
    }

    /// <summary>On new rows, a fit to sixteen times the units beats a fit to the units, and their own mean.</summary>
    private static Verdict Learns(Model model, DataProcess process)
    {
        var large = process with { Units = 16 * process.Units };
        return Verdict.Of(
            from fresh in (large with { Seed = process.Seed + 1 }).Simulate()
            from few in Errors(model, process, fresh)
            from many in Errors(model, large, fresh)
            select Verdict.That(
                many.OfFit < Math.Min(few.OfFit, many.OfMean),
                Invariant(
                    $"The error on new rows goes from {few.OfFit} to {many.OfFit}, and their variance is {many.OfMean}."
                )
            )
        );
    }

    private static Fin<(double OfFit, double OfMean)> Errors(Model model, DataProcess process, Dataset fresh) =>
        from fit in process.Simulate().Bind(data => model.Estimate(data))
        from expected in fit.Expected(fresh)
        from outcome in fresh.Column(fit.Outcome)
        let observed = outcome.Numbers.ToArray()
        let mean = observed.Average()
        select (
            observed.Select((y, row) => Math.Pow(y - expected[row], 2)).Average(),
            observed.Average(y => Math.Pow(y - mean, 2))
        );

    private static Fin<double[]> Predicted(Model model, Dataset training, Dataset rows, int threads) =>
        from fit in model.Estimate(training, new() { Threads = threads })
        from expected in fit.Expected(rows, new() { Threads = threads })
        select expected.Numbers.ToArray();
}
