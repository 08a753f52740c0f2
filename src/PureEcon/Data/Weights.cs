namespace PureEcon;

/// <summary>What a row's weight means.</summary>
public enum WeightKind
{
    /// <summary>The row stands for that many identical rows (fweight).</summary>
    Frequency,

    /// <summary>The row's error variance is inversely proportional to it (aweight).</summary>
    Analytic,

    /// <summary>The inverse of the row's probability of being sampled (pweight). It implies a robust variance.</summary>
    Sampling,

    /// <summary>It multiplies the row's contribution, with no statistical meaning (iweight).</summary>
    Importance,
}

/// <summary>Weights for the rows. A row whose weight is zero or missing is left out, and not counted.</summary>
/// <param name="Kind">What the weights mean.</param>
/// <param name="Value">A variable or formula.</param>
public sealed record Weights(WeightKind Kind, Expr Value)
{
    /// <inheritdoc cref="WeightKind.Frequency"/>
    public static Weights Frequency(Expr value) => new(WeightKind.Frequency, value);

    /// <inheritdoc cref="WeightKind.Analytic"/>
    public static Weights Analytic(Expr value) => new(WeightKind.Analytic, value);

    /// <inheritdoc cref="WeightKind.Sampling"/>
    public static Weights Sampling(Expr value) => new(WeightKind.Sampling, value);

    /// <inheritdoc cref="WeightKind.Importance"/>
    public static Weights Importance(Expr value) => new(WeightKind.Importance, value);

    /// <summary>Every row's weight. Unmarks the rows that have none, and checks the others.</summary>
    internal Fin<double[]> Evaluate(Binder binder, bool[] included, Execution execution) =>
        binder
            .Bind([Value], Arithmetic.Data)
            .Bind<double[]>(bound =>
            {
                var weights = bound.Evaluate(RowSet.All(included.Length), execution)[0];
                for (var row = 0; row < weights.Length; row++)
                {
                    included[row] &= weights[row] != 0 && !double.IsNaN(weights[row]);
                    if (included[row] && (weights[row] < 0 || double.IsInfinity(weights[row])))
                        return Refuse(row, weights[row], "Weights must be finite and not negative.");
                    if (included[row] && Kind == WeightKind.Frequency && !double.IsInteger(weights[row]))
                        return Refuse(
                            row,
                            weights[row],
                            "Frequency weights must be integers; use analytic or sampling weights."
                        );
                }
                return weights;
            });

    private InvalidVariable Refuse(int row, double weight, string remedy) =>
        new($"{Value}", Invariant($"The weight '{Value}' is {weight:G7} in row {row + 1}."), remedy);
}
