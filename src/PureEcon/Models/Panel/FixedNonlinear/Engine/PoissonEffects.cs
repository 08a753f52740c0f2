namespace PureEcon.Panel;

/// <summary>The two ways to fit a Poisson model with fixed effects, which agree where both apply.</summary>
internal sealed record PoissonEffects(InformativeRows Screen, Optimization Options)
{
    // A fit to one panel in so many starts a large sample within a few standard errors, and saves half of its passes.
    private const int PilotStep = 16;
    private const int PilotFrom = 32_768;

    /// <summary>Conditions on the panels' totals.</summary>
    public Fin<ConditionalSolved> Conditional(Frame frame, ValueList<Restriction> constraints)
    {
        var (constant, areIntegers) = ConditionalCountObjective.Arrangements(
            frame.Sample,
            Screen.OutcomesIn(frame.Sample)
        );
        return from design in EffectsDesign.Within(frame, frame.Sample.Blocks)
            let objective = new ConditionalCountObjective(design, ConditionalCountLaw.Poisson, constant)
            from peak in design.Maximize(objective, Options, constraints, Start(design, constraints))
            select ConditionalSolved.Of(design, objective, peak).OfCounts(areIntegers) with
            {
                Effects = new(() => PanelEffects(design, peak.Point)),
            };
    }

    /// <summary>Estimates every effect. Where panels are the units, the log likelihood is still that given their totals.</summary>
    public Fin<ConditionalSolved> Absorbing(Frame frame) =>
        from solution in AbsorbedSolution.Of(frame, Screen, Kernel, (y, mean) => Expr.Log((y + mean) / 2), Options)
        let at = solution.Likelihood.Derivatives(solution.Point.Index)
        from projected in solution.Likelihood.Project(at.Information)
        from peak in solution.PeakOf(projected)
        let constant = ConstantOf(solution)
        select new ConditionalSolved(
            solution.Design,
            peak with
            {
                Value = peak.Value + constant,
                Log = [.. peak.Log.Select(line => line with { Objective = line.Objective + constant })],
            },
            () => solution.Sandwich(projected, at.Scores, peak.Inverse),
            slopes => Profile(solution, projected, constant, slopes)
        )
        {
            Effects = new(() => solution.FormulaOfEffects(solution.Point)),
            EstimatedEffects = solution.EffectCount - solution.Sample.Panels,
        }.OfCounts(!Screen.Layout.IsPanel || solution.Likelihood.Outcomes.All(double.IsInteger));

    private static Expr Kernel(Expr count, Expr index) => count * index - Expr.Exp(index);

    private static double ConstantOf(AbsorbedSolution solution)
    {
        var (sample, counts) = (solution.Sample, solution.Likelihood.Outcomes);
        if (!sample.IsPanel)
            return -counts.Select((count, row) => Special.LogGamma(count + 1) * (sample.Weights?[row] ?? 1)).Sum();
        var totals = solution.Likelihood.Factors[0].Totals(counts);
        return ConditionalCountObjective.Arrangements(sample, counts).Sum
            + totals
                .Select(
                    (total, panel) =>
                        total * (1 - Math.Log(total)) * (sample.Weights?[sample.PanelStarts[panel]] ?? 1)
                )
                .Sum();
    }

    /// <summary>The likelihood maximized in the effects, and its derivatives in the slopes.</summary>
    private Fin<ObjectiveValue> Profile(
        AbsorbedSolution solution,
        ProjectedRows near,
        double constant,
        ValueList<double> slopes
    )
    {
        var kept = solution.Design.Kept;
        return from _ in Check.That(
                slopes.Count == kept.Length,
                () =>
                    new InvalidOption(
                        "coefficients",
                        $"The fit has {Spelling.Count(kept.Length, "coefficient")}.",
                        "Give one value for each."
                    )
            )
            from point in solution.At([.. slopes], near, Options)
            let at = solution.Likelihood.Derivatives(point.Index)
            from projected in solution.Likelihood.Project(at.Information)
            let gradient = projected.Rows.Scale(at.Scores).Sum()
            select new ObjectiveValue(
                at.Value + constant,
                [.. kept.Select(column => gradient[column])],
                projected.Gram.Select(kept).Times(-1)
            );
    }

    private double[] Start(EffectsDesign design, ValueList<Restriction> constraints)
    {
        var (sample, zero) = (design.Frame.Sample, new double[design.Kept.Length]);
        if (sample.Panels < PilotFrom || Options.Start.Count > 0)
            return zero;
        // Runs of neighbouring panels read memory in order.
        int[] panels = [.. Enumerable.Range(0, sample.Panels).Where(panel => panel / 64 % PilotStep == 0)];
        var pilot = design with
        {
            Frame = design.Frame with
            {
                Sample = sample.OfUnits(panels, sample.Execution with { Progress = null }),
            },
        };
        return pilot
            .Maximize(
                new ConditionalCountObjective(pilot, ConditionalCountLaw.Poisson, 0),
                new() { Tolerance = 0.1, MaxIterations = 10 },
                constraints,
                zero
            )
            .Match(Succ: peak => peak.Point, Fail: _ => zero);
    }

    /// <summary>The effect that makes each panel's fitted total equal its own.</summary>
    private Expr PanelEffects(EffectsDesign design, double[] slopes)
    {
        var (sample, weights) = (design.Frame.Sample, design.OnRow(slopes, withOffset: true));
        var (counts, indexes) = (Screen.OutcomesIn(sample), design.Frame.Rows.Times(weights));
        var (effects, atOrigins) = (new double[sample.Panels], Sums.Dot(weights, design.Frame.Origins));
        for (var panel = 0; panel < effects.Length; panel++)
        {
            var (own, logRate) = (
                sample.PanelStarts[panel]..sample.PanelStarts[panel + 1],
                double.NegativeInfinity
            );
            foreach (var index in indexes.AsSpan(own))
                logRate = Special.LogSumExp(logRate, index);
            effects[panel] = Math.Log(Sums.Of(counts.AsSpan(own))) - logRate - atOrigins;
        }
        return sample.PanelLookup()("effect", effects);
    }
}
