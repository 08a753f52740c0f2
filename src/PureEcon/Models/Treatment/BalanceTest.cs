using PureEcon.Linear;

namespace PureEcon.Treatment;

/// <summary>
/// Tests that weighting by a binary treatment's model balances its regressors (Imai and Ratkovic 2014):
/// <c>tebalance overid</c>. It is the score form of their test, taken at the likelihood's estimates by one regression.
/// </summary>
public sealed record BalanceTest : IStep<AdjustmentFit, TestResult>
{
    private const string Prefix = "__balance";

    /// <inheritdoc/>
    public Fin<TestResult> Run(AdjustmentFit input, Execution? execution = null)
    {
        if (input.Probabilities is not [_, var chance])
            return new NotApplicable(
                "The test of balance needs a model of a treatment with two levels.",
                "Use one of the weighting estimators on two arms."
            );
        var (spread, data) = (Expr.Sqrt(chance * (1 - chance)), input.Sample.Data);
        var slopes = Calculus.Gradient(chance, [.. chance.Leaves().OfType<ParameterNode>().Distinct()]);
        Expr[] conditions = [1, .. input.Balanced.Select(column => column.Formula)];
        Expr[] formulas =
        [
            input.Arms.In(input.Levels[1]) - chance,
            .. slopes.Where(slope => slope != 0),
            .. conditions,
        ];
        string[] names = [.. formulas.Select((_, i) => Invariant($"{Prefix}{i}"))];
        var model = input.Specification;
        // Under the hypothesis the residuals have one variance, which only clusters or sampling weights undo.
        var regression = new LinearRegression(names[0], Terms.Of(names[1..]))
        {
            Constant = false,
            Where = Expr.Variable(Prefix),
            Weights = model.Weights,
            Vce = model.Vce.Variables.ToArray() is [var first, .. var more]
                ? Vce.Cluster(first, more)
                : Vce.Conventional,
        };
        return from bound in new Binder(data).Bind(
                [.. formulas.Select(each => each / spread)],
                Arithmetic.Model,
                withParameters: true
            )
            let values = bound.Evaluate(
                RowSet.All(data.RowCount),
                execution ?? Execution.Default,
                input.Coefficients.ValueOf()
            )
            from extended in names
                .Zip(values, (name, column) => new Column(name, column))
                .Aggregate(
                    data.With(input.InSample(data, Prefix)),
                    (some, column) => some.Bind(sofar => sofar.With(column))
                )
            from fit in regression.Run(extended, execution)
            let added = fit
                .Coefficients.Labels.Index()
                .Where(each => names.TakeLast(conditions.Length).Contains(each.Item.Term))
            from test in fit
                .Coefficients.Select([.. added.Select(each => each.Index)])
                .TestZero("")
                .ToFin(
                    new NotApplicable(
                        "The treatment's model leaves no balance to test: it is saturated, or clusters are too few.",
                        "Look at the standardized differences."
                    )
                )
            select TestResult.ChiSquared(
                "Test that weighting balances the covariates",
                test.Statistic * test.DegreesOfFreedom,
                test.DegreesOfFreedom
            );
    }
}
