namespace PureEcon.Binary;

/// <summary>
/// A logit fitted around each row with kernel weights: Stata's <c>locreg, logit</c>. Leave-one-out
/// cross-validation chooses among the bandwidths and lambdas.
/// </summary>
/// <param name="Outcome">The outcome. Any value but zero is a success.</param>
/// <param name="Continuous">The continuous regressors, as plain variables.</param>
public sealed record LocalLogit(string Outcome, Terms Continuous) : IStep<Dataset, LocalLogitFit>
{
    /// <summary>Regressors that are 0 or 1.</summary>
    public Terms Dummies { get; init; } = Terms.None;

    /// <summary>Half-widths of the window, in standard deviations of the whitened regressors. Infinity weights all rows alike.</summary>
    public ValueList<double> Bandwidths { get; init; } = [double.PositiveInfinity];

    /// <summary>What multiplies a row's weight for each dummy that differs, from 0 to 1.</summary>
    public ValueList<double> DummyWeights { get; init; } = [1];

    /// <summary>The kernel of each continuous regressor. A row's weight is their product.</summary>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.Epanechnikov;

    /// <inheritdoc cref="Model.Where"/>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<LocalLogitFit> Run(Dataset input, Execution? execution = null) =>
        from _ in CheckGrid()
        from sample in LocalSample.Of(this, input, execution ?? Execution.Default)
        let grid = Bandwidths
            .SelectMany(_ => DummyWeights, (bandwidth, lambda) => (bandwidth, lambda))
            .Distinct()
            .ToArray()
        // With nothing to choose, a row that cannot be left out is no reason to fail.
        from scores in grid.Take(grid.Length > 1 ? grid.Length : 0)
            .Each(each => CrossValidate(sample, each.bandwidth, each.lambda))
        let best = scores.MinBy(score => score.MeanSquaredError)
        let chosen = best is null ? grid[0] : (bandwidth: best.Bandwidth, lambda: best.DummyWeight)
        from fitted in LocalFitter.FitAll(sample, chosen.bandwidth, chosen.lambda, leaveOut: false)
        select new LocalLogitFit(sample, chosen.bandwidth, chosen.lambda, [.. scores], fitted);

    private static Fin<SmoothingScore> CrossValidate(LocalSample sample, double bandwidth, double lambda) =>
        from fitted in LocalFitter.FitAll(sample, bandwidth, lambda, leaveOut: true)
        let errors = sample
            .Outcomes.Zip(fitted.Probabilities, (outcome, probability) => outcome - probability)
            .ToArray()
        select new SmoothingScore(bandwidth, lambda, Sums.Dot(errors, errors) / errors.Length);

    private Fin<Unit> CheckGrid() =>
        Bandwidths.Count == 0 || !Bandwidths.All(bandwidth => bandwidth > 0)
            ? new InvalidOption(
                nameof(Bandwidths),
                "A bandwidth is missing or not positive.",
                "Give one or more above zero."
            )
        : DummyWeights.Count == 0 || !DummyWeights.All(lambda => lambda is >= 0 and <= 1)
            ? new InvalidOption(
                nameof(DummyWeights),
                "A lambda is missing or outside 0 to 1.",
                "Give one or more in that range."
            )
        : LocalChecks.Defined<SmoothingKernel>(nameof(Kernel), Kernel);
}

/// <summary>The leave-one-out mean squared error at one bandwidth and lambda.</summary>
public sealed record SmoothingScore(double Bandwidth, double DummyWeight, double MeanSquaredError);

/// <summary>The result of <see cref="LocalLogit"/>.</summary>
public sealed record LocalLogitFit : Reportable
{
    internal LocalLogitFit(
        LocalSample local,
        double bandwidth,
        double lambda,
        ValueList<SmoothingScore> scores,
        LocalFits fits
    )
    {
        (Observations, Bandwidth, DummyWeight, CrossValidation) = (local.Count, bandwidth, lambda, scores);
        var values = new double[local.Sample.Data.RowCount];
        Array.Fill(values, Missing.Value);
        for (var i = 0; i < local.Count; i++)
            values[local.DataRows[i]] = fits.Probabilities[i];
        Fitted = new("fitted", values);
        var widened = new Note(
            NoteKind.Caution,
            nameof(Bandwidth),
            $"The window was widened around {Spelling.Count(fits.Widened, "row")}, where it held too little to fit a logit."
        );
        Notes = fits.Widened == 0 ? local.Notes : [.. local.Notes, widened];
    }

    /// <summary>The number of rows used.</summary>
    public int Observations { get; }

    /// <summary>The chosen bandwidth.</summary>
    public double Bandwidth { get; }

    /// <summary>The chosen lambda.</summary>
    public double DummyWeight { get; }

    /// <summary>The score of each point of the grid; empty if there was only one.</summary>
    public ValueList<SmoothingScore> CrossValidation { get; }

    /// <summary>The probability of a success in each row of the dataset, missing outside the sample. It is named <c>fitted</c>.</summary>
    public Column Fitted { get; }

    private protected override Report Describe() =>
        new("Local logit regression")
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                new("Bandwidth", Bandwidth),
                new("Dummy weight", DummyWeight),
            ],
            Tables = [new(["Bandwidth", "Dummy weight", "Leave-one-out MSE"], [.. CrossValidation.Select(Line)])],
        };

    private static ValueList<Cell> Line(SmoothingScore score) =>
        [score.Bandwidth, score.DummyWeight, score.MeanSquaredError];
}
