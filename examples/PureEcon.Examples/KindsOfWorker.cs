using LanguageExt;
using PureEcon.Mixtures;

namespace PureEcon.Examples;

/// <summary>Do married women who work fall into kinds, whose hours respond differently to other income and to young children?</summary>
internal static class KindsOfWorker
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var women = Dataset
            .Read(Path.Combine(folder, "mroz.csv"))
            .Transform(new Keep("hours > 0"), new Generate("other", "(fincome - wage*hours) / 1000"));
        var hours = new FamilyRegression(new GammaFamily(), "hours", "other education youngkids");
        var kinds = FiniteMixture.Of(2, hours) with { ShareRegressors = "experience", Vce = Vce.Robust };
        var byClass = new Margins
        {
            Slopes = "youngkids",
            Predictions = [Prediction.Mean.InClass(1), Prediction.Mean.InClass(2), Prediction.Mean],
        };

        // The number of classes has no likelihood-ratio test, so information criteria choose it.
        return from ofOne in women.Fit(hours).Postestimate(new InformationCriteria())
            from fit in women.Fit(kinds)
            from ofTwo in fit.Postestimate(new InformationCriteria())
            from shares in fit.Postestimate(new ClassProbabilities())
            from means in fit.Postestimate(new ClassMeans())
            from effects in fit.Postestimate(byClass)
            select new Reportable[] { fit, ofOne, ofTwo, shares, means, effects };
    }
}
