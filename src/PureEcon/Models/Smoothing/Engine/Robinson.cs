namespace PureEcon.Smoothing;

/// <summary>A partially linear model with its bandwidths settled. Its arguments are the linear terms, and then z.</summary>
internal sealed record Robinson(ValueList<Expr> Arguments, Expr Outcome, SmoothRows Rows, double[] Bandwidths)
    : SmoothPredictor(Arguments, Outcome, Rows)
{
    public ValueList<double> Coefficients { get; init; } = [];

    /// <summary>The mean of the linear index.</summary>
    public double Centre { get; init; }

    public double CurveBandwidth { get; init; }

    public string Smoothed => $"{Arguments[^1]}";

    private int Linear => Arguments.Count - 1;

    public static Fin<PartiallyLinearRegressionFit> Run(
        PartiallyLinearRegression model,
        Frame frame,
        ValueList<Expr> arguments,
        SmoothRows rows
    )
    {
        var (z, positions) = ($"{arguments[^1]}", SmoothRows.Positions(frame.Sample));
        double BandwidthOf(double[] values) => model.Bandwidth ?? RuleOfThumb(rows, values);
        return from _ in Check.That(
                rows.X[^1].Distinct().Take(5).Count() == 5 && rows.Observations > 5,
                () =>
                    new InvalidVariable(
                        z,
                        $"'{z}' has too few distinct values to smooth.",
                        "Enter it as a factor in a linear regression."
                    )
            )
            let settled = new Robinson(
                arguments,
                frame.Outcome,
                rows,
                [.. rows.X[..^1].Append(rows.Y).Select(BandwidthOf)]
            )
            from fit in Inference.Run(model, frame, part => settled.Solve(part, rows.At(positions(part.Sample))))
            let coefficients = fit.Solved.Solution.Values
            let centre = Moments.Mean(SmoothRows.Combine(rows.X, coefficients), rows.Weights)
            let predictor = settled with
            {
                Coefficients = new(coefficients),
                Centre = centre,
                CurveBandwidth = BandwidthOf(Partial(rows, coefficients, centre).Y),
            }
            select new PartiallyLinearRegressionFit(
                fit.Inference with
                {
                    Solution = fit.Solved.Solution with
                    {
                        Notes = [.. fit.Solved.Squares.NotesOn($"{frame.Outcome}")],
                    },
                    Design = frame.Design with
                    {
                        Columns = [.. frame.Design.Columns, DesignColumn.Of([arguments[^1]])],
                    },
                },
                (Robinson)predictor.ClusteredAs(frame.Sample, model.Vce),
                fit.Solved.Squares
            );
    }

    public static SmoothRows Partial(SmoothRows rows, double[] coefficients, double centre) =>
        rows with
        {
            X = [rows.X[^1]],
            Y = [.. SmoothRows.Combine(rows.X, coefficients).Select((index, i) => rows.Y[i] - (index - centre))],
        };

    public override Fin<Surface> SurfaceOf(RowSet? resample, Execution execution) =>
        from coefficients in resample is null
            ? Coefficients.ToArray()
            : Regress(Rows.At(resample.Value), execution).Map(each => each.Regression.Coefficients)
        let curve = new LocalSmoother(
            Partial(Rows.At(resample ?? RowSet.All(Rows.Count)), coefficients, Centre),
            1,
            SmoothingKernel.Gaussian
        )
        select new Surface(
            (points, slope) =>
                slope < Linear ? Array.ConvertAll(points[0], _ => coefficients[slope.Value])
                : slope is not null ? curve.At([points[^1]], 0, 1, [CurveBandwidth], execution)
                :
                [
                    .. curve
                        .At([points[^1]], null, 1, [CurveBandwidth], execution)
                        .Zip(SmoothRows.Combine(points, coefficients), (g, index) => g + (index - Centre)),
                ]
        );

    protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr mean, Expr index) =>
        [
            .. base.Formulas(mean, index),
            (Prediction.Component(Smoothed), mean - (index - Centre)),
            (Prediction.PartialResidual(Smoothed), Outcome - (index - Centre)),
        ];

    /// <summary>Fan and Gijbels' rule from a global quartic, with the curvature over the central 90% of the range.</summary>
    private static double RuleOfThumb(SmoothRows rows, double[] values)
    {
        const double GaussianConstant = 0.776;
        const double Central = 0.9;
        var (low, range) = (rows.X[^1].Min(), rows.X[^1].Max() - rows.X[^1].Min());
        var u = Array.ConvertAll(rows.X[^1], z => (z - low) / range - 0.5);
        if (PolynomialFit.Of(u, rows.Weights, 4) is not { } pilot)
            return range;
        var (coefficients, residuals) = (pilot.Coefficients(values), pilot.Residuals(values));
        var bends = Array.ConvertAll(
            u,
            at => Math.Abs(at) <= Central / 2 ? PolynomialFit.Evaluate(coefficients, at, 2) : 0
        );
        var ratio =
            Central * pilot.Product(residuals, residuals) / (rows.Observations - 5) / pilot.Product(bends, bends);
        return range * (double.IsNaN(ratio) ? 1 : Math.Clamp(GaussianConstant * Math.Pow(ratio, 0.2), 1e-3, 1));
    }

    private Fin<(RowStream Rows, Regression Regression, Matrix Gram)> Regress(SmoothRows rows, Execution execution)
    {
        double[][] residuals =
        [
            .. rows.X[..^1]
                .Append(rows.Y)
                .Select(
                    (values, j) => LinearPart.LessSmooth(rows, rows.X[^1], values, 1, Bandwidths[j], execution)
                ),
        ];
        if (execution.IsCancelled)
            return new Cancelled();
        var stream = LinearPart.Stream(residuals, execution).Weigh(rows.Weights);
        var products = CrossProducts.Of(stream);
        int[] terms = [.. Enumerable.Range(0, Linear)];
        var regression = products.Regress(
            Linear,
            terms,
            j => CrossProducts.CollinearShare * Moments.SumOfSquares(rows.X[j], rows.Weights)
        );
        return terms.Except(regression.Kept).Select(j => $"{Arguments[j]}").FirstOrDefault() is { } name
            ? new InvalidVariable(
                name,
                $"Nothing of '{name}' is left once the smooth in '{Smoothed}' and the earlier terms are removed.",
                "Leave it out, or use a wider bandwidth."
            )
            : (stream, regression, products.Gram);
    }

    private Fin<Solved> Solve(Frame frame, SmoothRows rows) =>
        from fit in Regress(rows, frame.Execution)
        let counting = new Counting(rows.Observations)
        from df in counting.ResidualDf(Linear)
        let regression = fit.Regression
        let bare = new Sandwich(
            regression.Inverse.Times(regression.ResidualSumOfSquares / df),
            regression.Spread(regression.Inverse),
            fit.Rows.TimesProductWith(regression.ResidualWeights)
        )
        {
            UnitFrequencies = frame.Sample.Frequencies,
            LeastSquares = (fit.Rows, regression),
        }
        select new Solved(
            new(
                [.. frame.Design.Columns.Select(column => new Label($"{Outcome}", column.Name))],
                regression.Coefficients,
                Matrix.Identity(Linear),
                Matrix.Identity(Linear),
                () => counting.Correct(bare, Linear)
            )
            {
                Columns = frame.Design.Columns,
            },
            new(
                fit.Gram[Linear, Linear],
                regression.ResidualSumOfSquares,
                rows.Observations,
                df,
                HasConstant: false
            )
        );

    private sealed record Solved(Solution Solution, SumsOfSquares Squares) : ISolved;
}
