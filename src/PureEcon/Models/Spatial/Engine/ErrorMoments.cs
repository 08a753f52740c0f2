namespace PureEcon.Spatial;

/// <summary>
/// The moments e'Ae that identify the ρ of e = (I - Σ ρM) u. For each M, A is M'M without its diagonal, and M itself, so
/// they are zero on average whatever the errors' variances. <c>Forms</c> holds A + A'.
/// </summary>
internal sealed record ErrorMoments(SpatialDesign Design, SparseMatrix[] Forms)
{
    private const int GridSteps = 20;

    public static InsufficientData NotIdentified { get; } =
        new(
            "The residuals do not identify the coefficients of the error lags.",
            "Use weights that link units of the sample, and differ from one another."
        );

    private SparseMatrix[] Matrices => Design.Lags.Error;

    public static Fin<ErrorMoments> Of(SpatialDesign design) =>
        design
            .Lags.Error.Each(matrix =>
                matrix.Entries == 0
                    ? NotIdentified
                    : SparseAlgebra
                        .Product(matrix.Transpose(), matrix, design.Execution)
                        .Map(square => new[] { square.WithoutDiagonal(design.Execution), matrix })
            )
            .Map(pairs => new ErrorMoments(
                design,
                [.. pairs.SelectMany(pair => pair).Select(form => form.PlusTranspose(design.Execution))]
            ));

    public double[] Filter(double[] values, double[] rho)
    {
        var filtered = values.ToArray();
        foreach (var (r, matrix) in Matrices.Index())
            Sums.AddScaled(filtered, matrix.Times(values), -rho[r]);
        return filtered;
    }

    /// <summary>
    /// Minimizes the sum of squares of the moments, whitened or with equal weights, and gives their slopes there. That
    /// quartic can have a second minimum outside the stable range, so the search starts from the best of a grid inside it.
    /// </summary>
    public Fin<(double[] Rho, Matrix Slopes)> Minimize(double[] residuals, Matrix? whitener)
    {
        double[][] basis = [residuals, .. Matrices.Select(matrix => matrix.Times(residuals))];
        Matrix[] quadratics =
        [
            .. from form in Forms
            let images = basis.Select(column => form.Times(column)).ToArray()
            select Matrix.Create(basis.Length, basis.Length, (i, j) => Sums.Dot(basis[i], images[j]) / 2),
        ];
        // Equal weights are scaled to about one over the moments' spread, in which the search measures its steps.
        var mix =
            whitener
            ?? Matrix
                .Identity(Forms.Length)
                .Times(
                    residuals.Length
                        / Sums.Dot(residuals, residuals)
                        / Math.Sqrt(Forms.Sum(form => SparseAlgebra.InnerProduct(form, form)))
                );
        Matrix[] mixed =
        [
            .. Enumerable
                .Range(0, mix.Rows)
                .Select(i =>
                    quadratics
                        .Index()
                        .Aggregate(
                            Matrix.Zero(basis.Length, basis.Length),
                            (sum, each) => sum.Plus(each.Item, mix[i, each.Index])
                        )
                ),
        ];
        double[] bounds = [.. Matrices.Select(matrix => matrix.EigenvalueBound())];
        var objective = new JetObjective(bounds, rho => Criterion(mixed, rho));
        var starts =
            from axis in Enumerable.Range(0, bounds.Length)
            from step in Enumerable.Range(1 - GridSteps, 2 * GridSteps - 1)
            select bounds.Select((bound, r) => r == axis ? step / (GridSteps * bound) : 0).ToArray();
        var identity = Matrix.Identity(bounds.Length);
        return new Maximization(
            objective,
            [.. Design.Labels([]).Skip(Design.Count)],
            identity,
            identity,
            new() { Tolerance = 1e-8 },
            Design.Execution
        )
            .Run([starts.MaxBy(start => objective.Evaluate(start, Order.Value).Value)!])
            .Map(peak =>
                (
                    peak.Point,
                    Matrix
                        .OfRows(
                            [
                                .. mixed.Select(quadratic =>
                                    quadratic.Times([1, .. peak.Point.Select(rho => -rho)])[1..]
                                ),
                            ],
                            bounds.Length
                        )
                        .Times(-2)
                )
            );
    }

    private static Jet Criterion(Matrix[] quadratics, Jet[] rho)
    {
        var store = rho[0].Store;
        Jet[] weights = [store.Constant(1), .. rho.Select(each => -1 * each)];
        var criterion = store.Constant(0);
        foreach (var quadratic in quadratics)
        {
            var moment = store.Constant(0);
            for (var i = 0; i < weights.Length; i++)
            for (var j = 0; j < weights.Length; j++)
                moment.AddProduct(weights[i], weights[j], quadratic[i, j]);
            criterion.AddProduct(moment, moment, -0.5);
        }
        return criterion;
    }
}
