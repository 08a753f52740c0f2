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
        var count = system.Indexes.Length;
        Expr[] leaves = [.. Enumerable.Range(0, count).Select(i => IndexedFormulas.Leaf(system, i))];
        var first = Calculus.Gradient(term, leaves);
        var second = (
            from i in Enumerable.Range(0, count)
            let row = curvature is null
                ? Calculus.Gradient(first[i], leaves)
                : Calculus.Simplify([.. leaves.Select((_, j) => curvature(i, j))])
            from j in Enumerable.Range(i, count - i)
            where row[j] != 0
            select (Pair: (i, j), Formula: row[j])
        ).ToArray();
        return from formulas in binder.Hoist(
                [term, .. first, .. second.Select(each => each.Formula)],
                system.Sample.Execution
            )
            from byOrder in new[] { 1, 1 + count, formulas.Length }.Each(length =>
                IndexedFormulas.Bind(binder, formulas[..length])
            )
            select new IndexObjective(system, term, byOrder, [.. second.Select(each => each.Pair)]);
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (count, starts, size) = (System.Indexes.Length, System.Starts, System.Size);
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
        if (order != Order.Hessian)
            return new(point, sums[0][0, 0], gradient, null);

        var hessian = new double[size * size];
        foreach (var ((left, right), block) in Pairs.Zip(sums.Skip(1 + count)))
            for (var i = 0; i < block.Rows; i++)
            for (var j = 0; j < block.Columns; j++)
                hessian[(starts[left] + i) * size + starts[right] + j] = hessian[
                    (starts[right] + j) * size + starts[left] + i
                ] = block[i, j];
        return new(point, sums[0][0, 0], gradient, new(size, size, hessian));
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
