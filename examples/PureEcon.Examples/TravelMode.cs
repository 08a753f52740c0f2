using LanguageExt;
using PureEcon.Choice;

namespace PureEcon.Examples;

/// <summary>Air, train, bus or car: where travellers go when one of them costs more, under three models of their tastes.</summary>
internal static class TravelMode
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var trips = Dataset
            .Read(Path.Combine(folder, "travelmode.csv"))
            .Transform(new Generate("way", "cond(mode == \"air\", \"sky\", \"ground\")"));
        var sets = new ChoiceSets("individual", "mode");

        return from logit in trips.Fit(
                new ConditionalLogit("choice", "gcost wait", sets) { ChooserRegressors = "income" }
            )
            from nested in trips.Fit(
                new NestedLogit("choice", "gcost wait", sets, [new("way")]) { ChooserRegressors = "income" }
            )
            from mixed in trips.Fit(
                new MixedLogit("choice", "gcost", sets, [new("wait")]) { ChooserRegressors = "income" }
            )
            from elasticities in nested.Postestimate(
                new Margins { Slopes = "gcost", SlopeKind = SlopeKind.Elasticity }
            )
            from shares in mixed.Postestimate(
                new Margins { At = [Scenario.Of("gcost", "gcost", "gcost + 20*(mode == \"car\")")] }
            )
            select new Reportable[] { logit, nested, elasticities, mixed, shares };
    }
}
