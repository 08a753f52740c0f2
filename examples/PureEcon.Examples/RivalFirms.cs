using LanguageExt;
using PureEcon.Linear;
using PureEcon.Spatial;

namespace PureEcon.Examples;

/// <summary>
/// Does a firm's employment move with that of the other firms in its sector? Neighbours need no map: here they are a peer
/// group. Moran's test looks for the dependence, a lag model estimates it, and the impacts say what spills over.
/// </summary>
internal static class RivalFirms
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var firms = Dataset
            .Read(Path.Combine(folder, "empluk.csv"))
            .Transform(
                new Keep("year == 1980"),
                new Generate("n", "ln(emp)"),
                new Generate("w", "ln(wage)"),
                new Generate("k", "ln(capital)")
            );

        return from rivals in firms.Fit(
                new PeerGroupWeights("firm", "sector") { Normalization = Normalization.Row }
            )
            from moran in firms.Fit(new LinearRegression("n", "w k")).Postestimate(new MoranTest(rivals))
            from fit in firms.Fit(new SpatialRegression("n", "w k") { OutcomeLags = [rivals], Vce = Vce.Robust })
            from impacts in new SpatialImpacts().Run(fit)
            select new Reportable[] { rivals, moran, fit, impacts };
    }
}
