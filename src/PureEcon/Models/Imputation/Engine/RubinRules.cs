namespace PureEcon.Imputation;

/// <summary>Combines the estimates of several imputations.</summary>
internal static class RubinRules
{
    /// <summary>A bounded estimate, such as an odds ratio, is pooled on the scale of its interval, where it is nearer to normal.</summary>
    public static Fin<Estimates> Combine(Estimates[] all, bool largeSample)
    {
        if (CheckAlike(all).Failed(out _, out var error))
            return error;
        var (first, count) = (all[0], all[0].Count);
        Scale[] scales =
        [
            .. first.Labels.Select((label, j) => ScaleOf(label.Scale, all.Select(each => each.Values[j]))),
        ];
        // A margin that some imputation cannot estimate stays missing, and must not spoil the others.
        bool[] isKnown =
        [
            .. Enumerable.Range(0, count).Select(j => all.All(each => double.IsFinite(each.Values[j]))),
        ];
        var values = Matrix.Create(all.Length, count, (m, j) => isKnown[j] ? scales[j].To(all[m].Values[j]) : 0);
        Matrix Rescaled(Estimates each, int m)
        {
            double[] slopes = [.. scales.Select((scale, j) => scale.Slope(values[m, j]))];
            return Matrix.Create(
                count,
                count,
                (i, j) => isKnown[i] && isKnown[j] ? each.Covariance[i, j] / (slopes[i] * slopes[j]) : 0
            );
        }
        var (means, products) = Replicates.Spread(values);
        // A parameter on its boundary in every imputation has no standard error, and differs only by where each search stopped.
        bool[] isOnBoundary =
        [
            .. first.Labels.Select(
                (label, j) =>
                    (label.Equation == Label.Ancillary || label.Scale != IntervalScale.Linear)
                    && all.All(each => each.Covariance[j, j] == 0)
            ),
        ];
        var pooling = new PooledVariance(
            all.Select(Rescaled).Aggregate((sum, next) => sum.Plus(next)).Times(1.0 / all.Length),
            Matrix.Create(
                count,
                count,
                (i, j) => isOnBoundary[i] || isOnBoundary[j] ? 0 : products[i, j] / (all.Length - 1)
            ),
            all.Length,
            largeSample ? double.PositiveInfinity : all.Min(each => each.DfByEstimate?.Min() ?? each.Df)
        );
        var back = Matrix.Create(count, count, (i, j) => i == j ? scales[j].Slope(means[j]) : 0);
        return new Estimates(
            first.Labels,
            [.. means.Select((mean, j) => isKnown[j] ? scales[j].From(mean) : Missing.Value)],
            back,
            pooling.Total,
            pooling.DfByEstimate.Min(),
            first.ConfidenceLevel
        )
        {
            Title = first.Title,
            Legend = first.Legend,
            MainEquation = first.MainEquation,
            Observations = first.Observations,
            RankLimit = all.Min(each => each.RankLimit),
        }.PooledAs(pooling.Mapped(back));
    }

    private static Fin<Unit> CheckAlike(Estimates[] all)
    {
        string[] Names(Estimates each) => [.. each.Labels.Select(label => label.FullName)];
        if (all[0].Draws is not null)
            return new NotApplicable(
                "Rubin's rules are not for posteriors.",
                "Fit each imputation, and put their draws together."
            );
        if (all[0].Count == 0 || all.Any(each => each.Covariance.Diagonal().All(double.IsNaN)))
            return new NotApplicable("The analysis gives no standard errors to pool.", "Pool a Bootstrap of it.");
        var names = Names(all[0]);
        if (Array.FindIndex(all, each => !Names(each).SequenceEqual(names)) is not (>= 0 and var other))
            return Check.Passed;
        var odd = names.Except(Names(all[other])).Concat(Names(all[other]).Except(names)).FirstOrDefault(names[0]);
        return new NotApplicable(
            Invariant($"Imputations 1 and {other + 1} do not estimate the same terms: they differ in '{odd}'."),
            "Merge rare levels, and leave out terms that only some imputations can estimate."
        );
    }

    private static Scale ScaleOf(IntervalScale kind, IEnumerable<double> values)
    {
        var linear = new Scale(value => value, value => value, _ => 1);
        var scale = kind switch
        {
            IntervalScale.Log or IntervalScale.Ratio => new(Math.Log, Math.Exp, Math.Exp),
            IntervalScale.Atanh => new(Math.Atanh, Math.Tanh, z => 1 / Math.Pow(Math.Cosh(z), 2)),
            IntervalScale.Logit => new(
                p => Math.Log(p / (1 - p)),
                Special.Logistic,
                z => Special.Logistic(z) * Special.Logistic(-z)
            ),
            IntervalScale.Probit => new(Special.NormalQuantile, Special.NormalCdf, Special.NormalDensity),
            _ => linear,
        };
        return values.All(value => double.IsFinite(scale.To(value))) ? scale : linear;
    }

    /// <summary>A map to an unbounded scale, its inverse, and the derivative of that.</summary>
    private sealed record Scale(Func<double, double> To, Func<double, double> From, Func<double, double> Slope);
}
