using LanguageExt;
using PureEcon.Binary;
using PureEcon.Choice;

namespace PureEcon.Examples;

/// <summary>Whether a firm pays high wages: one logit, with its firm effects ignored, integrated out and conditioned away.</summary>
internal static class HighWages
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var firms = Dataset
            .Read(Path.Combine(folder, "empluk.csv"))
            .Transform(
                new Generate("high", "wage > 24"),
                new Generate("k", "ln(capital)"),
                new Generate("t", "year - 1980"),
                new DeclarePanel("firm", "year")
            );
        var logit = new Logit("high", "k t");

        return from pooled in firms.Fit(logit with { Vce = Vce.Cluster("firm") })
            from random in firms.Fit(
                new RandomIntercept(logit)
                {
                    CorrelatedWith = "k",
                    Quadrature = new() { Points = 40 },
                }
            )
            from check in random.Postestimate(new QuadratureCheck())
            from effects in random.Postestimate(new Margins { Slopes = "k t" })
            from within in firms.Fit(new FixedEffectsLogit("high", "k t"))
            select new Reportable[] { pooled, random, check, effects, within };
    }
}
