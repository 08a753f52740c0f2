namespace PureEcon.Treatment;

/// <summary>The rows of one group of a decomposition.</summary>
internal sealed record GroupRows(Covariates X, double[] Y, double[]? Weights)
{
    public EmpiricalDistribution Outcomes => field ??= new(Y, Weights);

    /// <summary>A group's model must have every coefficient, or it says nothing of the other group's rows.</summary>
    public static Fin<GroupRows> Of(Frame frame, IReadOnlyList<int> columns, Arms arms, double level) =>
        from positions in arms.Positions(level, frame.Sample, new(frame.Sample.Data))
        let part = frame with
        {
            Sample = frame.Sample.OfRows(positions),
        }
        let regressors = Covariates.Of(part, columns)
        let lacking = columns.Where((_, j) => !regressors.Independent.Contains(j)).Select(frame.NameOf).ToArray()
        from _ in Check.That(
            lacking.Length == 0 && positions.Length > columns.Count,
            () =>
                new InsufficientData(
                    lacking.Length == 0
                        ? $"The group {arms.In(level)} has no more rows than coefficients."
                        : $"The groups lack a common support: in {arms.In(level)}, the other regressors span {Spelling.Quoted(lacking)}.",
                    "Use fewer regressors, or merge rare levels."
                )
        )
        select new GroupRows(
            regressors,
            part.Columns.Evaluate(part.Sample.Rows, part.Execution)[frame.OutcomeColumn],
            part.Sample.Weights
        );
}

/// <summary>The quantiles that a fitted conditional distribution gives to a group's rows.</summary>
internal delegate double[] Counterfactual(GroupRows population);

/// <summary>Fits each kind of <see cref="ConditionalDistribution"/>.</summary>
internal static class Counterfactuals
{
    // A residual below this share of the largest is rounding error, whose log would swamp the scale's fit.
    private const double ExactShare = 1e-12;

    public static Fin<Counterfactual> Fit(QuantileDecomposition model, GroupRows rows)
    {
        double[] grid = [.. Enumerable.Range(0, model.GridSize).Select(j => (j + 0.5) / model.GridSize)];
        return model.Method switch
        {
            ConditionalDistribution.QuantileRegression => ByQuantiles(model, rows, grid),
            ConditionalDistribution.Logit or ConditionalDistribution.Probit or ConditionalDistribution.Cox =>
                ByThresholds(model, rows, grid),
            _ => ByLocation(model, rows, grid),
        };
    }

    private static Fin<Counterfactual> ByQuantiles(QuantileDecomposition model, GroupRows rows, double[] grid) =>
        new QuantileProblem(rows.X.Beside(rows.Y).Rows, rows.Weights)
            .Solve(grid)
            .Map<Counterfactual>(fits =>
                population =>
                    Pooled(model, population, [.. fits.Select(fit => population.X.Times(fit.Coefficients))])
            );

    private static Fin<Counterfactual> ByLocation(QuantileDecomposition model, GroupRows rows, double[] grid)
    {
        var location = rows.X.LeastSquares(rows.Y, rows.Weights);
        var fitted = rows.X.Times(location);
        var residuals = rows.X.ForEach(i => rows.Y[i] - fitted[i]);
        var logVariance = new double[location.Length];
        if (model.Method == ConditionalDistribution.LocationScale)
        {
            if (residuals.Min(Math.Abs) <= ExactShare * residuals.Max(Math.Abs))
                return new InsufficientData(
                    $"The regressors fit '{model.Outcome}' exactly in some row, so its scale has no logarithm.",
                    "Merge rare levels, or use another method."
                );
            logVariance = rows.X.LeastSquares(
                Array.ConvertAll(residuals, residual => Math.Log(residual * residual)),
                rows.Weights
            );
        }
        double[] Scales(GroupRows of) => Array.ConvertAll(of.X.Times(logVariance), index => Math.Exp(index / 2));
        var own = Scales(rows);
        var errors = Array.ConvertAll(
            grid,
            new EmpiricalDistribution(rows.X.ForEach(i => residuals[i] / own[i]), rows.Weights).Quantile
        );
        return new Counterfactual(population =>
        {
            var (means, scales) = (population.X.Times(location), Scales(population));
            double[] Shifted(double error)
            {
                var values = means.ToArray();
                Sums.AddScaled(values, scales, error);
                return values;
            }
            return Pooled(model, population, Array.ConvertAll(errors, Shifted));
        });
    }

    /// <summary>The fitted distribution function need not rise, so its inverse counts the thresholds at which it is too low.</summary>
    private static Fin<Counterfactual> ByThresholds(QuantileDecomposition model, GroupRows rows, double[] grid)
    {
        double[] thresholds = [.. grid.Select(rows.Outcomes.Quantile).Append(rows.Outcomes.Largest).Distinct()];
        var isProbit = model.Method == ConditionalDistribution.Probit;
        var below =
            model.Method == ConditionalDistribution.Cox
                ? ProportionalOutcomes.Fit(model.Outcome, rows, thresholds[..^1])
                : thresholds[..^1]
                    .Each(threshold =>
                        rows.X.Binary(
                            model.Outcome,
                            Array.ConvertAll(rows.Y, y => y <= threshold ? 1.0 : 0),
                            rows.Weights,
                            isProbit
                        )
                    );
        return below.Map<Counterfactual>(fits =>
            population =>
            {
                // A logit's mean probability is the share itself, to within the fit's tolerance.
                const double Tolerance = 1e-8;
                var heights = Array.ConvertAll(
                    fits,
                    predict => Moments.Mean(predict(population.X), population.Weights)
                );
                return
                [
                    .. model.Quantiles.Select(quantile =>
                        thresholds[heights.Count(height => height < quantile - Tolerance)]
                    ),
                ];
            }
        );
    }

    /// <summary>The quantiles of every row's values at every point of the grid.</summary>
    private static double[] Pooled(QuantileDecomposition model, GroupRows population, double[][] byPoint)
    {
        static double[] Joined(double[][] parts)
        {
            var all = new double[parts.Sum(part => part.Length)];
            foreach (var (j, part) in parts.Index())
                part.CopyTo(all, j * part.Length);
            return all;
        }
        var values = Joined(byPoint);
        var weights = population.Weights is { } own ? Joined(Array.ConvertAll(byPoint, _ => own)) : null;
        // Selection moves the values away from their weights.
        return
        [
            .. model.Quantiles.Select(quantile =>
                OrderStatistics.Midpoint(weights is null ? values : [.. values], weights, quantile)
            ),
        ];
    }
}
