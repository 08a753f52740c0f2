using LanguageExt;
using PureEcon.Censoring;

namespace PureEcon.Examples;

/// <summary>How do married women's hours of work, which are zero for many, respond to other income and to young children?</summary>
internal static class HoursOfWork
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var women = Dataset
            .Read(Path.Combine(folder, "mroz.csv"))
            .Transform(new Generate("other", "(fincome - wage*hours) / 1000"));
        Terms regressors = "other education c.experience##c.experience age youngkids oldkids";
        var effects = new Margins { Slopes = "other youngkids" };
        var inTwoParts = new TwoPart("hours", regressors)
        {
            Positives = PositivePart.Generalized(ExponentialFamily.Gamma with { Link = Link.Log }),
            Vce = Vce.Robust,
        };

        // The tobit rests on normal errors and on one index for both decisions. The last two models each do without one of these.
        return from tobit in women.Fit(new Tobit("hours", regressors) { Lower = 0 })
            from onHours in tobit.Postestimate(effects with { Prediction = Prediction.CensoredMean(0, null) })
            from normality in tobit.Postestimate(new TobitNormalityTest { Replications = 99, Seed = 1 })
            from median in women.Fit(
                new CensoredQuantileRegression("hours", regressors) { Lower = 0, Vce = Vce.Bootstrap(50) }
            )
            from onHoursInTwoParts in women.Fit(inTwoParts).Postestimate(effects)
            select new Reportable[] { tobit, onHours, normality, median, onHoursInTwoParts };
    }
}
