using PureEcon.Binary;

namespace PureEcon.Treatment;

/// <summary>
/// A quantile effect of a treatment coded 0 and 1, whose rows are weighted by a score: the probability, given the
/// regressors, of the instrument or else of the treatment.
/// </summary>
public abstract record ScoreWeightedModel<TFit> : RegressionModel<TFit>
    where TFit : ModelFit
{
    private protected ScoreWeightedModel(string outcome, string treatment, Terms regressors)
        : base(outcome, regressors) => Treatment = treatment;

    /// <summary>The treatment, coded 0 and 1.</summary>
    public string Treatment { get; init; }

    /// <summary>Further regressors that are 0 or 1, which a local score smooths by <see cref="DummyWeight"/>.</summary>
    public Terms Dummies { get; init; } = Terms.None;

    /// <summary>The half-width of the score's <see cref="LocalLogit"/> window; null weights all rows alike.</summary>
    public double? Bandwidth { get; init; }

    /// <inheritdoc cref="LocalLogit.Kernel"/>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.Epanechnikov;

    /// <summary>What multiplies a row's weight in that window for each dummy that differs, from 0 to 1.</summary>
    public double DummyWeight { get; init; } = 1;

    /// <summary>Rows whose score is nearer than this to 0 or 1 are left out.</summary>
    public double Trim { get; init; } = 0.001;

    /// <summary>The treatment is the first regressor; it and the instrument also follow the outcome.</summary>
    private protected Fin<Frame> FrameWith(string instrument, Dataset data, Execution execution) =>
        from _ in Quantiles.QuantileRegression.CheckVariance(this)
        from __ in Check.That(
            Trim is > 0 and < 0.5,
            () =>
                new InvalidOption(
                    nameof(Trim),
                    Invariant($"The trim {Trim} is not between 0 and 0.5."),
                    "Give a small share, such as 0.01."
                )
        )
        from binary in new[] { Treatment, instrument }.Each(name => Design.Outcome(name, data))
        from frame in (this with { Regressors = Regressors + Dummies }).BuildFrame(
            data,
            new() { Endogenous = Treatment, Extras = binary },
            execution
        )
        from ___ in frame.CheckFinite(frame.Rows.Gram())
        select frame;

    private protected Fin<ScoredRows> Score(Frame frame, string instrument)
    {
        var columns = frame.Columns.Evaluate(frame.Sample.Rows, frame.Execution)[frame.OutcomeColumn..];
        var controls = Covariates.Of(frame, [.. frame.Regressors.Except(frame.Endogenous)]);
        return from _ in CheckBinary(Treatment, columns[1])
            from __ in CheckBinary(instrument, columns[2])
            from scores in Bandwidth is null && DummyWeight == 1
                ? controls.Binary(instrument, columns[2]).Map(predict => predict(controls))
                : LocalScores(frame.Sample, instrument)
            let kept = Covariates.Where(scores.Length, i => scores[i] >= Trim && scores[i] <= 1 - Trim)
            let left = RowSet.Of(kept)
            from ___ in Check.That(
                columns[1..].All(column => left.Gather(column).Distinct().Count() == 2),
                () =>
                    new InsufficientData(
                        $"Trimming leaves an arm empty: the regressors predict '{instrument}' almost surely.",
                        "Lower the trim, or leave out the regressor that tells the arms apart."
                    )
            )
            select new ScoredRows(
                frame,
                scores,
                kept,
                controls.At(kept),
                left.Gather(columns[0]),
                left.Gather(columns[1]),
                left.Gather(columns[2]),
                left.Gather(scores)
            );
    }

    private Fin<double[]> LocalScores(Sample sample, string instrument) =>
        new LocalLogit(instrument, Regressors)
        {
            Dummies = Dummies,
            Kernel = Kernel,
            Bandwidths = [Bandwidth ?? double.PositiveInfinity],
            DummyWeights = [DummyWeight],
        }
            .Run(sample.Data.WithPanel(null).Take(sample.Rows, sample.Execution), sample.Execution)
            .Map(fit => fit.Fitted.Values);

    private static Fin<Unit> CheckBinary(string name, double[] values) =>
        Check.That(
            values.All(value => value is 0 or 1) && values.Any(value => value != values[0]),
            () =>
                new InvalidVariable(
                    name,
                    $"'{name}' must take the values 0 and 1 in the sample, and no others.",
                    "Recode it, or check the condition."
                )
        );
}

/// <summary>A fit whose rows were weighted by a score.</summary>
public interface IScoreWeightedFit
{
    /// <summary>The estimated share of compliers; one without an instrument.</summary>
    double Compliers { get; }

    /// <summary>The score in each row of the dataset, trimmed ones too; missing outside the sample. It is named <c>score</c>.</summary>
    Column Scores { get; }
}
