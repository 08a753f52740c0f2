namespace PureEcon.Imputation;

/// <summary>Data augmentation (Tanner and Wong 1987) on a <see cref="NormalTable"/>, whose missing cells it overwrites.</summary>
/// <param name="table">The rows.</param>
/// <param name="variables">The gaps of the table's variables.</param>
/// <param name="lost">The degrees of freedom that the covariance's prior takes.</param>
/// <param name="seed">The seed.</param>
/// <param name="execution">Blocks of rows are filled in parallel, each from a stream of its own.</param>
internal sealed class NormalChain(NormalTable table, Gaps[] variables, int lost, long seed, Execution execution)
{
    private const int BlockRows = 4096;

    /// <summary>The imputations, and the worst linear function of the parameters (Schafer 1997) at each iteration.</summary>
    public Fin<(List<Patch[]> Imputations, ValueList<double> Worst)> Run(
        NormalMaximum start,
        int count,
        int burnIn,
        int burnBetween
    )
    {
        var partial = Blocks(table.Informative.Where(pattern => pattern.Unseen.Length > 0));
        var empty = Blocks(table.Patterns.Where(pattern => pattern.Seen.Length == 0));
        var complete = table
            .Sum(table.Patterns.Where(pattern => pattern.Unseen.Length == 0))
            .Select(
                [.. Enumerable.Range(table.Regressors, table.Variables)],
                [.. Enumerable.Range(0, table.Width)]
            );
        var regressorsRoot = start.Regressors.Whitener();
        var inverse = start.Regressors.Inverse();
        var df = table.Informative.Sum(pattern => pattern.Rows.Length) - table.Regressors - lost;
        var (at, centre) = (start.Parameters, Sums.Dot(start.Slowest, start.Parameters.Flat));
        var (imputations, worst) = (new List<Patch[]>(), new List<double>());
        for (var iteration = 1; imputations.Count < count; iteration++)
        {
            if (execution.IsCancelled)
                return new Cancelled();
            var draws = new Draws(seed, iteration);
            if (
                Fill(partial, at, draws.NextSeed()) is not { } products
                || Draw(NormalParameters.LeastSquares(complete.Plus(products), inverse), regressorsRoot, df, draws)
                    is not { } next
            )
                return NormalParameters.Singular(table);
            if (iteration == burnIn + imputations.Count * burnBetween)
            {
                if (Fill(empty, at, draws.NextSeed()) is null)
                    return NormalParameters.Singular(table);
                imputations.Add([.. variables.Select((gaps, j) => gaps.With(table.ValuesIn(gaps, j)))]);
                execution.Progress?.Report(new("imputation", imputations.Count, count));
            }
            at = next;
            worst.Add(Sums.Dot(start.Slowest, at.Flat) - centre);
        }
        return (imputations, worst.ToValueList());
    }

    private static (NormalPattern Pattern, int[] Rows)[] Blocks(IEnumerable<NormalPattern> patterns) =>
        [.. patterns.SelectMany(pattern => pattern.Rows.Chunk(BlockRows), (pattern, rows) => (pattern, rows))];

    /// <summary>The posterior step: an inverse Wishart covariance, and normal coefficients given it.</summary>
    private static NormalParameters? Draw(NormalParameters fitted, Matrix regressorsRoot, int df, Draws draws)
    {
        var drawn =
            from squares in Triangle.OfPositiveDefinite(fitted.Covariance)
            from precision in Triangle.OfPositiveDefinite(Wishart.Draw(squares.Whitener().Transpose(), df, draws))
            let noise = Matrix.Create(
                fitted.Coefficients.Rows,
                fitted.Coefficients.Columns,
                (_, _) => draws.Normal()
            )
            let errors = precision.Whitener().Transpose().Times(noise).Times(regressorsRoot)
            select new NormalParameters(fitted.Coefficients.Plus(errors), precision.Inverse());
        return drawn.IfNoneUnsafe(default(NormalParameters));
    }

    /// <summary>The imputation step. It gives the variables' cross-products with the filled rows, or null if the covariance is singular.</summary>
    private Matrix? Fill((NormalPattern Pattern, int[] Rows)[] blocks, NormalParameters at, long key)
    {
        var products = new Matrix?[blocks.Length];
        var threads = blocks.Sum(block => block.Rows.Length) > BlockRows ? execution : execution.Nested;
        threads.ForEach(
            blocks.Length,
            index =>
                products[index] = at.Given(blocks[index].Pattern) is { } given
                    ? Fill(blocks[index].Rows, blocks[index].Pattern.Unseen, given, new(key, index))
                    : null
        );
        return Array.Exists(products, block => block is null)
            ? null
            : products.Aggregate(Matrix.Zero(table.Variables, table.Width), (sum, next) => sum.Plus(next!));
    }

    private Matrix Fill(int[] rows, int[] unseen, ConditionalNormal given, Draws draws)
    {
        var (products, noise) = (new double[table.Variables * table.Width], new double[unseen.Length]);
        foreach (var position in rows)
        {
            var row = table.Row(position);
            for (var j = 0; j < noise.Length; j++)
                noise[j] = draws.Normal();
            // The means put no weight on the cells that are being overwritten.
            for (var j = 0; j < unseen.Length; j++)
                row[table.Regressors + unseen[j]] =
                    Sums.Dot(given.Means.Row(j), row) + Sums.Dot(given.Root.Row(j), noise);
            for (var j = 0; j < table.Variables; j++)
                Sums.AddScaled(products.AsSpan(j * table.Width, table.Width), row, row[table.Regressors + j]);
        }
        return new(table.Variables, table.Width, products);
    }
}
