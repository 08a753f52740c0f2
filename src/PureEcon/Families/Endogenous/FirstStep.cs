namespace PureEcon;

/// <summary>The first stages by least squares, and second steps that take their residuals as given.</summary>
/// <param name="Equations">The model's equations.</param>
/// <param name="System">Starts with <see cref="EndogenousEquations.Common"/>, and may have been resampled.</param>
/// <param name="Binder">Holds the dataset.</param>
/// <param name="Coefficients">The working parameters of all first stages.</param>
/// <param name="Residuals">Their residuals, as formulas of the data.</param>
/// <param name="Covariance">The residuals' mean products.</param>
internal sealed record FirstStep(
    EndogenousEquations Equations,
    IndexSystem System,
    Binder Binder,
    double[] Coefficients,
    Expr[] Residuals,
    Matrix Covariance
)
{
    public static Fin<FirstStep> Of(EndogenousEquations equations, IndexSystem system, Binder binder)
    {
        var (main, sample, endogenous) = (system.Indexes[0], system.Sample, equations.Endogenous);
        var stages = system.Indexes[1..(1 + equations.Count)];
        return from fits in stages
                .Index()
                .Each(each => LeastSquares(each.Item, endogenous[each.Index], sample, binder))
            let residuals = stages.Select((stage, j) => endogenous[j] - Fitted(stage, fits[j])).ToArray()
            from gram in CrossProductsOf(main, residuals, sample, binder)
            from _ in CheckIdentified(equations, main, gram)
            select new FirstStep(
                equations,
                system,
                binder,
                [.. fits.SelectMany(fit => fit)],
                residuals,
                gram.Select([.. Enumerable.Range(main.Size, equations.Count)]).Times(1 / sample.TotalWeight)
            );
    }

    /// <summary>The outcome's likelihood on an index and the residuals. Their coefficients follow the index's, and then any scale.</summary>
    public Fin<IndexSolved> SecondStep(LinearIndex index, Optimization options)
    {
        var count = Equations.Count;
        var controlled = System with { Indexes = [index, .. System.Indexes[(1 + count)..Equations.Common.Length]] };
        Expr At(int position) => IndexedFormulas.Placeholder(controlled, position);
        var term = Equations.LogDensity(
            At(0) + Expr.Sum(Residuals.Select((residual, j) => At(1 + j) * residual)),
            Equations.HasScale ? At(1 + count) : 0
        );
        return from objective in IndexObjective.Of(controlled, Binder, term)
            from start in StartOf(controlled)
            from solved in IndexSolved.Maximize(objective, [], options, [start], hasAncillaries: false)
            select solved;
    }

    /// <summary>A second step's working parameters, by role.</summary>
    public SecondStepPoint Split(double[] point)
    {
        var end = point.Length - Equations.ConditionalScale.Length;
        return new(point[..(end - Equations.Count)], point[(end - Equations.Count)..end], point[end..]);
    }

    /// <summary>The standard deviation of the outcome's error.</summary>
    public double ScaleAt(SecondStepPoint point) =>
        Math.Sqrt(point.ConditionalVariance + Covariance.Between(point.Controls, point.Controls));

    /// <summary>An outcome with a scale of its own starts at its mean and its variance.</summary>
    private Fin<double[]> StartOf(IndexSystem controlled) =>
        !Equations.HasScale
            ? new double[controlled.Size]
            : from survey in Equations.Survey(System.Sample, Binder)
            select controlled.PointOfConstants(i =>
                i == 0 ? survey.Moments.Mean - survey.MeanOffset
                : i > Equations.Count ? Math.Log(survey.Moments.Variance) / 2
                : 0
            );

    private static Fin<double[]> LeastSquares(LinearIndex stage, Expr regressor, Sample sample, Binder binder) =>
        from coefficients in (stage with { Frame = stage.Frame with { Sample = sample } }).LeastSquaresOf(
            regressor - (stage.Equation.Offset ?? 0),
            binder
        )
        from _ in Check.That(
            coefficients.Length == stage.Size,
            () =>
                new InsufficientData(
                    $"The instruments of '{regressor}' are collinear in a resample.",
                    "Merge or drop rare levels."
                )
        )
        select coefficients;

    /// <summary>An index with its offset at some working parameters, as a formula of the data.</summary>
    public static Expr Fitted(LinearIndex stage, double[] working) =>
        Expr.Sum(
            stage.Shape.Basis.Times(working).Zip(stage.Shape.Columns, (value, column) => value * column.Formula)
        ) + (stage.Equation.Offset ?? 0);

    /// <summary>The cross-products of the outcome's regressors, from their origins, and then the residuals.</summary>
    private static Fin<Matrix> CrossProductsOf(LinearIndex main, Expr[] residuals, Sample sample, Binder binder)
    {
        // The constant is reported last, and is the first working column.
        var regressors = main
            .Shape.Columns.OrderBy(column => column.Atoms.Count > 0)
            .Select(column => column.Formula);
        double[] origins = [.. main.Origins, .. new double[residuals.Length]];
        return binder
            .Bind([.. regressors, .. residuals], Arithmetic.Model)
            .Map(columns => columns.Stream(sample.Rows, sample.Blocks, sample.Execution, origins))
            .Map(rows => rows.Weigh(sample.Weights).Gram());
    }

    /// <summary>The rank condition: no residual is spanned by the regressors and the other residuals.</summary>
    private static Fin<Unit> CheckIdentified(EndogenousEquations equations, LinearIndex main, Matrix gram)
    {
        var names = equations.Stages.Select(stage => stage.Name).ToArray();
        if (main.Shape.Omitted.FirstOrDefault(each => names.Contains(each.Column.Name)) is { } omission)
            return new InvalidVariable(
                omission.Column.Name,
                $"The endogenous regressor '{omission.Column.Name}' has no coefficient, because {omission.Reason}.",
                "Leave it out."
            );
        // A residual is judged against its regressor, since that of an exact fit is all rounding.
        int Yardstick(int column) => column < main.Size ? column : equations.PositionOf(column - main.Size);
        var triangle = Triangle.OfGram(
            gram,
            Enumerable.Range(0, gram.Rows),
            column =>
                column < main.Size ? 0 : CrossProducts.CollinearShare * gram[Yardstick(column), Yardstick(column)]
        );
        return names.Where((_, j) => !triangle.Kept.Contains(main.Size + j)).FirstOrDefault() is { } name
            ? new InsufficientData(
                $"The model is underidentified: '{name}' has no excluded instrument of its own, or its first stage fits exactly.",
                "Give as many independent instruments as there are endogenous regressors."
            )
            : Check.Passed;
    }
}

/// <summary>The coefficients of a second step's index and of the residuals, and its log deviation if it has one.</summary>
internal sealed record SecondStepPoint(double[] Slopes, double[] Controls, double[] LogDeviation)
{
    /// <summary>The variance of the outcome's error given the first stages.</summary>
    public double ConditionalVariance => LogDeviation is [var log] ? Math.Exp(2 * log) : 1;
}
