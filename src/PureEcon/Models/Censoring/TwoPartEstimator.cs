using static PureEcon.Expr;

namespace PureEcon.Censoring;

/// <summary>What a two-part fit measures on its positive rows.</summary>
/// <param name="Observations">Their number.</param>
/// <param name="ResidualDf">That number less the second part's coefficients.</param>
/// <param name="Smearing">The mean of the exponentiated residuals.</param>
/// <param name="LogLikelihood">The sum of both parts' own log likelihoods.</param>
internal sealed record PositiveRows(double Observations, double ResidualDf, double Smearing, double LogLikelihood);

/// <summary>
/// The two parts share no parameter, so one likelihood gives each its own estimates, and the scores give their joint variance.
/// </summary>
internal sealed class TwoPartEstimator(TwoPart model, VariableNode outcome, Binder binder)
{
    private Expr IsPositive => outcome > 0;

    private Expr Response => model.Positives.ResponseOf(outcome);

    private bool IsRegression => model.Positives.GeneralizedFamily is null;

    public Fin<TwoPartFit> Fit(Execution execution) =>
        from whole in Bind(execution)
        from positives in PositivesOf(whole.Sample)
        from moments in MomentsOf(positives)
        from system in Screened(whole, positives, moments)
        from df in new Counting(positives.Observations).ResidualDf(system.Indexes[0].Size)
        let family = model.Positives.Family.InUnitsOf(moments)
        from objective in IndexObjective.Of(system, binder, LogDensity(family, system))
        let start = StartOf(system, positives, moments)
        from starts in Starts.Of(system, model.Optimization, [start])
        from solved in IndexSolved.Maximize(objective, [], model.Optimization, starts, hasAncillaries: false)
        from dispersion in DispersionOf(solved, family, df)
        from inference in (solved with { Adjust = sandwich => WithDispersion(sandwich, system, dispersion) }).Infer(
            model,
            start
        )
        from logLikelihood in LogLikelihoodOf(solved)
        from smearing in SmearingOf(solved)
        select new TwoPartFit(inference, solved, model, new(positives.Observations, df, smearing, logLikelihood));

    private Fin<IndexSystem> Bind(Execution execution)
    {
        Equation[] equations =
        [
            new($"{outcome}", model.Regressors),
            new(Hurdle.Index, model.ParticipationRegressors ?? model.Regressors),
            .. model.Positives.Family.Ancillaries.Select(index => new Equation(index.Name, Terms.None)),
        ];
        var density = model.Positives.Family.LogDensity(outcome, new(new SlotNode(0), _ => 0));
        return equations.Skip(1).Any(equation => equation.Name == equations[0].Name)
            ? new InvalidVariable(
                $"{outcome}",
                $"'{outcome}' names two equations of the model.",
                "Rename the outcome."
            )
            : IndexSystem.Build(model, binder, equations, outcome, [density], execution);
    }

    private Fin<Sample> PositivesOf(Sample sample)
    {
        if (binder.Bind([outcome], Arithmetic.Model).Failed(out var bound, out var error))
            return error;
        var values = bound.Evaluate(sample.Rows, sample.Execution)[0];
        if (Array.FindIndex(values, value => value < 0) is >= 0 and var negative)
            return new InvalidVariable(
                $"{outcome}",
                Invariant(
                    $"The outcome '{outcome}' is {values[negative]:G7} in row {sample.Rows[negative] + 1}, and in a two-part model it must be zero or positive."
                ),
                "Give it in levels, or leave such rows out."
            );
        int[] positive = [.. Enumerable.Range(0, values.Length).Where(row => values[row] > 0)];
        return positive.Length == 0 || positive.Length == values.Length
            ? new InsufficientData(
                $"The outcome '{outcome}' is {(positive.Length == 0 ? "zero" : "positive")} in every row, and a two-part model needs both kinds.",
                "Use a sample that has both, or fit a model of one part."
            )
            : sample.OfUnits(positive, sample.Execution);
    }

    /// <summary>The mean and variance of the second part's response, which the family must allow and which must vary.</summary>
    private Fin<OutcomeMoments> MomentsOf(Sample positives) =>
        from survey in OutcomeSurvey
            .Of(model.Positives.Family, outcome, null, positives, binder)
            .BiMap(
                surveyed => surveyed,
                error =>
                    error is InsufficientData
                        ? new InsufficientData(
                            $"The outcome '{outcome}' takes only one positive value.",
                            "Fit a binary model."
                        )
                        : error
            )
        let centred = Response - model.Positives.ResponseOf(survey.Moments.Mean)
        from bound in binder.Bind([Response, centred, centred * centred], Arithmetic.Model)
        let means = bound
            .Stream(positives.Rows, positives.Blocks, positives.Execution)
            .Scale(positives.Weights)
            .Sum()
            .Select(sum => sum / positives.TotalWeight)
            .ToArray()
        select new OutcomeMoments(means[0], means[2] - means[1] * means[1]);

    /// <summary>The second part's regressors are screened for collinearity on the rows that they explain.</summary>
    private Fin<IndexSystem> Screened(IndexSystem whole, Sample positives, OutcomeMoments moments) =>
        from narrowed in (whole with { Indexes = [whole.Indexes[0]] }).Rescreened(positives, binder)
        let second = narrowed.Indexes[0] with
        {
            Frame = whole.Indexes[0].Frame,
        }
        let isInOutcomeUnits = IsRegression || model.Positives.GeneralizedFamily!.Link == Link.Identity
        select whole with
        {
            Indexes = [isInOutcomeUnits ? second.InUnitsOf(moments) : second, .. whole.Indexes[1..]],
        };

    private double[] StartOf(IndexSystem system, Sample positives, OutcomeMoments moments) =>
        system.PointOfConstants(i =>
            i switch
            {
                0 => model.Positives.Family.Start(moments),
                1 => model.Link.Index(positives.Observations / system.Sample.Observations),
                _ => Math.Log(moments.Variance) / 2,
            }
        );

    private static Indexes<Expr> SecondIndexes(IndexSystem system) =>
        new(IndexedFormulas.Placeholder(system, 0), _ => IndexedFormulas.Placeholder(system, 2));

    private Expr FirstPart(IndexSystem system) =>
        model.Link.LogProbability(IsPositive, IndexedFormulas.Placeholder(system, 1));

    private Expr OfPositives(Expr formula) => If(IsPositive, formula, 0);

    private Expr LogDensity(Family family, IndexSystem system) =>
        FirstPart(system) + OfPositives(family.LogDensity(Response, SecondIndexes(system)));

    /// <summary>What takes the second part's conventional variance to that of the regression or the GLM fitted alone.</summary>
    private Fin<double> DispersionOf(IndexSolved solved, Family family, double df) =>
        (IsRegression ? 1 : family.DispersionTerm(outcome, SecondIndexes(solved.System))) is { } term
            ? Totals(solved, OfPositives(term)).Map(sums => sums[0] / df)
            : 1;

    private Sandwich WithDispersion(Sandwich sandwich, IndexSystem system, double dispersion)
    {
        Matrix SecondPartTimes(double factor) =>
            Matrix.Create(
                system.Size,
                system.Size,
                (i, j) =>
                    i != j ? 0
                    : i < system.Indexes[0].Size ? factor
                    : 1
            );
        return sandwich with
        {
            ModelBased = SecondPartTimes(Math.Sqrt(dispersion)).Around(sandwich.ModelBased),
            InverseOuterProduct = () =>
                SecondPartTimes(IsRegression ? 1 : dispersion).Around(sandwich.InverseOuterProduct!()),
        };
    }

    /// <summary>As when a GLM is fitted alone, its dispersion counts as one, except that a Gaussian's is the maximum-likelihood value.</summary>
    private Fin<double> LogLikelihoodOf(IndexSolved solved)
    {
        if (model.Positives.Family is not ExponentialFamily family)
            return solved.Peak.Value;
        var deviance = family.Deviance(outcome, family.Mean(SecondIndexes(solved.System)));
        return from sums in Totals(solved, OfPositives(deviance), IsPositive)
            let isGaussian = family.GetType() == ExponentialFamily.Gaussian.GetType()
            from total in Totals(
                solved,
                LogDensity(family with { Dispersion = isGaussian ? sums[0] / sums[1] : 1 }, solved.System)
            )
            select total[0];
    }

    private Fin<double> SmearingOf(IndexSolved solved) =>
        model.Positives.InLogs
            ? Totals(solved, OfPositives(Exp(Response - SecondIndexes(solved.System).Main)), IsPositive)
                .Map(sums => sums[0] / sums[1])
            : 1;

    private Fin<double[]> Totals(IndexSolved solved, params Expr[] formulas) =>
        IndexedFormulas
            .Bind(binder, formulas)
            .Map(bound =>
                bound
                    .Sum(solved.System, solved.Peak.Point, [.. formulas.Select((_, i) => new Product(i))])
                    .Select(sum => sum[0, 0])
                    .ToArray()
            );
}
