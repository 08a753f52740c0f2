namespace PureEcon.Cli;

/// <summary>A user's own likelihood, and what follows any likelihood.</summary>
internal sealed class LikelihoodCommands : Topic
{
    public override Definition[] Commands =>
        [new("mlexp", Mlexp), new("cons:traint", DefineConstraint, IsUncut: true)];

    public override Statistics Stored(ModelFit fit) =>
        new()
        {
            fit is IndexFit maximized
                ? new Statistics { ["ic"] = maximized.Iterations.Count - 1, ["k"] = fit.Coefficients.Count }
                : [],
            { "r2_p", (fit as LikelihoodFit)?.PseudoRSquared ?? default },
            fit is FamilyFit family
                ? new Statistics
                {
                    { "ll_c", family.SimplerLogLikelihood },
                    StoredResults.Test(family.SimplerTest, "chi2_c", "p_c"),
                }
                : [],
        };

    public override Prediction? PredictionOf(Options options, ModelFit fit)
    {
        if (fit is not IndexFit)
            return null;
        if (options.Value("eq:uation") is { } equation)
        {
            options.Allow("xb");
            return Prediction.Index(equation);
        }
        static double End(string text, double open) => text.Trim() == "." ? open : Text.Number(text);
        return options.Value("p:r")?.Split(',') switch
        {
            null => null,
            [var count] => Prediction.Probability(Text.Number(count)),
            [var low, var high] => Prediction.Probability(
                End(low, double.NegativeInfinity),
                End(high, double.PositiveInfinity)
            ),
            _ => throw new Refusal("Write pr(COUNT) or pr(LOW, HIGH)."),
        };
    }

    private static Outcome Mlexp(Call call)
    {
        var model = new MaximumLikelihood(call.Notation.Expression(call.Body))
        {
            Constraints = call.Constraints(),
            Optimization = call.Optimization(),
        };
        return call.Maximize(model, model.Optimization);
    }

    private static Outcome DefineConstraint(Call call)
    {
        var (number, equation) = Text.FirstWord(
            Text.FirstWord(call.Body) is (var verb, var rest) && Text.Abbreviates(verb, "de:fine")
                ? rest
                : call.Body
        );
        return equation == ""
            ? throw call.Usage("[define] NUMBER EQUATION")
            : call.Change(
                call.Session with
                {
                    Constraints = call.Session.Constraints.SetItem(Text.Integer(number), equation),
                }
            );
    }
}
