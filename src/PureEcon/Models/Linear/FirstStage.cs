namespace PureEcon.Linear;

/// <summary>Measures how much the instruments explain of the endogenous regressors: Stata's <c>estat firststage</c>.</summary>
public sealed record FirstStage : IStep<InstrumentalVariablesFit, FirstStageResult>
{
    /// <inheritdoc/>
    public Fin<FirstStageResult> Run(InstrumentalVariablesFit input, Execution? execution = null)
    {
        if (input.Endogenous.Count == 0)
            return new NotApplicable(
                "The model has no endogenous regressor, and so no first stage.",
                "List one as endogenous."
            );
        return from equation in input.Equation(execution)
            let space = equation.Space
            from projected in space.Regress(space.Explained)
            from regressions in space.Endogenous.Each(column =>
                Summarize(equation, projected, column, input.TestVce)
            )
            let eigenvalue = space.LeastRatio(space.Endogenous)
                * (equation.Observations - space.Count)
                / space.ExcludedCount
            let critical = StockYogo.CriticalValues(space.Endogenous.Length, space.ExcludedCount)
            select new FirstStageResult([.. regressions], eigenvalue, critical)
            {
                Notes = [.. NotesOn(regressions, critical, input.TestVce)],
            };
    }

    private static Fin<FirstStageRegression> Summarize(
        InstrumentedEquation equation,
        Regression projected,
        int column,
        Vce vce
    )
    {
        var (space, weights) = (equation.Space, equation.Space.WeightsOf(column));
        var (added, left) = (
            InstrumentSpace.Squares(space.Relevant, weights),
            InstrumentSpace.Squares(space.Unexplained, weights)
        );
        var squares = new SumsOfSquares(
            equation.Absorbed.TotalSquares[column],
            left,
            equation.Counting.Observations,
            equation.Observations - space.Count,
            space.Frame.HasConstant
        );
        var position = space.IncludedCount + Array.IndexOf(space.Endogenous, column);
        var excluded = InstrumentSpace.RowsOf(space.Whitener, space.IncludedCount..);
        var restricted = space.ResidualOf(column);
        Sums.AddScaled(restricted, excluded.Transpose().Times(space.Relevant.Column(column)), 1);
        return from test in left > CrossProducts.CollinearShare * added
                ? equation.WaldTest(
                    "The excluded instruments explain nothing",
                    vce,
                    excluded,
                    restricted,
                    space.IncludedCount
                )
                : Option<TestResult>.None
            select new FirstStageRegression(
                space.Frame.NameOf(column),
                squares.RSquared,
                squares.AdjustedRSquared,
                added / (added + left),
                space.Ordinary.Inverse[position, position] / projected.Inverse[position, position],
                test
            );
    }

    private static IEnumerable<Note> NotesOn(
        FirstStageRegression[] regressions,
        ValueList<CriticalValue> critical,
        Vce vce
    )
    {
        foreach (var untested in regressions.Where(regression => regression.Test.IsNone))
            yield return new(
                NoteKind.Unavailable,
                untested.Regressor,
                $"'{untested.Regressor}' has no F test: the instruments fit it exactly, or clusters are too few."
            );
        if (critical.Count == 0)
            yield return new(
                NoteKind.Unavailable,
                nameof(FirstStageResult.CriticalValues),
                "Stock and Yogo give no critical values for these numbers of endogenous regressors and instruments."
            );
        if (vce != Vce.Conventional)
            yield return new(
                NoteKind.Caution,
                nameof(FirstStageResult.MinimumEigenvalue),
                "The minimum eigenvalue and its critical values assume independent errors of one variance, which the fit does not."
            );
    }
}

/// <summary>The regression of one endogenous regressor on all the instruments.</summary>
/// <param name="Regressor">The endogenous regressor.</param>
/// <param name="RSquared">The share that is explained.</param>
/// <param name="AdjustedRSquared">The same, adjusted for degrees of freedom.</param>
/// <param name="PartialRSquared">The share that the excluded instruments explain of what the exogenous regressors leave.</param>
/// <param name="SheaRSquared">The partial share that also allows for the other endogenous regressors.</param>
/// <param name="Test">The F test of the excluded instruments, with the fit's kind of variance.</param>
public sealed record FirstStageRegression(
    string Regressor,
    double RSquared,
    double AdjustedRSquared,
    double PartialRSquared,
    double SheaRSquared,
    Option<TestResult> Test
);

/// <summary>The result of <see cref="FirstStage"/>.</summary>
/// <param name="Regressions">One for each endogenous regressor.</param>
/// <param name="MinimumEigenvalue">Cragg and Donald's statistic; with one endogenous regressor, its conventional F.</param>
/// <param name="CriticalValues">Stock and Yogo's critical values for that statistic.</param>
public sealed record FirstStageResult(
    ValueList<FirstStageRegression> Regressions,
    double MinimumEigenvalue,
    ValueList<CriticalValue> CriticalValues
) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Line(FirstStageRegression row) =>
            [
                row.Regressor,
                .. new[] { row.RSquared, row.AdjustedRSquared, row.PartialRSquared, row.SheaRSquared }.Select(
                    share => Cell.Fixed(share, 4)
                ),
                row.Test.Map(test => test.Statistic).IfNone(Missing.Value),
                Cell.Count(row.Test.Map(test => (double)test.DegreesOfFreedom).IfNone(Missing.Value)),
                Cell.Count(row.Test.Bind(test => test.DenominatorDegreesOfFreedom).IfNone(Missing.Value)),
                Cell.Fixed(row.Test.Map(test => test.PValue).IfNone(Missing.Value), 4),
            ];
        return new("First-stage regressions")
        {
            Tables =
            [
                new(
                    ["Regressor", "R-squared", "Adjusted", "Partial", "Shea's", "F", "df1", "df2", "P>F"],
                    [.. Regressions.Select(Line)]
                ),
            ],
            Footer =
            [
                new("Minimum eigenvalue", MinimumEigenvalue),
                .. CriticalValues.GroupBy(value => value.Criterion).Select(CriticalValue.Figure),
            ],
        };
    }
}
