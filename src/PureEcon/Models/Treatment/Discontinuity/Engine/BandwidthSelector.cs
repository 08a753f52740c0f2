namespace PureEcon.Treatment;

/// <summary>
/// The three-stage plug-in rules of Calonico, Cattaneo, Farrell and Titiunik (2017). Each stage balances the variance
/// and bias of one coefficient, and its bandwidth serves to estimate the next stage's bias.
/// </summary>
internal sealed class BandwidthSelector(RegressionDiscontinuity model, CutoffSample sample)
{
    private const int MseRules = 5;

    private readonly Dictionary<CutoffBandwidthRule, Fin<CutoffBandwidths>> chosen = [];
    private readonly double pilot = PilotOf(model, sample);

    public IEnumerable<Note> Notes =>
        model.Treatment is null || ServesRatio
            ? sample.TiesNote.AsEnumerable()
            : sample
                .TiesNote.AsEnumerable()
                .Append(
                    new Note(
                        NoteKind.Caution,
                        model.Treatment,
                        $"'{model.Treatment}' does not vary on one side near the cutoff, so the bandwidths are those of the outcome's jump."
                    )
                );

    /// <summary>A side's ratio of limits has no variance to balance where its treatment is constant.</summary>
    private bool ServesRatio =>
        model.Treatment is not null
        && sample.Both.All(side =>
            side.Responses[1].AsSpan(0, side.Within(model.Kernel, pilot)).ContainsAnyExcept(side.Responses[1][0])
        );

    public Fin<CutoffBandwidths> Choose(CutoffBandwidthRule rule) =>
        chosen.TryGetValue(rule, out var known)
            ? known
            : chosen[rule] = rule switch
            {
                <= CutoffBandwidthRule.MseSum => ByStages(rule),
                CutoffBandwidthRule.MseSmaller => Ranked(0, CutoffBandwidthRule.Mse, CutoffBandwidthRule.MseSum),
                CutoffBandwidthRule.MseMedian => Ranked(
                    1,
                    CutoffBandwidthRule.Mse,
                    CutoffBandwidthRule.MseSum,
                    CutoffBandwidthRule.MseEachSide
                ),
                _ => Choose(rule - MseRules).Map(ForCoverage),
            };

    private static double PilotOf(RegressionDiscontinuity model, CutoffSample sample)
    {
        var x = sample.Sorted;
        var quartiles = (Moments.Percentile(x, 75) - Moments.Percentile(x, 25)) / 1.349;
        var spread = Math.Min(Moments.StandardDeviation(x), quartiles > 0 ? quartiles : double.PositiveInfinity);
        var normalReference = model.Kernel switch
        {
            SmoothingKernel.Triangular => 2.576,
            SmoothingKernel.Uniform => 1.843,
            _ => 2.34,
        };
        var count = model.AdjustForTies ? sample.Both.Sum(side => side.Distances.Length) : x.Length;
        var usual = Math.Min(normalReference * spread * Math.Pow(count, -0.2), sample.Both.Max(side => side.Range));
        return Math.Max(usual, sample.Both.Max(side => Narrowest(model, sample, side)));
    }

    /// <summary>With mass points, a pilot's window just holds ten distinct values at least.</summary>
    private static double Narrowest(RegressionDiscontinuity model, CutoffSample sample, CutoffSide side) =>
        model.AdjustForTies && sample.HasMassPoints ? side.Holding(10) * (1 + 1e-8) : 0;

    private CutoffBandwidths ForCoverage(CutoffBandwidths mse)
    {
        var (units, p) = (sample.Both.Sum(side => side.Clusters?.Count ?? side.Count), (double)model.P);
        return mse with { Main = Sides.Of(side => mse.Main[side] * Math.Pow(units, -p / ((3 + p) * (3 + 2 * p)))) };
    }

    private Fin<CutoffBandwidths> Ranked(int rank, params CutoffBandwidthRule[] rules) =>
        from all in rules.Each(Choose)
        select new CutoffBandwidths(
            Sides.Of(side => all.Select(each => each.Main[side]).Order().ElementAt(rank)),
            Sides.Of(side => all.Select(each => each.Bias[side]).Order().ElementAt(rank))
        );

    private Fin<CutoffBandwidths> ByStages(CutoffBandwidthRule rule) =>
        from wide in Balance(
            rule,
            new(model.Q + 1, model.Q + 1, model.Q + 2, 0),
            Sides.Of(side => sample.Both[side].Range)
        )
        let least = Sides.Of(side => Narrowest(model, sample, sample.Both[side]))
        let widened = Sides.Of(side =>
            Math.Max(
                wide[side],
                rule == CutoffBandwidthRule.MseEachSide ? least[side] : Math.Max(least.Left, least.Right)
            )
        )
        from bias in Balance(rule, new(model.Q, model.P + 1, model.Q + 1, model.Regularization), widened)
        from main in Balance(rule, new(model.P, model.Derivative, model.Q, model.Regularization), bias)
        select new CutoffBandwidths(main, bias);

    private Fin<Sides> Balance(CutoffBandwidthRule rule, Stage stage, Sides earlier)
    {
        if (
            Enumerable
                .Range(0, 2)
                .Each(side => ErrorOf(sample.Both[side], stage, earlier[side]))
                .Failed(out var parts, out var error)
        )
            return error is InsufficientData lack
                ? new InsufficientData(
                    $"No bandwidth can be chosen for '{sample.Running}'. {lack.Cause}",
                    "Give the bandwidth yourself."
                )
                : error;
        double Best(ErrorParts of, double range) =>
            Math.Min(range, Math.Pow(of.Variance / (of.Bias * of.Bias + of.Penalty), 1.0 / (2 * stage.Degree + 3)));
        var (left, right, sign) = (parts[0], parts[1], rule == CutoffBandwidthRule.MseSum ? 1 : -1);
        var best =
            rule == CutoffBandwidthRule.MseEachSide
                ? Sides.Of(side => Best(parts[side], sample.Both[side].Range))
                : Best(
                    new(
                        left.Variance + right.Variance,
                        right.Bias + sign * left.Bias,
                        left.Penalty + right.Penalty
                    ),
                    sample.Both.Max(side => side.Range)
                );
        return best is { Left: > 0, Right: > 0 }
            ? best
            : new InsufficientData(
                $"No bandwidth can be chosen: '{model.Outcome}' does not vary near the cutoff, or its scale is extreme.",
                "Give the bandwidth yourself, or rescale the variables."
            );
    }

    private Fin<ErrorParts> ErrorOf(CutoffSide side, Stage stage, double biasBandwidth)
    {
        var (order, power) = (stage.Degree, stage.Power);
        Fin<PolynomialFit> FitAt(double bandwidth, int degree) =>
            side.Fit(model.Kernel, bandwidth, degree, side.Within(model.Kernel, bandwidth));
        Fin<double> VarianceOf(PolynomialFit fit, double[] influence, double[] y) =>
            LocalErrors
                .Scores(model, side, fit, influence, y)
                .Map(scores => LocalErrors.ByUnit(side, scores))
                .Map(units => Sums.Dot(units, units));
        return from near in FitAt(pilot, order)
            from far in FitAt(biasBandwidth, stage.BiasDegree)
            let own = near.Influence(power)
            let next = far.Influence(order + 1)
            let y = Linearized(side, near, own)
            from variance in VarianceOf(near, own, y)
            from biasVariance in stage.Regularization > 0 ? VarianceOf(far, next, y) : 0
            let leak = Math.Pow(pilot, power)
                * own.Select((weight, i) => weight * Math.Pow(side.X[i] / pilot, order + 1)).Sum()
            let rate = 2.0 * (order + 1 - power)
            select new ErrorParts(
                (2 * power + 1) * Math.Pow(pilot, 2 * power + 1) * variance,
                Math.Sqrt(rate) * leak * Sums.Dot(next, y.AsSpan(0, next.Length)),
                3 * stage.Regularization * rate * leak * leak * biasVariance
            );
    }

    /// <summary>The outcome net of covariates; in a fuzzy design, the linear part of its ratio to the treatment.</summary>
    private double[] Linearized(CutoffSide side, PolynomialFit fit, double[] influence)
    {
        var slopes = CovariateSlopes.Of((side, fit));
        var outcome = slopes.Combine(side, 1);
        if (!ServesRatio)
            return outcome;
        double Limit(double[] values) => Sums.Dot(influence, values.AsSpan(0, influence.Length));
        var treatment = Limit(slopes.Combine(side, 0, 1));
        return slopes.Combine(side, 1 / treatment, -Limit(outcome) / (treatment * treatment));
    }

    /// <summary>The coefficient of <c>Power</c> in a fit of <c>Degree</c>, whose bias a fit of <c>BiasDegree</c> estimates.</summary>
    private sealed record Stage(int Degree, int Power, int BiasDegree, double Regularization);

    private sealed record ErrorParts(double Variance, double Bias, double Penalty);
}
