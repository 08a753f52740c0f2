namespace PureEcon;

/// <summary>
/// The likelihood, or restricted likelihood, of a linear mixed model as a function of its variance parameters alone, of which the
/// first is <c>lnsigma</c>. Each group's effects are eliminated from the cross-products in turn, from the innermost level out
/// (Bates and DebRoy 2004), so the cost is linear in the groups. The fixed coefficients follow by generalized least squares.
/// </summary>
/// <param name="Sample">The rows, sorted into their groups.</param>
/// <param name="Rows">The regressors, the outcome, and then what each effect multiplies.</param>
/// <param name="Levels">The groups.</param>
/// <param name="Factor">Cholesky's factor of the effects' covariance over that of the error, packed.</param>
/// <param name="Parameters">The number of variance parameters.</param>
/// <param name="IsRestricted">Whether the fixed coefficients are integrated out, and not maximized over.</param>
internal sealed record LinearProfile(
    Sample Sample,
    RowStream Rows,
    LatentLevel[] Levels,
    DifferentiatedFormulas Factor,
    int Parameters,
    bool IsRestricted
) : IObjective
{
    private readonly Matrix products = Rows.Weigh(Sample.Weights).Gram();

    public double[] Units => [.. Enumerable.Repeat(1.0, Parameters)];

    /// <summary>The number of regressors, and one for the outcome.</summary>
    private int Fixed => Rows.Width - Levels.Sum(level => level.Dimensions);

    private double ResidualDf => Sample.TotalWeight - (IsRestricted ? Fixed - 1 : 0);

    /// <summary>The maximum with no effects.</summary>
    public double Pooled
    {
        get
        {
            var triangle = Triangle.OfGram(products, Enumerable.Range(0, Fixed), _ => 0);
            var determinant = IsRestricted
                ? Enumerable.Range(0, Fixed - 1).Sum(j => Math.Log(triangle.Pivot(j)))
                : 0;
            return -(
                    ResidualDf * (Math.Log(2 * Math.PI * triangle.Pivot(Fixed - 1) / ResidualDf) + 1) + determinant
                ) / 2;
        }
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var jets = new Jets(Parameters, order);
        var (reduced, determinant) = Reduce(point, jets);
        for (var k = 0; k < Fixed - 1; k++)
        {
            var inverse = reduced[Jet.Packed(k, k)].Reciprocal();
            determinant = IsRestricted ? determinant - inverse.Log() : determinant;
            for (var i = k + 1; i < Fixed; i++)
            {
                var mark = jets.Mark;
                var multiplier = reduced[Jet.Packed(i, k)] * inverse;
                for (var j = k + 1; j <= i; j++)
                    reduced[Jet.Packed(i, j)].AddProduct(multiplier, reduced[Jet.Packed(j, k)], -1);
                jets.Mark = mark;
            }
        }
        var logDeviation = jets.Constant(point[0]);
        logDeviation.Gradient[..Math.Min(1, jets.GradientLength)].Fill(1);
        var precision = Math.Exp(-2 * point[0]);
        var misfit = reduced[^1] * logDeviation.Map(precision, -2 * precision, 4 * precision);
        return (-0.5 * (determinant + misfit) - ResidualDf * (logDeviation + Special.LogSqrtTwoPi)).ToEvaluation(
            point
        );
    }

    public Matrix? OuterProduct(double[] point) => null;

    /// <summary>The generalized least-squares coefficients at a point, and their covariance.</summary>
    public (double[] Coefficients, Matrix Covariance) Solve(double[] point)
    {
        var (reduced, size) = (Reduce(point, new(Parameters, Order.Value)).Products, Fixed - 1);
        var inverse = Triangle
            .OfGram(
                Matrix.Create(size, size, (i, j) => reduced[Jet.Packed(i, j)].Value),
                Enumerable.Range(0, size),
                _ => double.NegativeInfinity
            )
            .Inverse();
        return (
            inverse.Times([.. Enumerable.Range(0, size).Select(j => reduced[Jet.Packed(size, j)].Value)]),
            inverse.Times(Math.Exp(2 * point[0]))
        );
    }

    /// <summary>The cross-products of the regressors and outcome in the metric of the rows' covariance, and the log of its determinant, both without the error variance.</summary>
    private (Jet[] Products, Jet Determinant) Reduce(double[] point, Jets jets)
    {
        var (factor, totals) = (
            Factor.At(point, []),
            Enumerable.Range(0, Jet.Packed(Fixed, 0) + 1).Select(_ => jets.Constant(0)).ToArray()
        );
        Rows.Reduce(
            () => new Eliminator(this, factor, new(Parameters, jets.Order)),
            (eliminator, rows, block) => eliminator.Add(rows, block),
            eliminator => eliminator.MoveInto(totals)
        );
        for (var i = 0; i < Fixed; i++)
        for (var j = 0; j <= i; j++)
            totals[Jet.Packed(i, j)].Value += products[i, j];
        return (totals[..^1], totals[^1]);
    }

    /// <summary>One thread's work. Each level holds the rows of the cross-products that belong to the effects down to it.</summary>
    private sealed class Eliminator
    {
        private readonly LinearProfile profile;
        private readonly Jets jets;
        private readonly GroupTree tree;
        private readonly int size;
        private readonly int[] ends;
        private readonly Jet[] factor;
        private readonly Jet[] totals;
        private readonly Jet[][][] held;
        private readonly double[] sums;

        public Eliminator(LinearProfile profile, FormulaValues factor, Jets jets)
        {
            Jet[] Zeros(int count) => [.. Enumerable.Range(0, count).Select(_ => jets.Constant(0))];
            (this.profile, this.jets, size, this.factor) = (profile, jets, profile.Fixed, factor.Each(jets));
            (tree, sums) = (
                new(profile.Sample, profile.Levels, profile.Rows.Blocks.LargestBlock),
                new double[profile.Rows.Width]
            );
            ends =
            [
                .. profile.Levels.Select((_, level) => profile.Levels.Take(level + 1).Sum(each => each.Dimensions)),
            ];
            totals = Zeros(Jet.Packed(size, 0) + 1);
            held = [.. ends.Select(end => Enumerable.Range(0, end).Select(k => Zeros(size + k + 1)).ToArray())];
        }

        public void MoveInto(Jet[] all)
        {
            for (var i = 0; i < totals.Length; i++)
                Drain(totals[i], all[i]);
        }

        public void Add(RowTable rows, Block block)
        {
            tree.Load(block, profile.Rows.Blocks.GroupStarts);
            for (var leaf = 0; leaf < tree.Leaves; leaf++)
            {
                for (var k = 0; k < ends[^1]; k++)
                {
                    Array.Clear(sums);
                    for (var row = tree.Starts[leaf]; row < tree.Starts[leaf + 1]; row++)
                        Sums.AddScaled(sums, rows.Row(row), rows[row, size + k]);
                    for (var j = 0; j <= size + k; j++)
                        held[^1][k][j].Value = sums[j];
                }
                var weight = profile.Sample.Weights?[block.Start + tree.Starts[leaf]] ?? 1;
                for (
                    var level = tree.Levels - 1;
                    level >= 0
                        && (leaf + 1 == tree.Leaves || tree.GroupOf[level][leaf + 1] != tree.GroupOf[level][leaf]);
                    level--
                )
                    Close(level, weight);
            }
        }

        private static void Drain(Jet from, Jet into)
        {
            Sums.AddScaled(into.Entries, from.Entries, 1);
            from.Entries.Clear();
        }

        /// <summary>Eliminates a finished group's own effects, and hands what is left to the group around it.</summary>
        private void Close(int level, double weight)
        {
            var (rows, first, mark) = (held[level], level == 0 ? 0 : ends[level - 1], jets.Mark);
            Standardize(rows, first);
            for (var k = rows.Length - 1; k >= first; k--, jets.Mark = mark)
            {
                var inverse = (rows[k][size + k] + 1).Reciprocal();
                totals[^1].Assign(totals[^1] - weight * inverse.Log());
                for (var i = 0; i < size + k; i++)
                {
                    var multiplier = rows[k][i] * inverse;
                    for (var j = 0; j <= i; j++)
                        (i < size ? totals[Jet.Packed(i, j)] : rows[i - size][j]).AddProduct(
                            multiplier,
                            rows[k][j],
                            i < size ? -weight : -1
                        );
                }
                foreach (var entry in rows[k])
                    entry.Entries.Clear();
            }
            for (var k = 0; k < first; k++)
            for (var j = 0; j < rows[k].Length; j++)
                Drain(rows[k][j], held[level - 1][k][j]);
        }

        /// <summary>Turns products with a level's effects into products with the standard normal variables behind them.</summary>
        private void Standardize(Jet[][] rows, int first)
        {
            Jet Entry(int k, int column) => column <= size + k ? rows[k][column] : rows[column - size][size + k];
            // The factor is lower triangular, so each new row needs only itself and the later ones.
            for (var i = first; i < rows.Length; i++)
            {
                var mark = jets.Mark;
                var diagonal = jets.Constant(0);
                for (var k = i; k < rows.Length; k++)
                for (var l = i; l < rows.Length; l++)
                    diagonal.AddProduct(factor[Jet.Packed(k, i)] * factor[Jet.Packed(l, i)], Entry(k, size + l), 1);
                for (var column = 0; column < size + rows.Length; column++)
                {
                    if (column == size + i)
                        continue;
                    var sum = jets.Constant(0);
                    for (var k = i; k < rows.Length; k++)
                        sum.AddProduct(factor[Jet.Packed(k, i)], Entry(k, column), 1);
                    Entry(i, column).Assign(sum);
                }
                rows[i][size + i].Assign(diagonal);
                jets.Mark = mark;
            }
        }
    }
}
