using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>The predictions that selection adds to those of an outcome.</summary>
internal static class SelectionPredictions
{
    public static IEnumerable<(Prediction Kind, Expr Formula)> OfSelection(Link link, Expr index)
    {
        yield return (Prediction.SelectionIndex, index);
        yield return (Prediction.SelectionProbability, link.Mean(index));
        if (link == Link.Probit)
            yield return (Prediction.InverseMillsRatio, InverseMills(index));
    }

    public static IEnumerable<(Prediction Kind, Expr Formula)> OfOutcome(Selected family, Indexes<Expr> at)
    {
        var seen = new SelectedMeans(family, at, selected: true);
        var byCategory =
            from value in family.Categories ?? []
            from side in Enumerable.Range(0, 2)
            let means = new SelectedMeans(family, at, selected: side == 1)
            from prediction in new[]
            {
                (Prediction.JointProbability(value, side), means.JointProbabilityOf(value)),
                (Prediction.FirstGivenSecond(value, side), means.ProbabilityOf(value)),
            }
            select prediction;
        return
        [
            .. OfMeans(seen.Mean, seen.Level, family.Link.Mean(at[Selected.Index])),
            .. byCategory,
            .. family.Inner is NormalFamily
                ? [(Prediction.LatentDeviation, Exp(at[NormalFamily.Scale]))]
                : Array.Empty<(Prediction, Expr)>(),
        ];
    }

    /// <summary>From the expected outcome and its expected exponential in a selected row, where they are known.</summary>
    public static IEnumerable<(Prediction Kind, Expr Formula)> OfMeans(Expr? mean, Expr? level, Expr probability)
    {
        if (mean is not null)
        {
            yield return (Prediction.MeanIfSelected, mean);
            yield return (Prediction.MeanWithZeros, probability * mean);
        }
        if (level is not null)
        {
            yield return (Prediction.PositiveMeanFromLogs(), level);
            yield return (Prediction.MeanFromLogs(), probability * level);
        }
    }
}
