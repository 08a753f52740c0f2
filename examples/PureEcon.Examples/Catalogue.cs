using LanguageExt;

namespace PureEcon.Examples;

/// <summary>The examples by name. Each takes the folder of the data, and gives its results in the order to read them.</summary>
internal static class Catalogue
{
    public static OrderedDictionary<string, Func<string, Fin<Reportable[]>>> All { get; } =
        new()
        {
            ["labour-demand"] = LabourDemand.Run,
            ["investment"] = Investment.Run,
            ["travel-mode"] = TravelMode.Run,
            ["high-wages"] = HighWages.Run,
            ["paper"] = TableAndFigure.Run,
            ["own-family"] = OwnFamily.Run,
            ["arellano-bond"] = DynamicLabourDemand.Run,
            ["recidivism"] = Recidivism.Run,
            ["hours-of-work"] = HoursOfWork.Run,
            ["kinds-of-worker"] = KindsOfWorker.Run,
            ["aid-after-prison"] = AidAfterPrison.Run,
            ["staggered-reform"] = StaggeredReform.Run,
            ["rival-firms"] = RivalFirms.Run,
            ["wage-curve"] = WageCurve.Run,
            ["missing-schooling"] = MissingSchooling.Run,
            ["prediction"] = PredictionContest.Run,
            ["who-works"] = WhoWorks.Run,
            ["own-sampler"] = OwnSampler.Run,
        };
}
