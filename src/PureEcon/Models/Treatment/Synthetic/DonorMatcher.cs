namespace PureEcon.Treatment;

/// <summary>One unit's synthetic control: the weight of every unit of the pool, and the path that they give.</summary>
/// <param name="Weights">Zero for the unit itself, and for any that is no donor of it.</param>
/// <param name="Path">The unit's outcome and the synthetic one.</param>
/// <param name="IsInsideHull">Whether several donors match the predictors exactly, as other mixes then may.</param>
internal sealed record DonorMatch(double[] Weights, SyntheticPath Path, bool IsInsideHull);

/// <summary>Matches any one of some units to the others, in predictors that are scaled and weighted over them all.</summary>
/// <param name="Pool">The pool.</param>
/// <param name="Units">The positions of those units in it.</param>
/// <param name="Importance">The predictors' weights, which sum to one.</param>
/// <param name="Points">Each unit's predictors, scaled so that the loss is a squared distance.</param>
/// <param name="Rounds">Whether the donors' weights are rounded.</param>
/// <param name="Notes">What was doubtful.</param>
internal sealed record DonorMatcher(
    DonorPool Pool,
    int[] Units,
    double[] Importance,
    double[][] Points,
    bool Rounds,
    ValueList<Note> Notes
)
{
    private const double CollinearShare = 1e-12;

    // The points have a spread of one, so this is relative.
    private const double ExactBelow = 1e-14;

    public static Fin<DonorMatcher> Of(SyntheticControl model, DonorPool pool, int[] units)
    {
        var among = RowSet.Of(units);
        var values = Array.ConvertAll(pool.Predictors, each => among.Gather(each.Values));
        var (means, deviations) = (
            Array.ConvertAll(values, each => Moments.Mean(each)),
            Array.ConvertAll(values, each => Moments.StandardDeviation(each))
        );
        if (Array.FindIndex(deviations, deviation => !double.IsFinite(deviation)) is >= 0 and var huge)
            return new InvalidVariable(
                pool.Predictors[huge].Predictor.Variable,
                $"'{pool.Predictors[huge].Predictor}' has values too large to compute with.",
                "Rescale it."
            );
        var scaled = Matrix.Create(
            units.Length,
            values.Length,
            (i, k) => deviations[k] > 0 ? (values[k][i] - means[k]) / deviations[k] : 0
        );
        // Matching the earlier outcomes themselves is least squares in the outcome's own units.
        var (raw, isCollinear) =
            model.PredictorWeights.Count > 0 ? ([.. model.PredictorWeights], false)
            : model.Predictors.Count == 0
                ? (Array.ConvertAll(deviations, deviation => deviation * deviation), false)
            : FromRegressions(pool, units, scaled);
        var total = raw.Sum();
        if (
            model.PredictorWeights.Count > 0
            && (
                raw.Length != values.Length
                || !raw.All(weight => weight >= 0)
                || !double.IsFinite(total)
                || total == 0
            )
        )
            return new InvalidOption(
                nameof(model.PredictorWeights),
                $"The predictor weights {model.PredictorWeights} do not suit {Spelling.Count(values.Length, "predictor")}.",
                "Give one for each, none negative and not all zero."
            );
        if (!double.IsFinite(total) || !raw.Where((weight, k) => weight > 0 && deviations[k] > 0).Any())
            return new InsufficientData(
                $"Nothing tells the donors apart: the predictors, or '{model.Outcome}' before the treatment, are the same in all units or too large.",
                "Use predictors that vary, and rescale the outcome if it is extreme."
            );
        var importance = Array.ConvertAll(raw, weight => weight / total);
        var collinear = new Note(
            NoteKind.Caution,
            nameof(model.Predictors),
            "The predictors are collinear across the units, so their weights come from the smallest coefficients that fit."
        );
        return new DonorMatcher(
            pool,
            units,
            importance,
            [
                .. units.Select(
                    (_, i) => importance.Select((weight, k) => Math.Sqrt(weight) * scaled[i, k]).ToArray()
                ),
            ],
            model.RoundWeights,
            isCollinear ? [collinear] : []
        );
    }

    /// <summary>The synthetic control of the unit at a position among <see cref="Units"/>.</summary>
    public DonorMatch Match(int target)
    {
        int[] donors = [.. Enumerable.Range(0, Units.Length).Where(i => i != target)];
        var gaps = Array.ConvertAll(
            donors,
            i => Points[i].Zip(Points[target], (donor, own) => donor - own).ToArray()
        );
        var shares = ConvexHull.NearestMix(gaps);
        var (unit, left, weights) = (Units[target], ConvexHull.Mix(gaps, shares), new double[Pool.Units.Length]);
        for (var j = 0; j < donors.Length; j++)
            weights[Units[donors[j]]] = Rounds
                ? Math.Round(shares[j], 3, MidpointRounding.AwayFromZero)
                : shares[j];
        var synthetic = ConvexHull.Mix(Pool.Outcomes, weights);
        var periods = Pool
            .Periods.Select((period, t) => new SyntheticPeriod(period, Pool.Outcomes[unit][t], synthetic[t]))
            .ToValueList();
        double RootMeanSquare(IEnumerable<int> positions) =>
            Math.Sqrt(positions.Average(t => periods[t].Gap * periods[t].Gap));
        return new(
            weights,
            new(
                Pool.Units[unit],
                periods,
                RootMeanSquare(Pool.Fitted),
                RootMeanSquare(Enumerable.Range(Pool.Before, periods.Count - Pool.Before))
            ),
            Sums.Dot(left, left) < ExactBelow && shares.Count(share => share > 0) > 1
        );
    }

    /// <summary>Each predictor's squared coefficients, summed over cross-sectional regressions of each earlier period's outcome.</summary>
    private static (double[] Weights, bool IsCollinear) FromRegressions(DonorPool pool, int[] units, Matrix scaled)
    {
        var spectrum = Spectrum.Of(scaled.Transpose().Times(scaled));
        var floor = CollinearShare * spectrum.Values[^1];
        var outcomes = Matrix.Create(
            units.Length,
            pool.Fitted.Length,
            (i, t) => pool.Outcomes[units[i]][pool.Fitted[t]] - pool.Outcomes[units[0]][pool.Fitted[t]]
        );
        var slopes = spectrum
            .Apply(value => value > floor ? 1 / value : 0)
            .Times(scaled.Transpose().Times(outcomes));
        return (
            [.. Enumerable.Range(0, slopes.Rows).Select(k => Sums.Dot(slopes.Row(k), slopes.Row(k)))],
            spectrum.Values[0] <= floor
        );
    }
}
