namespace PureEcon.Durations;

/// <summary>The log partial likelihood as a function of the coefficients.</summary>
internal sealed class CoxObjective : IScoredObjective
{
    private readonly int[] slopes;
    private readonly double[] squares;

    public CoxObjective(CoxProblem problem)
    {
        (Problem, slopes) = (problem, problem.Frame.Slopes);
        var zero = new double[problem.Size];
        (AtZero, squares) = WithDerivatives(zero, problem.At(zero));
        Units =
        [
            .. AtZero.Hessian!.Diagonal().Select(curvature => Math.Sqrt(-curvature / problem.Data.Observed[0])),
        ];
    }

    public CoxProblem Problem { get; }

    /// <summary>It serves as the start, the null model and the screen for collinearity.</summary>
    public Evaluation AtZero { get; }

    public double[] Units { get; }

    public Sample Sample => Problem.Records.Sample;

    /// <summary>The regressors that vary within risk sets in ways that earlier ones do not.</summary>
    public Fin<Triangle> Screen() =>
        Problem
            .Frame.CheckFinite(Matrix.Create(squares.Length, squares.Length, (i, _) => squares[i]))
            .Map(_ =>
                Triangle.OfGram(
                    AtZero.Hessian!.Times(-1),
                    Enumerable.Range(0, Problem.Size),
                    j => CrossProducts.CollinearShare * squares[j + 1]
                )
            );

    public Evaluation Evaluate(double[] point, Order order) =>
        point.All(value => value == 0) ? AtZero
        : Problem.At(point) is var state && (order == Order.Value || !double.IsFinite(state.Value))
            ? new(point, state.Value, new double[point.Length], null)
        : WithDerivatives(point, state).At;

    public (Evaluation At, double[] Squares) WithDerivatives(double[] point, RiskState state)
    {
        var (gradient, information, own) = state.Derivatives();
        return (new(point, state.Value, gradient[1..^1], information.Select(slopes).Times(-1)), own);
    }

    /// <summary>The scores cost a pass over the risk sets, which waits until a variance reads them.</summary>
    public (RowStream Rows, int[] Columns) Scores(double[] point)
    {
        var scores = new Lazy<RowStream>(() => Problem.Scores(Problem.At(point)));
        return (new(Sample.Blocks, Problem.Frame.Width, Sample.Execution, () => scores.Value.Open()), slopes);
    }

    public Matrix OuterProduct(double[] point) => this.OuterProductOfScores(point);
}
