namespace PureEcon;

/// <summary>
/// A sum over rows of one formula of linear indexes. Its derivatives in the few indexes are symbolic, and the chain rule
/// makes each block of the Hessian one weighted cross-product of regressors.
/// </summary>
internal sealed record IndexObjective(
    IndexSystem System,
    Expr Term,
    IndexedFormulas[] ByOrder,
    (int Left, int Right)[] Pairs
) : IScoredObjective
{
    public Sample Sample => System.Sample;

    public double[] Units => System.Units;

    /// <param name="system">The indexes.</param>
    /// <param name="binder">Holds the dataset.</param>
    /// <param name="term">A row's contribution, in terms of <see cref="IndexedFormulas.Placeholder"/>.</param>
    /// <param name="curvature">What to use in place of the second derivative in two indexes, as Gauss-Newton does.</param>
    public static Fin<IndexObjective> Of(
        IndexSystem system,
        Binder binder,
        Expr term,
        Func<int, int, Expr>? curvature = null
    )
    {
        var (first, second, pairs) = Differentiate(system, term, curvature);
        return from formulas in binder.Hoist([term, .. first, .. second], system.Sample.Execution)
            from byOrder in new[] { 1, 1 + first.Length, formulas.Length }.Each(length =>
                IndexedFormulas.Bind(binder, formulas[..length])
            )
            select new IndexObjective(system, term, byOrder, pairs);
    }

    /// <summary>A term's derivatives in the indexes, and those of its second derivatives that are not zero, with their pairs.</summary>
    public static (Expr[] First, Expr[] Second, (int Left, int Right)[] Pairs) Differentiate(
        IndexSystem system,
        Expr term,
        Func<int, int, Expr>? curvature = null
    )
    {
        var leaves = IndexedFormulas.Leaves(system);
        var first = Calculus.Gradient(term, leaves);
        var second = (
            from i in Enumerable.Range(0, leaves.Length)
            let row = curvature is null
                ? Calculus.Gradient(first[i], leaves)
                : Calculus.Simplify([.. leaves.Select((_, j) => curvature(i, j))])
            from j in Enumerable.Range(i, leaves.Length - i)
            where row[j] != 0
            select (Pair: (i, j), Formula: row[j])
        ).ToArray();
        return (first, [.. second.Select(each => each.Formula)], [.. second.Select(each => each.Pair)]);
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var count = System.Indexes.Length;
        Product[] products =
        [
            new(0),
            .. Enumerable.Range(0, order == Order.Value ? 0 : count).Select(i => new Product(1 + i, i)),
            .. Pairs
                .Take(order == Order.Hessian ? Pairs.Length : 0)
                .Select((pair, p) => new Product(1 + count + p, pair.Left, pair.Right)),
        ];
        var sums = ByOrder[(int)order].Sum(System, point, products);
        double[] gradient = [.. sums.Skip(1).Take(count).SelectMany(sum => sum.Column(0))];
        return new(
            point,
            sums[0][0, 0],
            gradient,
            order == Order.Hessian ? ProductSums.Symmetric(System, Pairs, sums.Skip(1 + count)) : null
        );
    }

    /// <summary>A row's term summed over a system, with its derivatives in the reported coefficients.</summary>
    public static Fin<ObjectiveValue> At(IndexSystem system, Expr term, ValueList<double> coefficients) =>
        Of(system, new(system.Sample.Data), term)
            .Bind(objective => objective.At(system.InverseBasis, coefficients));

    /// <summary>Each row's weighted score, and which of the stream's columns belong to the parameters.</summary>
    public (RowStream Rows, int[] Columns) Scores(double[] point) =>
        ByOrder[(int)Order.Gradient].Rows(System, point, [.. System.Indexes.Select((_, i) => (1 + i, i))]);

    public Matrix OuterProduct(double[] point) => this.OuterProductOfScores(point);

    /// <summary>Each row's own term, without its weight.</summary>
    public double[] Terms(double[] point) => ByOrder[(int)Order.Value].Values(System, point, 0);
}
