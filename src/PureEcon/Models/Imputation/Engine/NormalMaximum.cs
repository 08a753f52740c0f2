namespace PureEcon.Imputation;

/// <summary>The maximum of a <see cref="NormalTable"/>'s observed likelihood.</summary>
/// <param name="Parameters">The estimates.</param>
/// <param name="LogLikelihoods">The value at the start and after each step.</param>
/// <param name="Slowest">The unit direction of the last step, in which most information is missing.</param>
/// <param name="Rate">The length of that step over that of the one before.</param>
/// <param name="Regressors">The factor of the regressors' cross-products.</param>
internal sealed record NormalMaximum(
    NormalParameters Parameters,
    List<double> LogLikelihoods,
    double[] Slowest,
    double Rate,
    Triangle Regressors
)
{
    private const int MostSteps = 20_000;
    private const double Tolerance = 1e-9;

    /// <summary>EM (Dempster, Laird and Rubin 1977). A step reads only each pattern's cross-products.</summary>
    public static Fin<NormalMaximum> Of(NormalTable table, Execution execution)
    {
        var rows = table.Informative.Sum(pattern => pattern.Rows.Length);
        var regressors = Triangle.OfGram(
            table.Sum(table.Informative).Select([.. Enumerable.Range(0, table.Regressors)]),
            0
        );
        var inverse = regressors.Inverse();
        var start = new NormalParameters(
            Matrix.Zero(table.Variables, table.Regressors),
            Matrix.Identity(table.Variables)
        );
        var (reached, length) = (
            new NormalMaximum(start, [], new double[start.Flat.Length], 0, regressors),
            double.PositiveInfinity
        );
        for (var step = 0; step < MostSteps; step++)
        {
            if (execution.IsCancelled)
                return new Cancelled();
            if (Expect(table, reached.Parameters) is not var (products, logLikelihood))
                return NormalParameters.Singular(table);
            reached.LogLikelihoods.Add(logLikelihood);
            var fitted = NormalParameters.LeastSquares(products, inverse);
            var next = fitted with { Covariance = fitted.Covariance.Times(1.0 / rows) };
            double[] move = [.. next.Flat.Zip(reached.Parameters.Flat, (after, before) => after - before)];
            var moved = Math.Sqrt(Sums.Dot(move, move));
            if (moved < Tolerance)
                return reached;
            reached = reached with
            {
                Parameters = next,
                Slowest = Array.ConvertAll(move, part => part / moved),
                Rate = moved / length,
            };
            length = moved;
        }
        return new NotConverged(
            $"EM for {Spelling.Quoted(table.VariableNames)}",
            MostSteps,
            [],
            "Leave out a variable that is nearly always missing."
        );
    }

    /// <summary>The variables' expected cross-products with a whole row, and the log likelihood.</summary>
    private static (Matrix Products, double LogLikelihood)? Expect(NormalTable table, NormalParameters at)
    {
        var (products, logLikelihood) = (Matrix.Zero(table.Variables, table.Width), 0.0);
        foreach (var pattern in table.Informative)
        {
            if (at.Given(pattern) is not { } given)
                return null;
            int Place(int column) => Array.IndexOf(pattern.Unseen, column - table.Regressors);
            var fill = Matrix.Create(
                table.Width,
                table.Width,
                (i, j) =>
                    Place(i) >= 0 ? given.Means[Place(i), j]
                    : i == j ? 1
                    : 0
            );
            var (ofMeans, spread) = (fill.Around(pattern.Gram), given.Root.Times(given.Root.Transpose()));
            double Expected(int i, int j) =>
                ofMeans[i, j]
                + (Place(i) >= 0 && Place(j) >= 0 ? pattern.Rows.Length * spread[Place(i), Place(j)] : 0);
            products = products.Plus(
                Matrix.Create(table.Variables, table.Width, (i, j) => Expected(table.Regressors + i, j))
            );
            logLikelihood -=
                (pattern.Rows.Length * given.LogDeterminant + given.Residuals.Around(pattern.Gram).Diagonal().Sum())
                / 2;
        }
        return (products, logLikelihood);
    }
}
