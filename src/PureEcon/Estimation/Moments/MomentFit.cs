namespace PureEcon;

/// <summary>A model fitted by nonlinear GMM.</summary>
public record MomentFit : IndexFit
{
    internal MomentFit(Inference inference, MomentSolved solved, WeightSteps steps)
        : base(inference, solved.Objective.Parameters.Indexes.Select(index => index.Equation), solved.Peak.Log)
    {
        MomentCount = solved.Objective.MomentCount;
        var surplus = MomentCount - solved.Peak.Free;
        if (surplus > 0 && steps != WeightSteps.One)
            Overidentification = TestResult.ChiSquared(
                "Hansen's test of the overidentifying restrictions",
                -2 * solved.Peak.Value,
                surplus
            );
    }

    /// <summary>The number of independent moment conditions.</summary>
    public int MomentCount { get; }

    /// <summary>Hansen's J; absent after one step, and when there are no more moments than parameters.</summary>
    public Option<TestResult> Overidentification { get; }

    private protected override IEnumerable<Figure> FitFigures => [new("Moments", Cell.Count(MomentCount))];

    private protected override IEnumerable<Figure> FooterFigures =>
        Overidentification.AsEnumerable().SelectMany(test => test.Figures("Hansen's J"));
}
