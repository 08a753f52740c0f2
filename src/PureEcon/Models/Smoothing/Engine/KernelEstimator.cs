namespace PureEcon.Smoothing;

/// <summary>A kernel regression with its bandwidths settled. The continuous regressors come first.</summary>
internal sealed record KernelPredictor(
    ValueList<Expr> Arguments,
    Expr Outcome,
    SmoothRows Rows,
    KernelRegression Model,
    int Continuous,
    double[] Bandwidths,
    double[] SlopeBandwidths
) : SmoothPredictor(Arguments, Outcome, Rows)
{
    public override bool MixesLevels => Continuous == Arguments.Count;

    /// <summary>A local mean has no slope of its own, and takes a local line's.</summary>
    public int SlopeDegree => Math.Max(Model.Degree, 1);

    public LocalSmoother SmootherOf(SmoothRows rows) => new(rows, Continuous, Model.Kernel, Model.Family);

    public override Fin<Surface> SurfaceOf(RowSet? resample, Execution execution)
    {
        var smoother = SmootherOf(Rows.At(resample ?? RowSet.All(Rows.Count)));
        return new Surface(
            (points, slope) =>
                slope is null
                    ? smoother.At(points, null, Model.Degree, Bandwidths, execution)
                    : smoother.At(points, slope, SlopeDegree, SlopeBandwidths, execution)
        );
    }
}

/// <summary>The steps of <see cref="KernelRegression"/>: choose bandwidths, drop the unidentified rows, and average the local fits.</summary>
internal sealed class KernelEstimator(KernelRegression model, Frame frame, VariableNode[] listed)
{
    private readonly VariableNode[] variables =
    [
        .. listed.OrderBy(variable => frame.Design.FactorOf(variable) is not null),
    ];
    private readonly int continuous = listed.Count(variable => frame.Design.FactorOf(variable) is null);
    private readonly AverageEffect[] effects = model.Effects ? AverageEffect.Of(frame.Design) : [];

    private ValueList<Label> Labels =>
        field ??= [new("Mean", $"{frame.Outcome}"), .. effects.Select(effect => effect.Label)];

    public Fin<KernelRegressionFit> Run()
    {
        ValueList<Expr> arguments = [.. variables.Select(ArgumentOf)];
        return from given in InOwnOrder(nameof(model.Bandwidths), model.Bandwidths)
            from givenSlopes in InOwnOrder(nameof(model.SlopeBandwidths), model.SlopeBandwidths)
            from rows in SmoothRows.Of(frame.Sample, arguments, frame.Outcome)
            from _ in rows
                .X.Index()
                .Each(each =>
                    Check.That(
                        each.Item.AsSpan().ContainsAnyExcept(each.Item[0]),
                        () =>
                            new InvalidVariable(
                                $"{variables[each.Index]}",
                                $"'{variables[each.Index]}' does not vary in the sample.",
                                "Leave it out."
                            )
                    )
                )
            let smoother = new LocalSmoother(rows, continuous, model.Kernel, model.Family)
            let search = given.Length == 0
                ? new BandwidthSearch(smoother, model.Degree, model.SeparateLevels, frame.Execution)
                : null
            let found = search?.Run()
            let bandwidths = found?.Bandwidths ?? given
            let predictor = new KernelPredictor(
                arguments,
                frame.Outcome,
                rows,
                model,
                continuous,
                bandwidths,
                givenSlopes.Length > 0 ? givenSlopes : Widened(bandwidths, rows)
            )
            from solved in Solve(predictor, smoother, frame.Execution)
            from fit in Infer(predictor with { Rows = solved.Rows }, solved, search?.Rows ?? rows.Count)
            select fit with
            {
                CrossValidation = found?.Score ?? Option<double>.None,
            };
    }

    /// <summary>A factor is the number of its level, written in indicators so that margins can set it.</summary>
    private Expr ArgumentOf(VariableNode variable) =>
        frame.Design.FactorOf(variable) is { } factor
            ? Expr.Sum(
                factor
                    .Levels.All.Select(level => new IndicatorNode(variable, level))
                    .Select(level => NumberOf(level) * (Expr)level)
            )
            : variable;

    /// <summary>Counted from one, since a product with zero would forget a missing value.</summary>
    private double NumberOf(IndicatorNode indicator) =>
        1
        + (
            indicator.Level.Text is null
                ? indicator.Level.Number
                : frame.Design.FactorOf(indicator.Source)!.Levels.IndexOf(indicator.Level)
        );

    private Fin<double[]> InOwnOrder(string option, ValueList<double> bandwidths)
    {
        if (bandwidths.Count == 0)
            return Array.Empty<double>();
        if (bandwidths.Count != listed.Length)
            return new InvalidOption(
                option,
                Invariant(
                    $"{option} has {bandwidths.Count} values for {Spelling.Count(listed.Length, "regressor")}."
                ),
                "Give one for each, in order."
            );
        double[] own = [.. variables.Select(variable => bandwidths[Array.IndexOf(listed, variable)])];
        for (var j = 0; j < own.Length; j++)
            if (j < continuous ? own[j] is not (> 1e-60 and < 1e60) : own[j] is not (>= 0 and <= 1))
                return new InvalidOption(
                    option,
                    Invariant($"The bandwidth of '{variables[j]}' cannot be {own[j]}."),
                    j < continuous
                        ? "Give a positive number of the regressor's own size."
                        : "Give a factor a number from 0 to 1."
                );
        return own.Select((width, j) => j >= continuous && model.SeparateLevels ? 0 : width).ToArray();
    }

    /// <summary>The best bandwidth shrinks as N^(−1/(K+4)) for a mean, and as N^(−1/(K+6)) for a slope.</summary>
    private double[] Widened(double[] bandwidths, SmoothRows rows)
    {
        var factor = Math.Pow(rows.Observations, 1.0 / (continuous + 4) - 1.0 / (continuous + 6));
        return [.. bandwidths.Select((width, j) => j < continuous ? factor * width : width)];
    }

    private Fin<Solved> Solve(KernelPredictor settled, LocalSmoother smoother, Execution execution)
    {
        var fits = smoother.Fit(smoother.Own.Columns, model.Degree, settled.Bandwidths, execution);
        var (codes, areIdentified) = (smoother.Own.Groups.Codes, fits.AreIdentified);
        int[] kept = [.. Enumerable.Range(0, codes.Length).Where(row => areIdentified[codes[row]])];
        if (execution.IsCancelled)
            return new Cancelled();
        if (kept.Length == 0)
            return new InsufficientData(
                $"No row's window holds enough distinct values of {Spelling.Quoted(listed.Select(each => $"{each}"))} for a local fit, or they are collinear.",
                "Use wider bandwidths, a lower degree or fewer regressors."
            );
        // Unidentified rows are no one's neighbours either. A window that this leaves singular drops its dependent terms.
        if (kept.Length < codes.Length)
        {
            smoother = settled.SmootherOf(smoother.Rows.At(RowSet.Of(kept)));
            fits = smoother.Fit(smoother.Own.Columns, model.Degree, settled.Bandwidths, execution);
        }
        var slopes = new Lazy<LocalFits>(() =>
            smoother.Fit(smoother.Own.Columns, settled.SlopeDegree, settled.SlopeBandwidths, execution)
        );
        var atLevels = new Dictionary<IndicatorNode, double[]>();
        double[] At(IndicatorNode level) =>
            atLevels.GetValueOrDefault(level)
            ?? (
                atLevels[level] = smoother.At(
                    [
                        .. smoother.Own.Columns.Select(
                            (column, j) =>
                                variables[j] == level.Source
                                    ? [.. Enumerable.Repeat(NumberOf(level), column.Length)]
                                    : column
                        ),
                    ],
                    null,
                    model.Degree,
                    settled.Bandwidths,
                    execution
                )
            );
        double[] Local(AverageEffect effect) =>
            effect.To is null
                ? smoother.Slopes(slopes.Value, Array.IndexOf(variables, effect.Variable))
                : [.. At(effect.To).Zip(At(effect.From!), (to, from) => to - from)];
        double[][] local = [.. effects.Select(Local).Prepend(smoother.Means(fits)).Select(smoother.Own.Spread)];
        var flat = slopes.IsValueCreated
            ? smoother.Own.Groups.Codes.Count(code => !slopes.Value.AreIdentified[code])
            : 0;
        return execution.IsCancelled ? new Cancelled()
            : flat == kept.Length
                ? new InsufficientData(
                    "No row's window holds enough distinct values for a slope.",
                    "Give wider bandwidths for the slopes, or ask for no effects."
                )
            : local
                .Index()
                .Each(each => WindowAverage.Of(Labels[each.Index], each.Item, i => smoother.Rows.Weights[i]))
                .Map(averages => new Solved(kept, smoother.Rows, local, averages, flat));
    }

    private Fin<KernelRegressionFit> Infer(KernelPredictor settled, Solved solved, int validated)
    {
        var (whole, rows) = (frame.Sample, solved.Rows);
        int[] dropped = [.. Enumerable.Range(0, whole.Count).Except(solved.Kept)];
        var sample = whole.OfRows(solved.Kept) with { Notes = whole.Notes };
        var solution = SmoothVariance.Bare(Labels, solved.Averages, sample) with
        {
            Columns = [new($"{frame.Outcome}", []), .. effects.Select(effect => effect.Column)],
            Tested = model.Vce is Vce.ModelBased ? [] : null,
            Notes =
            [
                .. NotesOn(dropped.Length, solved.Flat, validated),
                .. Labels.SelectMany((label, k) => WindowAverage.Notes(label, solved.Local[k])),
            ],
        };
        return from sandwich in solution.Sandwich()
            from variance in SmoothVariance.Estimate(
                model.Vce,
                sample,
                solution,
                (positions, nested) =>
                    Solve(settled, settled.SmootherOf(rows.At(positions)), nested)
                        .Map(replicate => replicate.Averages)
            )
            select new KernelRegressionFit(
                new(model, frame with { Sample = sample }, solution, variance, sandwich),
                settled.ClusteredAs(sample, model.Vce),
                whole.Rows.At(dropped),
                RSquared(rows, solved.Local[0])
            )
            {
                Bandwidths =
                [
                    .. listed
                        .Select(variable => Array.IndexOf(variables, variable))
                        .Select(j => new KernelBandwidth(
                            $"{variables[j]}",
                            settled.Bandwidths[j],
                            settled.SlopeBandwidths[j]
                        )),
                ],
            };
    }

    private IEnumerable<Note> NotesOn(int dropped, int flat, int validated)
    {
        if (dropped > 0)
            yield return new(
                NoteKind.RowsDropped,
                nameof(model.Bandwidths),
                $"Left out {Spelling.Count(dropped, "row")} whose window holds too little to identify the local fit. Wider bandwidths would keep them."
            );
        if (flat > 0)
            yield return new(
                NoteKind.Caution,
                nameof(model.SlopeBandwidths),
                $"Around {Spelling.Count(flat, "row")} the slopes' window holds too little, and a slope that it cannot identify counts as zero."
            );
        if (validated < frame.Sample.Count)
            yield return new(
                NoteKind.Caution,
                nameof(model.Bandwidths),
                $"The bandwidths were cross-validated at {Spelling.Count(validated, "row")}, spread through the sample, each predicted from all the others."
            );
    }

    private static double RSquared(SmoothRows rows, double[] fitted)
    {
        var (mean, yy, ym, mm) = (Moments.Mean(rows.Y, rows.Weights), 0.0, 0.0, 0.0);
        for (var i = 0; i < rows.Count; i++)
            if (
                (rows.Y[i] - mean, fitted[i] - mean, rows.Weights[i]) is (var y, var m, var weight)
                && double.IsFinite(m)
            )
                (yy, ym, mm) = (yy + weight * y * y, ym + weight * y * m, mm + weight * m * m);
        return mm > SumsOfSquares.RoundingShare * yy ? ym / yy * (ym / mm) : 0;
    }

    /// <summary>The positions of the identified rows, those rows, each reported quantity in each of them, its average, and how many rows lack a slope.</summary>
    private sealed record Solved(int[] Kept, SmoothRows Rows, double[][] Local, double[] Averages, int Flat);
}
