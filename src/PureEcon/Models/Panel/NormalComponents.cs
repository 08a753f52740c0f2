namespace PureEcon.Panel;

/// <summary>
/// The maximum of the normal random-effects likelihood, with its scores and observed information. A panel of T rows
/// contributes -1/2 [S/e² + T m²/v + ln v + (T - 1) ln e²], where m is its mean residual, S its squared deviations
/// from m, e and u the two standard deviations, and v = e² + T u².
/// </summary>
internal sealed record NormalComponents(
    LinearSolution Linear,
    PanelMoments Moments,
    ProfileLikelihood Profile,
    VarianceComponents Components,
    double LogLikelihood
) : ISolved
{
    public double[] MeanResiduals => field ??= Moments.Means.Times(Linear.Regression.ResidualWeights);

    public Solution Solution => field ??= WithDeviations(Linear.ToSolution(Sandwich));

    private int Rank => Linear.Regression.Rank;

    public static Fin<NormalComponents> Maximize(Frame frame)
    {
        var moments = new PanelMoments(frame);
        var profile = new ProfileLikelihood(frame, moments);
        return from pooled in moments.RandomEffectsProblem(0).Solve()
            from within in moments.WithinProblem().Solve()
            from _ in FeasibleGls.CheckErrorVariance(frame, moments, within)
            let peak = profile.Maximum(pooled.Regression.Kept)
            from linear in moments.RandomEffectsProblem(peak.Ratio).Solve()
            let error = Math.Sqrt(linear.ResidualSumOfSquares / frame.Sample.TotalWeight)
            select new NormalComponents(
                linear,
                moments,
                profile,
                new(error * Math.Sqrt(peak.Ratio), error),
                peak.LogLikelihood
            );
    }

    private Solution WithDeviations(Solution slopes) =>
        slopes with
        {
            Labels =
            [
                .. slopes.Labels,
                new(Label.Ancillary, "sigma_u", IntervalScale.Log),
                new(Label.Ancillary, "sigma_e", IntervalScale.Log),
            ],
            Values = [.. slopes.Values, Components.Panel, Components.Idiosyncratic],
            Basis = Extended(slopes.Basis),
            InverseBasis = Extended(slopes.InverseBasis),
            Notes =
                Components.Panel > 0
                    ? []
                    :
                    [
                        new(
                            NoteKind.Boundary,
                            "sigma_u",
                            "The likelihood is highest with no panel effects. sigma_u is held at zero, and has no standard error or interval."
                        ),
                    ],
        };

    /// <summary>The two standard deviations are their own working parameters.</summary>
    private Matrix Extended(Matrix basis) =>
        Matrix.Create(
            Rank + 2,
            Rank + 2,
            (i, j) =>
                i < Rank && j < Rank ? basis[i, j]
                : i == j ? 1
                : 0
        );

    /// <summary>Inverts the information by blocks, reusing the accurate inverse that least squares already has.</summary>
    private Fin<Sandwich> Sandwich()
    {
        var (cross, own) = Curvature();
        int[] free = Components.Panel > 0 ? [0, 1] : [1];
        var slopeVariance = Linear.Regression.Inverse.Times(Math.Pow(Components.Idiosyncratic, 2));
        cross = cross.Select(free, Linear.Regression.Kept);
        var response = cross.Times(slopeVariance);
        var spread = Matrix.Create(
            Rank + 2,
            free.Length,
            (i, j) =>
                i < Rank ? response[j, i]
                : i - Rank == free[j] ? 1
                : 0
        );
        var fixedDeviations = Matrix.Create(
            Rank + 2,
            Rank + 2,
            (i, j) => i < Rank && j < Rank ? slopeVariance[i, j] : 0
        );
        return Triangle
            .OfPositiveDefinite(own.Select(free).Times(-1).Plus(cross.Around(slopeVariance), -1))
            .Map(triangle => fixedDeviations.Plus(spread.Around(triangle.Inverse())))
            .Map(variance => new Sandwich(variance, variance, Scores()))
            .ToFin(
                new InsufficientData(
                    "The likelihood is flat in the two variances.",
                    "Use more panels, or panels with more rows."
                )
            );
    }

    /// <summary>The Hessian's rows for u and e: against the frame's columns, and against themselves.</summary>
    private (Matrix Cross, Matrix Own) Curvature()
    {
        var (u, e, weights) = (Components.Panel, Components.Idiosyncratic, Linear.Regression.ResidualWeights);
        var withinScore = Moments.Within.Gram.Times(weights);
        double[][] cross =
        [
            new double[weights.Length],
            [.. withinScore.Select(score => -2 * score / Math.Pow(e, 3))],
        ];
        var (uu, ue, ee) = (0.0, 0.0, -3 * Sums.Dot(withinScore, weights) / Math.Pow(e, 4));
        for (var panel = 0; panel < MeanResiduals.Length; panel++)
        {
            var (size, weight, v, first, second) = PanelTerms(panel);
            var (byU, byE) = (2 * size * u, 2 * e);
            uu += weight * (second * byU * byU + 2 * size * first);
            ue += weight * second * byU * byE;
            ee += weight * (second * byE * byE + 2 * first + (size - 1) / (e * e));
            Sums.AddScaled(
                cross[0],
                Moments.Means.Row(panel),
                -weight * size * MeanResiduals[panel] * byU / (v * v)
            );
            Sums.AddScaled(
                cross[1],
                Moments.Means.Row(panel),
                -weight * size * MeanResiduals[panel] * byE / (v * v)
            );
        }
        return (Matrix.OfRows(cross, weights.Length), new(2, 2, [uu, ue, ue, ee]));
    }

    private RowStream Scores()
    {
        var (u, e, weights, kept) = (
            Components.Panel,
            Components.Idiosyncratic,
            Linear.Regression.ResidualWeights,
            Linear.Regression.Kept
        );
        var (within, residuals) = (Moments.Deviations.TimesProductWith(weights).SumGroups(), MeanResiduals);
        void Score(RowTable sums, Block block, RowTable scores)
        {
            for (var row = 0; row < block.Count; row++)
            {
                var panel = block.Start + row;
                var (size, weight, v, first, _) = PanelTerms(panel);
                for (var j = 0; j < Rank; j++)
                    scores[row, j] =
                        sums[row, kept[j]] / (e * e)
                        + weight * size * residuals[panel] * Moments.Means[panel, kept[j]] / v;
                scores[row, Rank] = weight * first * 2 * size * u;
                scores[row, Rank + 1] =
                    Sums.Dot(weights, sums.Row(row)) / (e * e * e) + weight * (first * 2 * e - (size - 1) / e);
            }
        }
        return within.Map(within.Blocks, Rank + 2, () => Score);
    }

    /// <summary>A panel's size, weight and v, and the first two derivatives of its log likelihood in v.</summary>
    private (double Size, double Weight, double V, double First, double Second) PanelTerms(int panel)
    {
        var size = Moments.Sizes[panel];
        var v = Math.Pow(Components.Idiosyncratic, 2) + size * Math.Pow(Components.Panel, 2);
        var standardized = size * MeanResiduals[panel] * MeanResiduals[panel] / v;
        return (
            size,
            Moments.Masses[panel] / size,
            v,
            (standardized - 1) / (2 * v),
            (0.5 - standardized) / (v * v)
        );
    }
}
