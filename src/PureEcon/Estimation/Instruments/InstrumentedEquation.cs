namespace PureEcon;

/// <summary>A frame with its effects absorbed and its instruments counted: what estimators and their tests start from.</summary>
internal sealed record InstrumentedEquation(AbsorbedProblem Absorbed, InstrumentSpace Space)
{
    public Counting Counting => Absorbed.Counting;

    /// <summary>The N of chi-squared tests. Each absorbed effect uses up an observation.</summary>
    public double Observations => Counting.Observations - Counting.Absorbed;

    public static Fin<InstrumentedEquation> Of(Frame frame, string[] factors) =>
        from absorbed in AbsorbedProblem.Of(frame, factors)
        from space in InstrumentSpace.Of(absorbed.Problem, frame.Endogenous)
        let equation = new InstrumentedEquation(absorbed, space)
        from _ in Check.That(
            equation.Observations > space.Count,
            () =>
                new InsufficientData(
                    Invariant(
                        $"There are {absorbed.Counting.Observations:G7} observations for {space.Count + absorbed.Counting.Absorbed} instruments and effects, which therefore fit anything."
                    ),
                    "Use more observations or fewer instruments."
                )
        )
        select equation;

    /// <summary>Reads a fit's sample again, since a fit keeps none of its columns.</summary>
    public static Fin<InstrumentedEquation> Of(
        ModelFit fit,
        Design design,
        Instrumentation instrumentation,
        string[] factors,
        Execution execution
    )
    {
        if (execution.IsCancelled)
            return new Cancelled();
        var sample = fit.Sample with { Execution = execution };
        var hasConstant = fit.Columns.Any(each => each.Column.Atoms.Count == 0);
        return Frame
            .Bind(
                new(sample.Data),
                sample,
                design,
                fit.OutcomeVariable!,
                hasConstant,
                instrumentation: instrumentation
            )
            .Bind(frame => Of(frame, factors));
    }

    /// <summary>
    /// The F test that some orthonormal regressors can be left out of an auxiliary regression; absent if their
    /// covariance is singular.
    /// </summary>
    /// <param name="name">The test's name.</param>
    /// <param name="vce">An analytic variance.</param>
    /// <param name="added">Maps a frame's row to those regressors, which are orthogonal to the others.</param>
    /// <param name="restricted">The weights of the residuals without them.</param>
    /// <param name="others">The number of other regressors.</param>
    public Fin<Option<TestResult>> WaldTest(string name, Vce vce, Matrix added, double[] restricted, int others)
    {
        var (slopes, regressors) = (SlopesOn(added, restricted), others + added.Rows);
        var residuals = restricted.ToArray();
        Sums.AddScaled(residuals, added.Transpose().Times(slopes), -1);
        return from df in Counting.ResidualDf(regressors)
            let bare = Sandwich(added, residuals, df)
            from test in TestZero(name, vce, slopes, Counting.Correct(bare, regressors))
            select test;
    }

    /// <summary>The chi-squared form of the same test, whose variance comes from the restricted residuals.</summary>
    public Fin<Option<TestResult>> ScoreTest(string name, Vce vce, Matrix added, double[] restricted) =>
        TestZero(name, vce, SlopesOn(added, restricted), Sandwich(added, restricted, Observations));

    private double[] SlopesOn(Matrix added, double[] weights) =>
        added.Times(Space.Root.Transpose()).Times(Space.Root.Times(weights));

    private Sandwich Sandwich(Matrix added, double[] residuals, double divisor)
    {
        var variance = InstrumentSpace.Squares(Space.Root, residuals) / divisor;
        return Space.Problem.BareSandwich(Matrix.Identity(added.Rows).Times(variance), added, residuals);
    }

    private Fin<Option<TestResult>> TestZero(string name, Vce vce, double[] slopes, Sandwich sandwich) =>
        from variance in VarianceLayer.Analytic(vce, Space.Frame.Sample, Matrix.Identity(slopes.Length), sandwich)
        let labels = slopes.Select((_, i) => new Label("", Invariant($"{i}"))).ToValueList()
        select new Estimates(labels, slopes, variance.Basis, variance.Working, variance.Df, confidenceLevel: 0.95)
        {
            RankLimit = variance.RankLimit,
        }.TestZero(name);
}
