namespace PureEcon;

/// <summary>How a linear model counts its degrees of freedom.</summary>
/// <param name="Observations">N.</param>
/// <param name="Absorbed">Parameters removed by the transformation, beyond the kept regressors.</param>
/// <param name="AbsorbedUnderClusters">Those of them that the robust small-sample factor counts.</param>
/// <param name="LargeSample">Tests are z and chi-squared.</param>
internal sealed record Counting(
    double Observations,
    int Absorbed = 0,
    int AbsorbedUnderClusters = 0,
    bool LargeSample = false
)
{
    /// <summary>The degrees of freedom that so many regressors leave; an error if there are none.</summary>
    public Fin<double> ResidualDf(int regressors) =>
        Observations > regressors + Absorbed
            ? Observations - (regressors + Absorbed)
            : new InsufficientData(
                Invariant(
                    $"There are {Observations:G7} observations for {regressors + Absorbed} parameters, which leaves nothing to estimate the variance from."
                ),
                "Use more observations or fewer regressors."
            );

    /// <summary>Gives a bare sandwich the small-sample factors and the degrees of freedom of least squares.</summary>
    public Sandwich Correct(Sandwich bare, int regressors)
    {
        double Factor(int absorbed) => (Observations - 1) / (Observations - regressors - absorbed);
        return bare with
        {
            IsBare = false,
            ResidualDf = LargeSample ? double.PositiveInfinity : Observations - (regressors + Absorbed),
            SmallSampleFactor = Factor(AbsorbedUnderClusters),
            WithinPanels = bare.WithinPanels is var (scores, _) ? (scores, Factor(Absorbed)) : null,
        };
    }
}

/// <summary>A solved least-squares problem.</summary>
internal sealed class LinearSolution(LeastSquares problem, Regression regression)
{
    public LeastSquares Problem => problem;

    public Regression Regression => regression;

    public double ResidualSumOfSquares => regression.ResidualSumOfSquares;

    /// <summary>The outcome's sum of squares, about its mean if the model has a constant.</summary>
    public double TotalSumOfSquares =>
        (Frame.HasConstant ? problem.Products.Centered() : problem.Products.Gram)[
            Frame.OutcomeColumn,
            Frame.OutcomeColumn
        ];

    public int SlopeCount => regression.Kept.Count(column => column > 0);

    /// <summary>Weights on a frame's row whose product with it is the slopes' part of the fit.</summary>
    public double[] SlopeWeights => [0, .. regression.FittedWeights.Skip(1)];

    /// <summary>Each unit's sum of regressors times residuals.</summary>
    public RowStream Scores => problem.Scores(regression.ResidualWeights);

    /// <summary>The coefficients as they are reported: slopes, and then the constant at the data's own zero.</summary>
    public double[] Values => Reported(regression.Coefficients, Frame.OutcomeColumn);

    /// <summary>Maps the coefficients of the kept columns to <see cref="Values"/>.</summary>
    public Matrix Basis => field ??= Recentering(ReportedColumns, regression.Kept, direction: -1);

    private Matrix InverseBasis => Recentering(regression.Kept, ReportedColumns, direction: 1);

    private Frame Frame => problem.Frame;

    private int[] ReportedColumns => field ??= [.. regression.Kept.Order().OrderBy(column => column == 0)];

    /// <summary>The solution with the variances of least squares.</summary>
    public Solution ToSolution(Func<Counting> counting) => ToSolution(() => Sandwich(counting()));

    /// <summary>The same after any factors were absorbed, which leverage corrections must know of.</summary>
    public Solution ToSolution(Func<Counting> counting, Absorption? absorption) =>
        ToSolution(() =>
            Sandwich(counting())
                .Map(parts =>
                    parts with
                    {
                        LeastSquares = (problem.Rows, regression),
                        Absorbed = absorption?.Groupings ?? [],
                    }
                )
        );

    /// <summary>The solution with variances of the caller's making.</summary>
    public Solution ToSolution(Func<Fin<Sandwich>> sandwich)
    {
        var columns = ReportedColumns
            .Select(column => column == 0 ? new(Label.Constant, []) : Frame.Design.Columns[column - 1])
            .ToValueList();
        return new(
            [.. columns.Select(column => new Label(column.Equation ?? $"{Frame.Outcome}", column.Name))],
            Values,
            Basis,
            InverseBasis,
            sandwich
        )
        {
            Columns = columns,
            Omitted = [.. Frame.Slopes.Except(regression.Kept).Select(Omit)],
        };
    }

    public Fin<Sandwich> Sandwich(Counting counting) =>
        from df in counting.ResidualDf(regression.Rank)
        let bare = problem.BareSandwich(
            regression.Inverse.Times(ResidualSumOfSquares / df),
            regression.Spread(regression.Inverse),
            regression.ResidualWeights
        )
        select counting.Correct(bare, regression.Rank) with
        {
            LeastSquares = counting.AbsorbedUnderClusters == 0 ? (problem.Rows, regression) : null,
        };

    /// <summary>Reorders coefficients, and moves the constant by the slopes times the origins.</summary>
    private Matrix Recentering(IReadOnlyList<int> to, IReadOnlyList<int> from, int direction)
    {
        double Entry(int i, int j) =>
            to[i] == from[j] ? 1
            : to[i] == 0 ? direction * problem.Origins[from[j]]
            : 0;
        return Matrix.Create(to.Count, from.Count, Entry);
    }

    /// <summary>Moves the coefficients of a regression of some column from the origins to the data's own zero.</summary>
    private double[] Reported(double[] coefficients, int column)
    {
        var values = Basis.Times(coefficients);
        if (ReportedColumns[^1] == 0)
            values[^1] += problem.Origins[column];
        return values;
    }

    private Omission Omit(int column)
    {
        const double Negligible = 1e-6;
        var gram = problem.Products.Gram;
        var size = Math.Sqrt(Math.Max(gram[column, column], problem.OriginalSquares?[column] ?? 0));
        // Rounding error in the alias would make every margin look as if it depended on the omitted term.
        double[] weights =
        [
            .. regression
                .CoefficientsOf(column)
                .Zip(
                    regression.Kept,
                    (weight, k) => Math.Abs(weight) * Math.Sqrt(gram[k, k]) > Negligible * size ? weight : 0
                ),
        ];
        var alias = Reported(weights, column);
        if (ReportedColumns[^1] == 0 && Math.Abs(alias[^1]) <= Negligible * size / Math.Sqrt(gram[0, 0]))
            alias[^1] = 0;
        var reason =
            size == 0 && problem.Origins[column] == 0 ? problem.ZeroBecause
            : weights.Where((_, i) => regression.Kept[i] > 0).All(weight => weight == 0)
                ? (size == 0 ? "it does not vary" : problem.RemovedBecause)
            : "it is collinear with earlier terms";
        return new(Frame.Design.Columns[column - 1], alias, reason);
    }
}
