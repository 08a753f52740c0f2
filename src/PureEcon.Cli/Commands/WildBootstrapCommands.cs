using PureEcon.Linear;

namespace PureEcon.Cli;

internal sealed class WildBootstrapCommands : Topic
{
    public override Definition[] Commands => [new("boottest", Test)];

    private static Outcome Test(Call call)
    {
        bool IsList(string text) =>
            Text.Words(text) is { Length: not 1 } words
            && words.All(word => call.LastFit.Coefficients[call.Notation.Unabbreviated(word)].IsSucc);
        if (Text.Groups(call.Body) is not [var hypothesis] || IsList(hypothesis))
            throw call.Usage("COEFFICIENT|EQUATION, with one restriction");
        var (usual, options) = (new WildBootstrap(call.Notation.Coefficients(hypothesis)), call.Options);
        options.Allow("nogr:aph");
        var step = usual with
        {
            Replications = options.Integer("r:eps") ?? usual.Replications,
            Seed = options.Integer("seed") ?? call.Session.Seed,
            Multipliers = Text.Choose(
                options.Value("weight:type") ?? "rademacher",
                "weight type",
                ("rad:emacher", WildMultipliers.Rademacher),
                ("mam:men", WildMultipliers.Mammen),
                ("webb", WildMultipliers.Webb)
            ),
            EqualTailed = Text.Choose(
                options.Value("p:type") ?? "symmetric",
                "kind of p-value",
                ("sym:metric", false),
                ("eq:ualtail", true)
            ),
            Interval = !options.Flag("noci"),
            ConfidenceLevel = call.ConfidenceLevel(),
        };
        var result = call.Run(step, call.LastFit);
        return call.Show(
            result,
            [],
            new()
            {
                { "estimate", result.Estimate },
                { "t", result.Statistic },
                { "p", result.PValue },
                { "low", result.Interval.Map(limits => limits.Low) },
                { "high", result.Interval.Map(limits => limits.High) },
                { "reps", result.Replications },
                { "N_clust", result.Clusters },
            }
        );
    }
}
