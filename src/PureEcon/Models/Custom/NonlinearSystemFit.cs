namespace PureEcon;

/// <summary>A fitted <see cref="NonlinearSystem"/>. An iterated one is an <see cref="ILikelihoodFit"/> of normal errors.</summary>
public record NonlinearSystemFit : IndexFit
{
    private readonly Declarations declared;
    private readonly VariableNode[] outcomes;

    private NonlinearSystemFit(
        Inference inference,
        SystemSolved solved,
        Declarations declared,
        VariableNode[] outcomes
    )
        : base(inference, declared.Equations, solved.Minimum.Peak.Log)
    {
        (this.declared, this.outcomes, ErrorCovariance) = (declared, outcomes, solved.Errors);
        Squares = [.. outcomes.Zip(solved.Squares, (outcome, squares) => ($"{outcome}", squares))];
        Notes = [.. Notes, .. Squares.SelectMany(each => each.Squares.NotesOn(each.Outcome))];
    }

    /// <summary>The residuals' mean products at the estimates.</summary>
    public Matrix ErrorCovariance { get; }

    /// <summary>Each equation's sums of squares. They use up no degrees of freedom, and are centred only given an additive constant.</summary>
    public ValueList<(string Outcome, SumsOfSquares Squares)> Squares { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        Squares.SelectMany(each =>
            new Figure[]
            {
                new(
                    $"{each.Outcome}: {(each.Squares.HasConstant ? "" : "uncentred ")}R-squared",
                    Cell.Fixed(each.Squares.RSquared, 4)
                ),
                new($"{each.Outcome}: root mean squared error", each.Squares.RootMeanSquaredError),
            }
        );

    internal static NonlinearSystemFit Of(
        Inference inference,
        SystemSolved solved,
        Declarations declared,
        VariableNode[] outcomes
    ) =>
        inference.Model is NonlinearSystem { Steps: WeightSteps.Iterated }
            ? new WithLikelihood(inference, solved, declared, outcomes)
            : new NonlinearSystemFit(inference, solved, declared, outcomes);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        outcomes
            .Zip(
                ((NonlinearSystem)Specification).Means,
                (outcome, stated) =>
                {
                    var fitted = declared.Substitute(
                        stated.Mean,
                        position => FullIndex(declared.Equations[position].Name, index)
                    );
                    return new[]
                    {
                        (Prediction.MeanOf(stated.Outcome), fitted),
                        (Prediction.ResidualOf(stated.Outcome), outcome - fitted),
                    };
                }
            )
            .SelectMany(pair => pair);

    private sealed record WithLikelihood : NonlinearSystemFit, ILikelihoodFit
    {
        public WithLikelihood(
            Inference inference,
            SystemSolved solved,
            Declarations declared,
            VariableNode[] outcomes
        )
            : base(inference, solved, declared, outcomes)
        {
            // The determinant is the product of the variances of each error given the earlier ones.
            var (triangle, count) = (Triangle.OfGram(solved.Errors, 0), solved.Squares[0].Observations);
            LogLikelihood = Enumerable
                .Range(0, triangle.Rank)
                .Sum(i => SumsOfSquares.NormalLogLikelihood(count * triangle.Pivot(i), count));
            ParameterCount = solved.Minimum.Peak.Free;
        }

        public double LogLikelihood { get; }

        public Option<double> NullLogLikelihood => default;

        public int ParameterCount { get; }

        private protected override IEnumerable<Figure> FitFigures =>
            [new("Log likelihood", Cell.Fixed(LogLikelihood, 4)), .. base.FitFigures];
    }
}
