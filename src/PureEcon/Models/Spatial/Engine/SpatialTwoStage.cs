namespace PureEcon.Spatial;

/// <summary>
/// Generalized spatial two-stage least squares (Arraiz, Drukker, Kelejian and Prucha 2010). As in Stata, the coefficients
/// and all of the variance but the moments' slope are taken at the first estimate of ρ.
/// </summary>
internal sealed class SpatialTwoStage(SpatialDesign design, int power, bool isRobust)
{
    private readonly InstrumentBasis instruments = new();

    public Fin<Solution> Solve()
    {
        var newest = instruments.Extend([
            .. design.Right.Where(column => column.IsExogenous).Select(column => column.Values),
            .. design.ExcludedInstruments,
        ]);
        for (var step = 0; step < power; step++)
            newest = instruments.Extend(Lagged(design.Lags.Outcome, newest));
        return TwoStage(design.Values, design.Outcome)
            .Bind(first => design.Lags.Error.Length == 0 ? Independent(first) : Autoregressive(first));
    }

    private static IEnumerable<double[]> Lagged(SparseMatrix[] matrices, double[][] columns) =>
        matrices.SelectMany(matrix => columns.Select(column => matrix.Times(column)));

    private static double[] Product(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a * b)];

    private static Matrix Cross(double[][] left, double[] variances, double[][] right)
    {
        double[][] weighted = [.. left.Select(column => Product(column, variances))];
        return Matrix.Create(left.Length, right.Length, (i, j) => Sums.Dot(weighted[i], right[j]));
    }

    private static double[] Pooled(double[] errors) =>
        [.. Enumerable.Repeat(Sums.Dot(errors, errors) / errors.Length, errors.Length)];

    private Fin<Stage> TwoStage(double[][] regressors, double[] outcome) =>
        instruments.Influences(regressors) is { } influences
            ? new Stage([.. influences.Select(influence => Sums.Dot(influence, outcome))], influences)
            : new InsufficientData(
                $"The instruments do not identify the coefficients of {Spelling.Quoted(design.Right.Where(column => !column.IsExogenous).Select(column => column.Name))}.",
                "Add an instrument, or a regressor that varies and is not lagged. Maximum likelihood needs none for a lag of the outcome."
            );

    private Fin<Solution> Independent(Stage stage)
    {
        var errors = design.Residuals(stage.Coefficients);
        var sandwich = new Sandwich(
            Cross(stage.Influences, Pooled(errors), stage.Influences),
            Matrix.Identity(design.Count),
            design.Stream(stage.Influences).Scale(errors)
        )
        {
            IsBare = true,
        };
        return design.ToSolution(design.Labels([]), stage.Coefficients, [], sandwich);
    }

    private Fin<Solution> Autoregressive(Stage first)
    {
        instruments.Extend(Lagged(design.Lags.Error, instruments.Columns));
        return from moments in ErrorMoments.Of(design)
            from initial in moments.Minimize(design.Residuals(first.Coefficients), null)
            let filtered = design.Values.Select(column => moments.Filter(column, initial.Rho)).ToArray()
            from second in TwoStage(filtered, moments.Filter(design.Outcome, initial.Rho))
            from solution in Efficient(moments, second, filtered, initial.Rho)
            select solution;
    }

    private Fin<Solution> Efficient(ErrorMoments moments, Stage stage, double[][] filtered, double[] initial)
    {
        var residuals = design.Residuals(stage.Coefficients);
        var errors = moments.Filter(residuals, initial);
        // A moment also moves with the errors through the coefficients, by these weights.
        double[] Linear(SparseMatrix form)
        {
            var (weights, image) = (new double[errors.Length], form.Times(errors));
            foreach (var (j, influence) in stage.Influences.Index())
                Sums.AddScaled(weights, influence, -Sums.Dot(filtered[j], image));
            return weights;
        }
        var (forms, linear) = (moments.Forms, moments.Forms.Select(Linear).ToArray());
        Matrix MomentCovariance(double[] variances) =>
            Cross(linear, variances, linear)
                .Plus(
                    Matrix.Create(
                        forms.Length,
                        forms.Length,
                        (r, s) => SparseAlgebra.InnerProduct(forms[r], forms[s], variances)
                    ),
                    0.5
                );

        var stated = isRobust ? Product(errors, errors) : Pooled(errors);
        var weighting = Triangle.OfGram(MomentCovariance(stated), CrossProducts.CollinearShare);
        var whitener = weighting
            .Whitener()
            .Times(Matrix.Identity(forms.Length).Select(weighting.Kept, [.. Enumerable.Range(0, forms.Length)]));
        if (moments.Minimize(residuals, whitener).Failed(out var final, out var error))
            return error;
        if (
            Triangle.OfPositiveDefinite(final.Slopes.Transpose().Times(final.Slopes)).Case
            is not Triangle information
        )
            return ErrorMoments.NotIdentified;

        var toRho = information.Inverse().Times(final.Slopes.Transpose()).Times(whitener).Times(-1);
        Matrix Covariance(double[] variances)
        {
            var (own, ofRho) = (
                Cross(stage.Influences, variances, stage.Influences),
                toRho.Around(MomentCovariance(variances))
            );
            var (between, k) = (toRho.Times(Cross(linear, variances, stage.Influences)), design.Count);
            return Matrix.Create(
                k + initial.Length,
                k + initial.Length,
                (i, j) =>
                    Math.Max(i, j) < k ? own[i, j]
                    : Math.Min(i, j) >= k ? ofRho[i - k, j - k]
                    : between[Math.Max(i, j) - k, Math.Min(i, j)]
            );
        }
        var covariance = Covariance(stated);
        var sandwich = new Sandwich(
            isRobust ? Covariance(Pooled(errors)) : covariance,
            Matrix.Identity(covariance.Rows),
            RowStream.Of(new(0, covariance.Rows), design.Execution)
        )
        {
            IsBare = true,
            ExpectedMeat = covariance,
        };
        return design.ToSolution(
            design.Labels([]),
            stage.Coefficients,
            [.. final.Rho.Select(rho => (rho, 1.0))],
            sandwich
        );
    }

    private sealed record Stage(double[] Coefficients, double[][] Influences);
}
