using LanguageExt;
using PureEcon.Panel;

namespace PureEcon.Examples;

/// <summary>How does employment in UK firms respond to wages? Fixed effects, and a test of whether they are needed.</summary>
internal static class LabourDemand
{
    /// <summary>The panel of firms, with employment, wages and capital in logs.</summary>
    public static Fin<Dataset> Firms(string folder) =>
        Dataset
            .Read(Path.Combine(folder, "empluk.csv"))
            .Transform(
                new Generate("n", "ln(emp)"),
                new Generate("w", "ln(wage)"),
                new Generate("k", "ln(capital)"),
                new DeclarePanel("firm", "year")
            );

    public static Fin<Reportable[]> Run(string folder)
    {
        var firms = Firms(folder);
        var demand = new FixedEffects("n", "w L.w k") { Absorb = "year", Vce = Vce.Robust };

        return from variation in firms.Fit(new SummarizePanel("n w k"))
            from within in firms.Fit(demand)
            from longRun in within.Postestimate(new LinearCombination("w + L.w"))
            from fixedEffects in firms.Fit(new FixedEffects("n", "w k"))
            from randomEffects in firms.Fit(new RandomEffects("n", "w k"))
            from hausman in Hausman.Test(fixedEffects, randomEffects, HausmanScale.Efficient)
            select new Reportable[] { variation, within, longRun, hausman };
    }
}
