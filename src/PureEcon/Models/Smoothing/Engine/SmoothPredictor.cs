namespace PureEcon.Smoothing;

/// <summary>A fitted mean, or its slope in one argument, at points that are given as columns.</summary>
internal delegate double[] Surface(double[][] points, int? slope);

/// <summary>The predictions of a fit whose mean is a kernel smooth of its own rows.</summary>
/// <param name="Arguments">The formulas that the mean is a function of.</param>
/// <param name="Outcome">The outcome.</param>
/// <param name="Rows">Their values in the sample.</param>
internal abstract record SmoothPredictor(ValueList<Expr> Arguments, Expr Outcome, SmoothRows Rows) : GroupPredictor
{
    /// <summary>Each row's cluster under the fit's own variance; empty if it has none.</summary>
    public ValueList<double> Clusters { get; init; } = [];

    public override ValueList<Prediction> Kinds => [.. Formulas(0, 0).Select(each => each.Kind)];

    public override bool ResamplesMargins => true;

    /// <summary>Whether the mean is defined between the levels of a factor.</summary>
    public virtual bool MixesLevels => true;

    /// <summary>The fitted surface, or the one that the same bandwidths give on the rows at some positions.</summary>
    public abstract Fin<Surface> SurfaceOf(RowSet? resample, Execution execution);

    public SmoothPredictor ClusteredAs(Sample sample, Vce vce) =>
        this with
        {
            Clusters =
            [
                .. vce
                    .Variables.Take(1)
                    .SelectMany(name => Ordering.Group(sample.Rows, sample.Data[name]).Codes)
                    .Select(code => (double)code),
            ],
        };

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    )
    {
        var (calls, binder) = (new SurfaceCalls(Arguments), new Binder(data));
        var formula = Formulas(calls.Mean + fit.Design.UnseenLevelGuard, fit.Index)
            .First(each => each.Kind == kind)
            .Formula;
        return from marks in Condition.Mark(binder, condition, execution)
            let rows = RowSet.All(data.RowCount).Where(marks.Holds)
            from bound in calls.Bind(formula, binder, rows, fit.Coefficients.ValueOf(), execution)
            from surface in SurfaceOf(null, execution)
            let values = bound(surface)
            from _ in Check.That(!execution.IsCancelled, () => new Cancelled())
            select SurfaceCalls.Scatter(values, rows, data.RowCount);
    }

    public override Fin<Estimates> Average(ModelFit fit, Prediction kind, Margins request, Execution execution) =>
        kind == Prediction.Mean
            ? new SmoothMargins(this, fit, request, execution).Run()
            : new NotApplicable(
                $"The prediction {kind} has no margins here.",
                "Take margins of the mean, or of its slopes."
            );

    protected virtual IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr mean, Expr index) =>
        SmoothFit.MeanAndSlopes(mean, Outcome, Arguments);
}
