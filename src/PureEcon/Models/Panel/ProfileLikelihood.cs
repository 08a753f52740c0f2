namespace PureEcon.Panel;

/// <summary>
/// The normal random-effects likelihood as a function of one number, the ratio of the effects' variance to the
/// errors'. Given it, the coefficients are generalized least squares and the error variance is their mean square.
/// </summary>
internal sealed class ProfileLikelihood(Frame frame, PanelMoments moments)
{
    /// <summary>The likelihood at a ratio, and its derivative there.</summary>
    public (double Ratio, double LogLikelihood, double Slope) At(double ratio, IReadOnlyList<int> regressors)
    {
        var regression = moments.RandomEffectsProducts(ratio).Regress(frame.OutcomeColumn, regressors);
        var (observations, residuals) = (frame.Sample.TotalWeight, moments.Means.Times(regression.ResidualWeights));
        var errorVariance = regression.ResidualSumOfSquares / observations;
        var (logDeterminant, slope) = (0.0, 0.0);
        for (var panel = 0; panel < residuals.Length; panel++)
        {
            var (size, mass) = (moments.Sizes[panel], moments.Masses[panel]);
            var inflation = 1 + size * ratio;
            logDeterminant += mass / size * Math.Log(inflation);
            slope +=
                mass
                / inflation
                * (size * residuals[panel] * residuals[panel] / (inflation * errorVariance) - 1)
                / 2;
        }
        return (
            ratio,
            SumsOfSquares.NormalLogLikelihood(regression.ResidualSumOfSquares, observations) - logDeterminant / 2,
            slope
        );
    }

    /// <summary>The profile can have two peaks (Maddala 1971), one of them at zero, so every peak on a wide grid is compared.</summary>
    public (double Ratio, double LogLikelihood, double Slope) Maximum(IReadOnlyList<int> regressors)
    {
        var previous = At(0, regressors);
        var peaks = new List<(double Ratio, double LogLikelihood, double Slope)> { previous };
        for (var ratio = 1e-3; ratio < 1e4 || (previous.Slope > 0 && ratio < 1e30); ratio *= 4)
        {
            var next = At(ratio, regressors);
            if (previous.Slope > 0 && next.Slope <= 0)
                peaks.Add(
                    At(Roots.Between(between => At(between, regressors).Slope, previous.Ratio, ratio), regressors)
                );
            previous = next;
        }
        return peaks.MaxBy(peak => peak.LogLikelihood);
    }
}
