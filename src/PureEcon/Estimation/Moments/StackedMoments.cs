namespace PureEcon;

/// <summary>
/// The estimating equations of an estimator that works in steps. Each index has one residual, whose products with that
/// index's regressors sum to zero at the estimates, so that one sandwich allows for every step (Newey 1984).
/// </summary>
/// <param name="System">The indexes.</param>
/// <param name="Binder">Holds the dataset.</param>
/// <param name="Residuals">One for each index, in terms of <see cref="IndexedFormulas.Placeholder"/>.</param>
internal sealed record StackedMoments(IndexSystem System, Binder Binder, Expr[] Residuals)
{
    /// <summary>Each residual's derivative in each index.</summary>
    public Expr[][] Slopes =>
        Array.ConvertAll(
            Residuals,
            residual =>
                Calculus.Gradient(residual, [.. System.Indexes.Select((_, i) => IndexedFormulas.Leaf(System, i))])
        );

    /// <summary>The sums that the estimates make zero.</summary>
    public Fin<double[]> Totals(double[] point) =>
        from bound in IndexedFormulas.Bind(Binder, Residuals)
        let sums = bound.Sum(System, point, [.. Residuals.Select((_, i) => new Product(i, i))])
        select sums.SelectMany(sum => sum.Column(0)).ToArray();

    /// <summary>The matrix whose block for two indexes sums their formula times the products of their regressors.</summary>
    public Fin<Matrix> Blocks(Func<int, int, Expr> formula, double[] point)
    {
        var (count, starts, size) = (Residuals.Length, System.Starts, System.Size);
        var blocks = (
            from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(0, count)
            let entry = formula(i, j)
            where entry != 0
            select (Left: i, Right: j, Formula: entry)
        ).ToArray();
        Matrix Assemble(Matrix[] sums)
        {
            var values = new double[size * size];
            foreach (var ((left, right, _), sum) in blocks.Zip(sums))
                for (var row = 0; row < sum.Rows; row++)
                    sum.Row(row).CopyTo(values.AsSpan((starts[left] + row) * size + starts[right]));
            return new(size, size, values);
        }
        return IndexedFormulas
            .Bind(Binder, [.. blocks.Select(block => block.Formula)])
            .Map(bound =>
                bound.Sum(System, point, [.. blocks.Select((block, p) => new Product(p, block.Left, block.Right))])
            )
            .Map(Assemble);
    }

    /// <summary>Maps a change in the totals to the change in the estimates, given the residuals' slopes or their expectations.</summary>
    public Fin<Matrix> Influence(Expr[][] slopes, double[] point) =>
        from jacobian in Blocks((i, j) => slopes[i][j], point)
        let influence = jacobian.GeneralInverse()?.Times(-1)
        from _ in Check.That(
            influence is not null,
            () =>
                new InsufficientData(
                    "The estimator's steps do not determine every parameter: a step may fit exactly.",
                    "Use more observations or fewer regressors."
                )
        )
        select influence!;

    /// <summary>The variance layer's parts for an estimator whose only variance is the sandwich, with no small-sample factor.</summary>
    public Fin<Sandwich> RobustSandwich(double[] point) =>
        from parts in Sandwich(point, Matrix.Zero(0, 0))
        let meat = parts.Scores.Weigh(parts.UnitFrequencies?.Select(frequency => 1 / frequency).ToArray()).Gram()
        select parts with
        {
            ModelBased = parts.Bread.Around(meat),
            ExpectedMeat = meat,
            IsBare = true,
        };

    /// <summary>The variance layer's parts, given the conventional variance.</summary>
    public Fin<Sandwich> Sandwich(double[] point, Matrix modelBased) =>
        from influence in Influence(Slopes, point)
        from bound in IndexedFormulas.Bind(Binder, Residuals)
        let scores = bound.Rows(System, point, [.. Residuals.Select((_, i) => (i, i))])
        select new Sandwich(
            modelBased,
            IndexedFormulas.Spread(influence, scores.Columns, scores.Rows.Width),
            scores.Rows
        )
        {
            UnitFrequencies = System.Sample.Frequencies,
        };
}
