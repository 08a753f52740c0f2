namespace PureEcon.Learning;

/// <summary>The weighted means of some formulas in a sample, and their cross-products about those means.</summary>
/// <param name="Origins">What was taken from the constant, which is column 0, and from each formula.</param>
/// <param name="Products">The cross-products of those columns.</param>
internal sealed record Scatter(double[] Origins, CrossProducts Products)
{
    public double TotalWeight => Products.Gram[0, 0];

    public double[] Means { get; } =
    [.. Origins.Skip(1).Select((origin, j) => origin + Products.Gram[0, j + 1] / Products.Gram[0, 0])];

    /// <summary>The sums of squares and products of the formulas, without the constant.</summary>
    public Matrix Centered { get; } = Products.Centered().Select([.. Enumerable.Range(1, Origins.Length - 1)]);

    /// <summary>The sum of squares below which a formula varies only by rounding.</summary>
    public double Noise(int formula) => TotalWeight * Math.Pow(1e-13 * Means[formula], 2);

    /// <summary>The formulas that are not constant, and that the earlier ones do not span.</summary>
    public Triangle Independent(IEnumerable<int> formulas) => Triangle.OfGram(Centered, formulas, Floor);

    /// <summary>The sum of squares that other formulas must leave of one, for it to be no combination of them.</summary>
    public double Floor(int formula) =>
        Math.Max(CrossProducts.CollinearShare * Centered[formula, formula], Noise(formula));

    /// <summary>Least squares of the last formula on the constant and some others.</summary>
    public Regression Regress(IEnumerable<int> formulas) =>
        Products.Regress(Means.Length, [0, .. formulas.Select(j => j + 1)], j => j == 0 ? 0 : Noise(j - 1));

    public static Fin<Scatter> Of(Binder binder, IReadOnlyList<Expr> formulas, Sample sample)
    {
        if (binder.Bind([1, .. formulas], Arithmetic.Model).Failed(out var bound, out var error))
            return error;
        var sums = bound.Stream(sample.Rows, sample.Blocks, sample.Execution).Scale(sample.Weights).Sum();
        double[] origins = [0, .. sums.Skip(1).Take(formulas.Count).Select(sum => sum / sums[0])];
        var products = CrossProducts.Of(
            bound.Stream(sample.Rows, sample.Blocks, sample.Execution, origins).Weigh(sample.Weights)
        );
        return Array.FindIndex(products.Gram.Diagonal(), squares => !(squares < 1e150)) is > 0 and var huge
            ? Require.TooLarge($"{formulas[huge - 1]}")
            : new Scatter(origins, products);
    }
}

internal static class Spanned
{
    /// <summary>A note for each column that was left out of a <see cref="Scatter.Independent"/> set.</summary>
    public static IEnumerable<Note> Notes(IEnumerable<DesignColumn> columns) =>
        columns.Select(column => new Note(
            NoteKind.TermOmitted,
            column.Name,
            $"'{column.Name}' is omitted because it is constant, or a combination of the regressors before it."
        ));
}
