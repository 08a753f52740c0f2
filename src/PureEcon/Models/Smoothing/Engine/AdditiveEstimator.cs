namespace PureEcon.Smoothing;

/// <summary>A column of an additive model, and the regressor whose component it is part of.</summary>
internal sealed record AdditiveColumn(string Owner, Expr Formula);

/// <summary>
/// Solves <see cref="AdditiveRegression"/> as one penalized regression, whose solution is the point to which backfitting
/// converges. Its columns are the centred regressors, the constant, and then each curve's nonlinear part.
/// </summary>
internal sealed class AdditiveEstimator(
    Frame plain,
    AdditiveColumn[] columns,
    SplineCurve[] curves,
    Evaluator bound,
    double origin
)
{
    private const int MostDegreesOfFreedom = 50;

    private readonly int linear = plain.Design.Columns.Count + 1;

    private Matrix Penalty =>
        field ??= Matrix.BlockDiagonal([Matrix.Zero(linear, linear), .. curves.Select(curve => curve.Penalty)]);

    private double Parameters => linear + curves.Sum(curve => curve.DegreesOfFreedom - 1);

    public static Fin<AdditiveRegressionFit> Run(AdditiveRegression model, Frame frame)
    {
        var (regressors, binder) = (frame.Design.Columns, new Binder(frame.Sample.Data));
        return from _ in Validate(model, frame.Design)
            from rows in SmoothRows.Of(
                frame.Sample,
                [.. regressors.Select(column => column.Formula)],
                frame.Outcome
            )
            from __ in LinearPart.CheckIndependent(frame)
            let centred = regressors
                .Select(
                    (column, j) =>
                        new AdditiveColumn(column.Name, column.Formula - Moments.Mean(rows.X[j], rows.Weights))
                )
                .ToArray()
            from found in regressors
                .Index()
                .Each(each =>
                    CurveOf(model, each.Item, centred[each.Index].Formula, rows.X[each.Index], binder, frame.Sample)
                )
            let curves = found.SelectMany(some => some).ToArray()
            let columns = centred
                .Append(new AdditiveColumn(Label.Constant, 1))
                .Concat(
                    curves.SelectMany(curve =>
                        curve.Columns.Select(formula => new AdditiveColumn(curve.Regressor, formula))
                    )
                )
                .ToArray()
            let origin = Moments.Mean(rows.Y, rows.Weights)
            from bound in binder.Bind(
                [.. columns.Select(column => column.Formula), frame.Outcome - origin],
                Arithmetic.Model
            )
            from fit in new AdditiveEstimator(frame, columns, curves, bound, origin).Fit(model)
            select fit;
    }

    private static Fin<Unit> Validate(AdditiveRegression model, Design design) =>
        from _ in model
            .DegreesOfFreedomOf.Select(each => each.DegreesOfFreedom)
            .Append(model.DegreesOfFreedom)
            .Each(df =>
                Check.That(
                    df is >= 1 and <= MostDegreesOfFreedom,
                    () =>
                        new InvalidOption(
                            nameof(model.DegreesOfFreedom),
                            Invariant($"A curve cannot have {df} degrees of freedom."),
                            Invariant($"Give from 1 to {MostDegreesOfFreedom}.")
                        )
                )
            )
        from __ in model
            .DegreesOfFreedomOf.GroupBy(each => each.Regressor)
            .Each(named =>
                Check.That(
                    named.Count() == 1
                        && design.Columns.Any(column => column.Name == named.Key && column.Atoms is [VariableNode]),
                    () =>
                        new InvalidVariable(
                            named.Key,
                            $"'{named.Key}' is given degrees of freedom twice, or is not a continuous regressor.",
                            "Give them once, to a continuous regressor."
                        )
                )
            )
        select Unit.Default;

    private static Fin<SplineCurve[]> CurveOf(
        AdditiveRegression model,
        DesignColumn column,
        Expr centred,
        double[] values,
        Binder binder,
        Sample sample
    )
    {
        var distinct = Patterns.Of([values]).Columns[0];
        var df = model
            .DegreesOfFreedomOf.Where(each => each.Regressor == column.Name)
            .Select(each => each.DegreesOfFreedom)
            .FirstOrDefault(column.Atoms is [VariableNode] && distinct.Length > 2 ? model.DegreesOfFreedom : 1);
        return df == 1 ? Array.Empty<SplineCurve>()
            : df >= distinct.Length - 1
                ? new InvalidVariable(
                    column.Name,
                    Invariant(
                        $"'{column.Name}' has {distinct.Length} distinct values, too few for {df} degrees of freedom."
                    ),
                    "Give it fewer, or enter it as a factor."
                )
            : SplineCurve.Of(column, centred, distinct, df, binder, sample).Map(curve => new[] { curve });
    }

    private Fin<AdditiveRegressionFit> Fit(AdditiveRegression model) =>
        from _ in new Counting(plain.Sample.Observations).ResidualDf((int)Math.Ceiling(Parameters))
        from fit in Inference.Run(model, plain, frame => Solve(frame.Sample))
        let solved = fit.Solved
        let squares = new SumsOfSquares(
            solved.Gram[columns.Length, columns.Length],
            solved.Deviance,
            plain.Sample.Observations,
            plain.Sample.Observations - Parameters,
            true
        )
        from tests in curves.Each(curve => Test(curve, solved, squares))
        select new AdditiveRegressionFit(
            fit.Inference with
            {
                Solution = solved.Solution with { Notes = [.. squares.NotesOn($"{plain.Outcome}")] },
            },
            columns,
            squares,
            new(tests)
        );

    private Fin<Solved> Solve(Sample sample)
    {
        var rows = bound.Stream(sample.Rows, sample.Blocks, sample.Execution).Weigh(sample.Weights);
        var (gram, all) = (rows.Gram(), Enumerable.Range(0, columns.Length).ToArray());
        if (Penalized(gram, all).Failed(out var fit, out var error))
            return error;
        var (n, deviance, identity) = (
            sample.Observations,
            Deviance(rows, fit.Residual),
            Matrix.Identity(all.Length)
        );
        Fin<Sandwich> Sandwich()
        {
            // By convention the linear parts have the variance of a regression on them alone.
            var inverse = fit.Triangle.Inverse();
            var lines = Triangle.OfGram(gram.Select(all[..linear]), 0).Inverse();
            var conventional = Matrix.BlockDiagonal([
                lines,
                inverse.Around(gram.Select(all)).Select(all[linear..]),
            ]);
            var bread = Matrix.Create(all.Length, all.Length + 1, (i, j) => j < all.Length ? inverse[i, j] : 0);
            return new Sandwich(
                conventional.Times(deviance / (n - Parameters)),
                bread,
                rows.TimesProductWith(fit.Residual)
            )
            {
                SmallSampleFactor = (n - 1) / (n - Parameters),
                UnitFrequencies = sample.Frequencies,
            };
        }
        var solution = new Solution(
            [
                .. all.Select(j =>
                    j < linear ? new Label($"{plain.Outcome}", columns[j].Owner) : BasisFit.BasisLabel(j - linear)
                ),
            ],
            [.. all.Select(j => (j == linear - 1 ? origin : 0) - fit.Residual[j])],
            identity,
            identity,
            Sandwich
        )
        {
            Columns = [.. plain.Design.Columns, new(Label.Constant, [])],
        };
        return new Solved(solution, rows, gram, deviance);
    }

    /// <summary>The penalized regression on some of the columns, as the weights whose product with a row is its residual.</summary>
    private Fin<(Triangle Triangle, double[] Residual)> Penalized(Matrix gram, int[] among)
    {
        const double Rounding = 1e-14;
        var triangle = Triangle.OfGram(gram.Select(among).Plus(Penalty.Select(among)), Rounding);
        if (triangle.Rank < among.Length)
        {
            var name = columns[among.Where((_, k) => !triangle.Kept.Contains(k)).First()].Owner;
            return new InvalidVariable(
                name,
                $"The component of '{name}' cannot be told from the others in these rows.",
                "Leave it out, transform it, or give it fewer degrees of freedom."
            );
        }
        var coefficients = triangle.Solve(
            triangle.SolveTransposed([.. among.Select(j => gram[j, columns.Length])])
        );
        var residual = new double[columns.Length + 1];
        residual[^1] = 1;
        foreach (var (k, j) in among.Index())
            residual[j] = -coefficients[k];
        return (triangle, residual);
    }

    private static double Deviance(RowStream rows, double[] residual) =>
        rows.Times(residual).Sum(error => error * error);

    private Fin<AdditiveCurve> Test(SplineCurve curve, Solved solved, SumsOfSquares squares) =>
        from straight in Penalized(
            solved.Gram,
            [.. Enumerable.Range(0, columns.Length).Where(j => j < linear || columns[j].Owner != curve.Regressor)]
        )
        let gain = Math.Max(0, Deviance(solved.Rows, straight.Residual) - solved.Deviance)
            / Math.Pow(squares.RootMeanSquaredError, 2)
        select new AdditiveCurve(
            curve.Regressor,
            curve.DegreesOfFreedom,
            gain,
            double.IsFinite(gain)
                ? MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(
                    (curve.DegreesOfFreedom - 1) / 2,
                    gain / 2
                )
                : Missing.Value
        );

    private sealed record Solved(Solution Solution, RowStream Rows, Matrix Gram, double Deviance) : ISolved;
}
