using LanguageExt;
using PureEcon.Treatment;

namespace PureEcon.Examples;

/// <summary>
/// A made-up reform reaches real firms in two waves, and adds 0.1 to their log employment in each year that it lasts.
/// Two-way fixed effects understates that, and Callaway and Sant'Anna's estimator does not.
/// </summary>
internal static class StaggeredReform
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var firms = Dataset
            .Read(Path.Combine(folder, "empluk.csv"))
            .Transform(
                new Generate("years", "cond(mod(firm, 3), max(0, year - 1976 - 2*mod(firm, 3)), 0)"),
                new Generate("reformed", "years > 0"),
                new Generate("n", "ln(emp) + 0.1*years")
            );

        return from twoWay in firms.Fit(new DifferenceInDifferences("n", "reformed", "firm", "year"))
            from cohorts in firms.Fit(new StaggeredEffects("n", "reformed", "firm", "year"))
            select new Reportable[] { twoWay, cohorts, cohorts.ByExposure() };
    }
}
