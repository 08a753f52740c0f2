namespace PureEcon.Learning;

/// <summary>The columns of a model with many controls, by their roles.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Endogenous">Regressors of interest that need instruments.</param>
/// <param name="Exogenous">The other regressors of interest.</param>
/// <param name="Forced">The constant and the controls that are always in.</param>
/// <param name="Controls">Those to choose among.</param>
/// <param name="Instruments">The instruments to choose among.</param>
internal sealed record ColumnRoles(
    Candidate Outcome,
    Candidate[] Endogenous,
    Candidate[] Exogenous,
    Candidate[] Forced,
    Candidate[] Controls,
    Candidate[] Instruments
);

/// <summary>The lassos by which each estimator builds its score. They learn on the rows that count, and give values for all.</summary>
internal sealed record ControlLassos(
    ColumnRoles Columns,
    RowLikelihood Family,
    Selector Selector,
    RowShares Rows,
    Execution Execution
)
{
    private double[][] Exogenous => Array.ConvertAll(Columns.Exogenous, column => column.Values);

    /// <summary>Residual on residual (Belloni, Chen, Chernozhukov and Hansen 2012; Chernozhukov, Hansen and Spindler 2015).</summary>
    public Fin<IndexScore> Partialed() =>
        from outcome in OnControls(Columns.Outcome, Rows)
        from endogenous in Columns.Endogenous.Each(Instrumented)
        from _ in CheckInstruments([.. endogenous.SelectMany(each => each.Instruments).Distinct()])
        from exogenous in Columns.Exogenous.Each(column => OnControls(column, Rows))
        from __ in exogenous.Each(CheckVaries)
        select new IndexScore(
            Family,
            Columns.Outcome.Values,
            outcome.Fitted,
            [.. endogenous.Select(each => each.Regressor), .. exogenous.Select(each => each.Residuals)],
            [.. endogenous.Select(each => each.Instrument), .. exogenous.Select(each => each.Residuals)],
            new double[endogenous.Length + exogenous.Length]
        )
        {
            Paths =
            [
                outcome.Path,
                .. endogenous.SelectMany(each => each.Paths),
                .. exogenous.Select(each => each.Path),
            ],
            Fitted = 1,
        };

    /// <summary>
    /// The controls' part of the index is held fixed, and each regressor's weighted residual is its instrument
    /// (Belloni, Chernozhukov and Wei 2016).
    /// </summary>
    public Fin<IndexScore> WithOffset() =>
        from outcome in OutcomeIndex()
        let weighted = ByMeanSlope(outcome.Rule)
        from regressors in Columns.Exogenous.Each(column => OnControls(column, weighted))
        from score in ScoreOf(outcome.Rule, regressors)
        select score with
        {
            Paths = [outcome.Path, .. regressors.Select(each => each.Path)],
            Fitted = 1,
        };

    /// <summary>The plain fit on every control that any lasso selected (Belloni, Chernozhukov and Hansen 2014).</summary>
    public Fin<IndexScore> OnUnion() =>
        from outcome in Family.IsLinear ? OnControls(Columns.Outcome, Rows) : OutcomeIndex()
        let weighted = ByMeanSlope(outcome.Rule)
        from regressors in Columns.Exogenous.Each(column => OnControls(column, weighted))
        let union = Columns
            .Controls.Intersect(regressors.Append(outcome).SelectMany(each => each.Chosen.Selected))
            .ToArray()
        from full in Problem(Columns.Outcome, Family, Rows.OfRows()).Refit([.. Columns.Exogenous, .. union])
        let reweighted = ByMeanSlope(full.Rule)
        from partialed in regressors.Each(each =>
            Problem(each.Chosen.Problem.Outcome, RowLikelihood.Linear, reweighted.OfRows())
                .Refit(union)
                .Map(refit => each with { Rule = refit.Rule })
        )
        from score in ScoreOf(full.Rule, partialed)
        select score with
        {
            Paths = [outcome.Path, .. regressors.Select(each => each.Path)],
            Fitted = Family.IsLinear ? 1 + full.Rule.Coefficients.Skip(1).Count(value => value != 0) : 1,
        };

    private Fin<IndexScore> ScoreOf(LinearRule index, Refitted[] regressors) =>
        regressors
            .Each(CheckVaries)
            .Map(_ => new IndexScore(
                Family,
                Columns.Outcome.Values,
                index.Without(Columns.Exogenous).Index(),
                Exogenous,
                Array.ConvertAll(regressors, each => each.Residuals),
                Array.ConvertAll(Columns.Exogenous, index.CoefficientOf)
            ));

    /// <summary>As in Stata, the lasso penalizes the regressors of interest too, and the refit always has them.</summary>
    private Fin<Refitted> OutcomeIndex() =>
        from chosen in Selector.Choose(
            Problem(Columns.Outcome, Family, Rows) with
            {
                Optional = [.. Columns.Exogenous, .. Columns.Controls],
            }
        )
        from refit in (chosen.Problem with { Rows = Rows.OfRows() }).Refit(Columns.Exogenous.Union(chosen.Selected))
        select new Refitted(chosen, refit.Rule);

    private Fin<(
        double[] Regressor,
        double[] Instrument,
        Candidate[] Instruments,
        PenalizedPath[] Paths
    )> Instrumented(Candidate regressor) =>
        from first in Lasso(
            Problem(regressor, RowLikelihood.Linear, Rows) with
            {
                Forced = [.. Columns.Forced, .. Columns.Exogenous],
                Optional = [.. Columns.Controls, .. Columns.Instruments],
            }
        )
        let instruments = first.Chosen.Selected.Intersect(Columns.Instruments).ToArray()
        from _ in Check.That(instruments.Length > 0, () => TooFewInstruments(regressor, "no instrument"))
        from second in OnControls(
            regressor with
            {
                Column = new($"pred({regressor.Name})", []),
                Values = first.Fitted,
            },
            Rows
        )
        select (
            Differences(regressor.Values, second.Fitted),
            second.Residuals,
            instruments,
            new[] { first.Path, second.Path }
        );

    private Fin<Unit> CheckInstruments(Candidate[] selected) =>
        Check.That(
            selected.Length >= Columns.Endogenous.Length,
            () =>
                TooFewInstruments(Columns.Endogenous[^1], "fewer instruments than there are endogenous regressors")
        );

    private static InsufficientData TooFewInstruments(Candidate regressor, string found) =>
        new(
            $"The first stage of '{regressor.Name}' selected {found}, so the instruments may be weak.",
            "Find stronger instruments, or use a smaller penalty, as cross-validation or the homoskedastic plugin may give."
        );

    private Fin<Unit> CheckVaries(Refitted regressor) =>
        Check.That(
            Sums.Dot(Array.ConvertAll(regressor.Residuals, value => value * value), Rows.Shares)
                > CrossProducts.CollinearShare * regressor.Chosen.Loss.Outcome.Variance,
            () =>
                new InsufficientData(
                    $"The selected controls determine '{regressor.Chosen.Problem.Outcome.Name}', so its effect cannot be told from theirs.",
                    "Leave out the controls that are functions of it."
                )
        );

    private RowShares ByMeanSlope(LinearRule index) =>
        !Family.IsLinear && Family.Means(index.Index()).Slope is var slopes ? Rows.Times(i => slopes[i]) : Rows;

    private LassoProblem Problem(Candidate outcome, RowLikelihood family, RowShares rows) =>
        new(outcome, family, Columns.Forced, Columns.Controls, rows, Execution);

    private Fin<Refitted> OnControls(Candidate column, RowShares rows) =>
        Lasso(Problem(column, RowLikelihood.Linear, rows));

    private Fin<Refitted> Lasso(LassoProblem problem) =>
        from chosen in Execution.IsCancelled ? new Cancelled() : Selector.Choose(problem)
        from refit in (problem with { Rows = problem.Rows.OfRows() }).Refit(chosen.Selected)
        select new Refitted(chosen, refit.Rule);

    private static double[] Differences(double[] left, double[] right) =>
        [.. left.Select((value, i) => value - right[i])];

    /// <summary>A lasso, and the unpenalized fit on what it selected.</summary>
    private sealed record Refitted(Chosen Chosen, LinearRule Rule)
    {
        public PenalizedPath Path => new(Chosen);

        public double[] Fitted => Rule.Index();

        public double[] Residuals => Differences(Chosen.Problem.Outcome.Values, Fitted);
    }
}
