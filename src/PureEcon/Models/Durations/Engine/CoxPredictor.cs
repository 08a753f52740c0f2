namespace PureEcon.Durations;

/// <summary>The residuals and baselines of a partial likelihood, which exist in the estimation sample alone.</summary>
internal sealed record CoxPredictor(Spells Spells, ValueList<string> Terms, bool HasCompetingRisks, bool HasFrailty)
    : SubjectResiduals(Spells)
{
    public override ValueList<Prediction> Kinds => [.. Recipes().Select(each => each.Kind)];

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    ) =>
        from risks in FittedRisks.Of(fit, data, execution)
        from values in Recipes().First(each => each.Kind == kind).Compute(risks)
        select InRows(risks.Records.Sample, values);

    private IEnumerable<(Prediction Kind, Func<FittedRisks, Fin<double[]>> Compute)> Recipes()
    {
        yield return (
            Prediction.BaselineCumulativeHazard,
            risks => Baseline(risks, risks.State.Hazards, sum => sum)
        );
        if (HasCompetingRisks)
            yield return (
                Prediction.BaselineIncidence,
                risks => Baseline(risks, risks.State.Hazards, sum => -Special.Expm1(-sum))
            );
        else
        {
            yield return (
                Prediction.BaselineSurvival,
                risks => Baseline(risks, risks.ProductLimitSteps, sum => Math.Exp(-sum))
            );
            yield return (Prediction.BaselineHazardContribution, risks => Contributions(risks));
            foreach (var kind in OfRecords.Concat(base.Kinds))
                yield return (
                    kind,
                    risks =>
                        Residuals(
                            kind,
                            risks.Records,
                            Unweighted(risks, risks.Problem.ByRecord(risks.State.Expected))
                        )
                );
        }
        if (HasFrailty)
            yield return (Prediction.LogFrailty, risks => risks.LogFrailties!);
        foreach (var (j, term) in Terms.Index())
        {
            yield return (Prediction.ScoreResidual(term), risks => Scores(risks, j));
            yield return (
                Prediction.OfSubject(Prediction.ScoreResidual(term)),
                risks => BySubject(risks.Records, Scores(risks, j))
            );
            yield return (
                Prediction.SchoenfeldResidual(term),
                risks => AtFailures(risks, risks.Problem.Schoenfeld(risks.State).Times(Selector(j)))
            );
            yield return (
                Prediction.ScaledSchoenfeldResidual(term),
                risks => AtFailures(risks, risks.ScaledSchoenfeld(risks.Problem.Schoenfeld(risks.State), j))
            );
        }
    }

    private double[] Selector(int term) =>
        [.. Enumerable.Range(-1, Terms.Count + 2).Select(j => j == term ? 1.0 : 0)];

    private double[] Scores(FittedRisks risks, int term) =>
        Unweighted(risks, risks.Problem.Scores(risks.State).Times(Selector(term)));

    private static double[] Unweighted(FittedRisks risks, double[] values) =>
        [.. values.Select((value, i) => value / risks.Records.Weight(i))];

    private static double[] AtFailures(FittedRisks risks, double[] values) =>
        [.. values.Select((value, i) => risks.Records.Failed[i] == 0 ? Missing.Value : value)];

    private static double[] AtZero(FittedRisks risks, double[] steps)
    {
        var zeros = new double[risks.Problem.Size];
        return [.. steps.Select((step, slot) => step * risks.RiskOf(zeros, 0, slot))];
    }

    private static double[] Contributions(FittedRisks risks)
    {
        var steps = AtZero(risks, risks.ProductLimitSteps);
        return
        [
            .. risks.Problem.RecordSets.End.Select(
                (end, i) => risks.Records.Failed[i] == 0 ? Missing.Value : -Special.Expm1(-steps[end - 1])
            ),
        ];
    }

    /// <summary>A function of the sum of the steps up to each record's end, where all regressors are zero.</summary>
    private static double[] Baseline(FittedRisks risks, double[] steps, Func<double, double> function)
    {
        var (sets, strata) = (risks.Problem.RecordSets, risks.Problem.Strata.Codes);
        var sums = sets.Cumulated(AtZero(risks, steps));
        return [.. sets.End.Select((end, i) => function(end > sets.StratumStarts[strata[i]] ? sums[end - 1] : 0))];
    }
}
