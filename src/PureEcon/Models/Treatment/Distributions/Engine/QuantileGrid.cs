namespace PureEcon.Treatment;

/// <summary>What the estimators of effects at several quantiles share.</summary>
internal static class QuantileGrid
{
    private const int MostQuantiles = 200;

    public static ValueList<double> Deciles { get; } = [.. Enumerable.Range(1, 9).Select(i => i / 10.0)];

    public static string NameOf(double quantile) => Invariant($"q{100 * quantile:G10}").Replace('.', '_');

    public static Fin<Unit> Validate(ValueList<double> quantiles) =>
        from _ in quantiles.Each(QuantileFrame.CheckQuantile)
        from __ in Check.That(
            quantiles.Count is > 0 and <= MostQuantiles && quantiles.DistinctBy(NameOf).Count() == quantiles.Count,
            () =>
                new InvalidOption(
                    "Quantiles",
                    "The quantiles are missing, repeated or too many.",
                    $"List from 1 to {MostQuantiles} different ones."
                )
        )
        select Unit.Default;

    /// <summary>Estimates whose covariance is a formula and no sum of scores, so that the robust one is the same.</summary>
    public static Solution SolutionOf(
        ValueList<Label> labels,
        double[] values,
        Func<Fin<Matrix>> covariance,
        Execution execution
    )
    {
        var identity = Matrix.Identity(values.Length);
        return new(
            labels,
            values,
            identity,
            identity,
            () =>
                covariance()
                    .Map(matrix => new Sandwich(matrix, identity, RowStream.Of(RowTable.Of(identity), execution))
                    {
                        ExpectedMeat = matrix,
                        IsBare = true,
                    })
        );
    }

    /// <summary>The conventional covariance of an estimator that has none.</summary>
    public static Matrix Unknown(int size) => Matrix.Create(size, size, (_, _) => Missing.Value);

    public static NotApplicable NoPredictions(Model model) =>
        new(
            $"{model.Title}: the fit describes whole distributions, and has no predictions or margins.",
            "Use a conditional quantile regression for those."
        );

    public static InsufficientData NoDensity(Expr outcome, string remedy = "Use a bootstrap variance.") =>
        new(
            $"The density of '{outcome}' at the quantile cannot be estimated: its values are tied or too few there.",
            remedy
        );
}
