namespace PureEcon.Panel;

/// <summary>
/// Mundlak's (1978) model: random effects with the panel means of the regressors added. Regressors that vary within
/// panels get their fixed-effects slopes, and those that do not keep a coefficient.
/// </summary>
public sealed record CorrelatedRandomEffects(string Outcome, Terms Regressors)
    : RegressionModel<CorrelatedRandomEffectsFit>(Outcome, Regressors)
{
    /// <summary>The equation under which the coefficients of the means are reported, as in <c>means:tenure</c>.</summary>
    public const string MeansEquation = "means";

    /// <inheritdoc cref="ComponentsMethod"/>
    public ComponentsMethod Method { get; init; }

    internal override string Title => "Correlated random-effects regression";

    private protected override Fin<CorrelatedRandomEffectsFit> Fit(Dataset data, Execution execution) =>
        from plain in BuildFrame(data, new() { Panel = true }, execution)
        from frame in WithPanelMeans(plain)
        from fit in Inference.Run(this, frame, rows => FeasibleGls.Solve(rows, Method))
        select new CorrelatedRandomEffectsFit(fit.Inference, fit.Solved);

    /// <summary>Adds the means that say something new: those of regressors that vary both within and between panels.</summary>
    internal static Fin<Frame> WithPanelMeans(Frame frame)
    {
        var (moments, lookup) = (new PanelMoments(frame), frame.Sample.PanelLookup());
        DesignColumn MeanOf(int column)
        {
            var name = frame.Design.Columns[column - 1].Name;
            double[] means =
            [
                .. Enumerable
                    .Range(0, frame.Sample.Panels)
                    .Select(panel => moments.Means[panel, column] + frame.Origins[column]),
            ];
            return new(name, [lookup($"mean of {name}", means)]) { Equation = MeansEquation };
        }
        return from within in moments.WithinProblem().Solve()
            let between = moments.BetweenProblem()
            let varying = within.Regression.Kept.Skip(1).ToArray()
            let informative = between
                .Products.Regress(frame.OutcomeColumn, [0, .. varying], between.Noise)
                .Kept.Skip(1)
            let design = frame.Design with
            {
                Columns = [.. frame.Design.Columns, .. informative.Select(MeanOf)],
            }
            from extended in Frame.Bind(
                new(frame.Sample.Data),
                frame.Sample,
                design,
                frame.Outcome,
                frame.HasConstant
            )
            select extended;
    }
}

/// <summary>A fitted <see cref="CorrelatedRandomEffects"/> model. It predicts only for panels of its sample, whose means it keeps.</summary>
public sealed record CorrelatedRandomEffectsFit : RandomEffectsFit
{
    internal CorrelatedRandomEffectsFit(Inference inference, FeasibleGls solved)
        : base(inference, solved) =>
        MundlakTest = Coefficients
            .Select([
                .. Columns
                    .Where(each => each.Column.Equation == CorrelatedRandomEffects.MeansEquation)
                    .Select(each => each.Index),
            ])
            .TestZero("Mundlak test that the panel effects are uncorrelated with the regressors");

    /// <summary>The Wald test that the means' coefficients are zero. Unlike Hausman's, it holds under a robust variance.</summary>
    public Option<TestResult> MundlakTest { get; }

    private protected override IEnumerable<Figure> FooterFigures =>
        [.. base.FooterFigures, .. MundlakTest.AsEnumerable().SelectMany(test => test.Figures("Mundlak"))];
}
