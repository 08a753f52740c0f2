using PureEcon.Quantiles;

namespace PureEcon.Panel;

/// <summary>
/// A conditional quantile with panel effects that shift all quantiles alike (Canay 2011): the within estimator gives the effects,
/// and a quantile regression fits the outcome less them. It needs long panels. Its variance is a panel bootstrap of both steps.
/// </summary>
public sealed record FixedEffectsQuantile : RegressionModel<FixedEffectsQuantileFit>
{
    /// <summary>A model of the median, with 200 bootstrap replications.</summary>
    public FixedEffectsQuantile(string Outcome, Terms Regressors)
        : base(Outcome, Regressors) => Vce = Vce.Bootstrap();

    /// <inheritdoc cref="QuantileRegression.Quantile"/>
    public double Quantile { get; init; } = 0.5;

    internal override string Title => Invariant($"Fixed-effects quantile regression at {Quantile}");

    internal override WeightKind[] WeightsAllowed => [WeightKind.Sampling];

    private protected override Fin<FixedEffectsQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile)
        from __ in Check.That(
            Vce is Vce.Bootstrapped,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    $"The {Vce} variance would ignore that the panel effects are estimated.",
                    "Use the bootstrap, which repeats both steps."
                )
        )
        from frame in BuildFrame(
            data,
            new()
            {
                Panel = true,
                PanelWeights = true,
                Narrow = WithoutSingleRows,
            },
            execution
        )
        from fit in Inference.Run(this, frame, Solve)
        select new FixedEffectsQuantileFit(fit.Inference, fit.Solved.Effects, Quantile);

    /// <summary>A single row's effect would put it exactly on the mean's fit, whatever its error.</summary>
    private static Fin<Sample> WithoutSingleRows(Sample sample)
    {
        int[] kept = [.. Enumerable.Range(0, sample.Panels).Where(panel => sample.Blocks.SizeOf(panel) > 1)];
        var note = new Note(
            NoteKind.RowsDropped,
            sample.PanelId!.Name,
            $"Left out {Spelling.Count(sample.Panels - kept.Length, "panel")} with only one row."
        );
        return kept.Length == sample.Panels ? sample
            : kept.Length == 0
                ? new EmptySample($"Every panel of '{note.Subject}' has only one row.", "Check the panel variable.")
            : sample.OfUnits(kept, sample.Execution) with { Notes = [.. sample.Notes, note] };
    }

    private Fin<Solved> Solve(Frame frame)
    {
        var moments = new PanelMoments(frame);
        if (moments.WithinProblem().Solve().Failed(out var within, out var error))
            return error;
        var effects = new FixedEffects.Solved(within, moments, null).Effects;
        var shifts = new RowTable(effects.Length, frame.Width);
        for (var panel = 0; panel < effects.Length; panel++)
            shifts[panel, frame.OutcomeColumn] = effects[panel];
        // The first step names the coefficients, and has its constant at the overall means.
        var centred = new QuantileFrame(frame with { Origins = within.Problem.Origins }, within);
        var rows = centred.Frame.Rows.SubtractGroups(shifts).Keep([.. within.Regression.Kept, frame.OutcomeColumn]);
        var unknown = Matrix.Create(centred.Rank, centred.Rank, (_, _) => Missing.Value);
        return from vertex in new QuantileProblem(rows, frame.Sample.Weights).Solve(Quantile)
            select new Solved(
                centred.ToSolution(vertex.Coefficients, () => new Sandwich(unknown, unknown, rows)),
                effects
            );
    }

    private sealed record Solved(Solution Solution, double[] Effects) : ISolved;
}

/// <summary>A fitted <see cref="FixedEffectsQuantile"/> model. Its panel effects are the first step's, and average zero over the rows.</summary>
public sealed record FixedEffectsQuantileFit : ErrorComponentsFit
{
    internal FixedEffectsQuantileFit(Inference inference, double[] effects, double quantile)
        : base(inference, effects) => Quantile = quantile;

    /// <summary>The quantile that was fitted.</summary>
    public double Quantile { get; }
}
