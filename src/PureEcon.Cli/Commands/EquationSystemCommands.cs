namespace PureEcon.Cli;

/// <summary>Systems of nonlinear equations.</summary>
internal sealed class EquationSystemCommands : Topic
{
    public override Definition[] Commands => [new("nlsur", Fit)];

    public override Statistics Stored(ModelFit fit) =>
        fit is NonlinearSystemFit system
            ? new()
            {
                { "k_eq", system.Squares.Count },
                from equation in system.Squares.Index()
                from statistic in StoredResults.Of(equation.Item.Squares)
                where statistic.Key is "rmse" or "r2" or "rss" or "mss"
                select KeyValuePair.Create(Invariant($"{statistic.Key}_{equation.Index + 1}"), statistic.Value),
            }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit)
    {
        if (fit.Specification is not NonlinearSystem { Means: var means })
            return null;
        var equation = options.Value("eq:uation") ?? "#1";
        var outcome = equation is not ['#', .. var position]
            ? equation
            : means.ElementAtOrDefault(Text.Integer(position) - 1).Outcome
                ?? throw new Refusal(Invariant($"There is no equation {equation}: the fit has {means.Count}."));
        return options.OneOf(
            Prediction.MeanOf(outcome),
            ("y:hat", Prediction.MeanOf(outcome)),
            ("r:esiduals", Prediction.ResidualOf(outcome))
        );
    }

    private static Outcome Fit(Call call)
    {
        var model = new NonlinearSystem([
            .. Text.Groups(call.Body).Select(text => LikelihoodCommands.MeanEquation(call, text)),
        ])
        {
            Steps = call.Options.OneOf(
                WeightSteps.Two,
                ("fgnls", WeightSteps.Two),
                ("nls", WeightSteps.One),
                ("ifgnls", WeightSteps.Iterated)
            ),
            Constraints = call.Constraints(),
            Optimization = call.Optimization(),
        };
        return LikelihoodCommands.FitLeastSquares(call, model, model.Optimization);
    }
}
