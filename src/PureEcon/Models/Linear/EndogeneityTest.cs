namespace PureEcon.Linear;

/// <summary>
/// Tests that the endogenous regressors are in fact exogenous: Stata's <c>estat endogenous</c>. It gives Durbin's
/// and the Wu-Hausman test after conventional 2SLS, the score and regression tests after 2SLS with any other
/// variance, and the difference in Hansen's J after GMM.
/// </summary>
public sealed record EndogeneityTest : IStep<InstrumentalVariablesFit, ExogeneityTests>
{
    /// <summary>The endogenous regressors to test, while the others stay endogenous; by default all.</summary>
    public Terms Regressors { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<ExogeneityTests> Run(InstrumentalVariablesFit input, Execution? execution = null)
    {
        if (input.Kappa.IsSome)
            return new NotApplicable("There is no test of endogeneity after LIML.", "Test after 2SLS or GMM.");
        return from equation in input.Equation(execution)
            let space = equation.Space
            from tested in Tested(space)
            from wider in InstrumentSpace.Of(space.Problem, [.. space.Endogenous.Except(tested)])
            from _ in Check.That(
                wider.Count > space.Count,
                () =>
                    new NotApplicable(
                        "There is no endogeneity to test: the model has no endogenous regressor, or the instruments fit it exactly.",
                        "Test a regressor that the instruments leave some variation in."
                    )
            )
            from efficient in InstrumentedSolution.TwoStage(wider)
            from __ in ExogeneityTests.CheckResiduals(efficient)
            from tests in input.Model.Method is InstrumentMethod.Weighted gmm
                ? DifferenceInJ(space, efficient, gmm.Weighting(equation.Counting))
            : input.TestVce == Vce.Conventional ? DurbinWuHausman(equation, efficient)
            : ControlFunction(equation, efficient, input.TestVce)
            let names = Spelling.Quoted(tested.Select(space.Frame.NameOf))
            select new ExogeneityTests($"{names} can be taken as exogenous", tests.Main, tests.SmallSample);
    }

    private Fin<int[]> Tested(InstrumentSpace space)
    {
        int[] ColumnsOf(Term term) =>
            [.. space.Endogenous.Where(column => space.Frame.Design.Columns[column - 1].BelongsTo(term))];
        return from terms in Design.Expand(Regressors, space.Frame.Sample.Data)
            from columns in terms.Each<Term, int[]>(term =>
                ColumnsOf(term) is { Length: > 0 } found
                    ? found
                    : new InvalidVariable(
                        $"{term}",
                        $"'{term}' is not an endogenous regressor of the fit.",
                        "Write the terms as the model has them."
                    )
            )
            select terms.Length == 0 ? space.Endogenous : [.. columns.SelectMany(each => each).Distinct()];
    }

    private static Fin<Pair> DurbinWuHausman(InstrumentedEquation equation, InstrumentedSolution efficient) =>
        from consistent in InstrumentedSolution.TwoStage(equation.Space)
        let count = efficient.Space.Count - equation.Space.Count
        from df in equation.Counting.ResidualDf(efficient.Mixed.Rank + count)
        let gain = Math.Max(0, efficient.ExplainedSumOfSquares - consistent.ExplainedSumOfSquares)
        let squares = efficient.ResidualSumOfSquares
        select new Pair(
            TestResult.ChiSquared("Durbin", gain / (squares / equation.Observations), count),
            TestResult.F("Wu-Hausman", gain / count / ((squares - gain) / df), count, df)
        );

    /// <summary>Both criteria are weighted by the same residuals, which keeps their difference from being negative.</summary>
    private static Fin<Pair> DifferenceInJ(
        InstrumentSpace space,
        InstrumentedSolution efficient,
        MomentWeighting weighting
    ) =>
        from wider in weighting.Step(efficient.Space, efficient)
        from original in weighting.Step(space, efficient)
        let statistic = Math.Max(0, wider.Criterion - original.Criterion)
        select new Pair(
            TestResult.ChiSquared("Difference in J", statistic, efficient.Space.Count - space.Count),
            default
        );

    /// <summary>Tests whether the first-stage residuals add anything to least squares.</summary>
    private static Fin<Pair> ControlFunction(InstrumentedEquation equation, InstrumentedSolution efficient, Vce vce)
    {
        if (efficient.Space.Endogenous.Length > 0)
            return new NotApplicable(
                "The robust tests after 2SLS are of all endogenous regressors together.",
                "Test all of them, or test some after GMM."
            );
        var (controls, ordinary) = (Controls(equation.Space), equation.Space.Ordinary);
        return from score in equation.ScoreTest("Score", vce, controls, ordinary.ResidualWeights)
            from wald in equation.WaldTest("Regression", vce, controls, ordinary.ResidualWeights, ordinary.Rank)
            from main in score.ToFin(
                new InsufficientData(
                    $"Clusters or periods are too few to test {Spelling.Count(controls.Rows, "regressor")}.",
                    "Cluster at a finer level."
                )
            )
            select new Pair(main, wald);
    }

    /// <summary>Maps a row to the first-stage residuals, made orthogonal to the regressors and to one another.</summary>
    private static Matrix Controls(InstrumentSpace space)
    {
        var (ordinary, gram) = (space.Ordinary, CrossProducts.Of(space.Root).Gram);
        int[] unexplained =
        [
            .. Triangle
                .OfGram(
                    CrossProducts.Of(space.Unexplained).Gram,
                    space.Endogenous,
                    column => CrossProducts.CollinearShare * gram[column, column]
                )
                .Kept,
        ];
        var residuals = Matrix.OfRows([.. unexplained.Select(space.ResidualOf)], gram.Columns);
        var whitener = ordinary.Spread(ordinary.Triangle.Whitener());
        var partialled = residuals.Plus(residuals.Times(gram).Times(whitener.Transpose()).Times(whitener), -1);
        var coordinates = space.Root.Times(partialled.Transpose());
        var triangle = Triangle.OfGram(CrossProducts.Of(coordinates).Gram, Estimates.RankShare);
        return triangle.Whitener().Times(partialled.Select(triangle.Kept, [.. Enumerable.Range(0, gram.Columns)]));
    }

    private sealed record Pair(TestResult Main, Option<TestResult> SmallSample);
}
