namespace PureEcon.Treatment;

/// <summary>
/// The effect of a binary treatment, from the mean outcome of each row's nearest rows in the other arm. The variance is
/// robust by default; the conventional one takes the outcome's variance to be constant.
/// </summary>
public abstract record MatchingModel : Model<MatchingFit>
{
    private protected MatchingModel() => Vce = Vce.Robust;

    /// <summary>The effect on everyone or on the treated.</summary>
    public TreatmentAverage Average { get; init; } = TreatmentAverage.Effect;

    /// <inheritdoc cref="AdjustmentModel.Control"/>
    public double? Control { get; init; }

    /// <summary>The least number of matches for a row. Ties with the last of them are kept too.</summary>
    public int Neighbours { get; init; } = 1;

    /// <summary>The fit is refused if a match is farther than this.</summary>
    public double? Caliper { get; init; }

    /// <summary>Takes as matches all rows within this distance.</summary>
    public double? Radius { get; init; }

    /// <summary>From how many rows of a row's own arm, itself among them, the outcome's variance there is estimated.</summary>
    public int VarianceNeighbours { get; init; } = 2;

    internal sealed override WeightKind[] WeightsAllowed => [WeightKind.Frequency];

    private protected sealed override Fin<MatchingFit> Fit(Dataset data, Execution execution) =>
        Vce != Vce.Robust && Vce != Vce.Conventional
            ? new InvalidOption(
                nameof(Vce),
                "Matching has no clustered variance, and resampling is not valid for it (Abadie and Imbens 2008).",
                "Use the robust or conventional variance, or a weighting estimator."
            )
        : Average == TreatmentAverage.PotentialOutcome
            ? new InvalidOption(
                nameof(Average),
                "Matching estimates effects, not potential means.",
                "Use a weighting estimator."
            )
        : Neighbours < 1 || VarianceNeighbours < 2
            ? new InvalidOption(
                Neighbours < 1 ? nameof(Neighbours) : nameof(VarianceNeighbours),
                "Matching needs at least one neighbour, and two for a variance.",
                "Raise the number."
            )
        : Caliper is not (null or > 0) || Radius is not (null or > 0) || (Caliper, Radius) is (not null, not null)
            ? new InvalidOption(
                Radius is null ? nameof(Caliper) : nameof(Radius),
                "A caliper or a radius must be positive, and the two do not go together.",
                "Give one positive distance."
            )
        : Match(new(data), execution);

    private protected abstract Fin<MatchingFit> Match(Binder binder, Execution execution);

    private protected static Fin<double[][]> ValuesOf(IEnumerable<Expr> formulas, Sample sample, Binder binder) =>
        binder.Bind([.. formulas], Arithmetic.Model).Map(bound => bound.Evaluate(sample.Rows, sample.Execution));

    private protected Fin<MatchingFit> Report(
        Frame frame,
        Design covariates,
        Arms arms,
        MatchedSample matched,
        (double Effect, double Constant, double Robust) estimate,
        ValueList<Note> notes
    )
    {
        var (one, robust) = (Matrix.Identity(1), Matrix.Identity(1).Times(estimate.Robust));
        var sandwich = new Sandwich(
            one.Times(estimate.Constant),
            one,
            RowStream.Of(RowTable.Of(robust), frame.Execution)
        )
        {
            ExpectedMeat = robust,
            IsBare = true,
        };
        var label = arms.EffectLabel(arms.Treated, Average == TreatmentAverage.EffectOnTreated);
        var solution = new Solution([label], [estimate.Effect], one, one, () => sandwich) { Notes = notes };
        return frame.Execution.IsCancelled
            ? new Cancelled()
            : VarianceLayer
                .Analytic(Vce, frame.Sample, one, sandwich)
                .Map(variance => new MatchingFit(
                    new(this, frame, solution, variance, sandwich),
                    arms,
                    covariates,
                    matched
                ));
    }
}

/// <summary>An effect estimated by matching.</summary>
public sealed record MatchingFit : EffectFit, IReweighted
{
    private readonly Arms arms;
    private readonly Design covariates;
    private readonly ValueList<double> weights;

    internal MatchingFit(Inference inference, Arms arms, Design covariates, MatchedSample matched)
        : base(inference)
    {
        (this.arms, this.covariates, weights) = (arms, covariates, new(matched.RowWeights));
        (FewestMatches, MostMatches) = (matched.Sizes.Where(size => size > 0).Min(), matched.Sizes.Max());
    }

    /// <summary>The size of the smallest set of matches.</summary>
    public double FewestMatches { get; }

    /// <summary>The size of the largest, which ties can make far more than was asked for.</summary>
    public double MostMatches { get; }

    /// <summary>The probability of treatment in each row of the sample; empty unless the rows were matched on it.</summary>
    internal ValueList<double> Scores { get; init; } = [];

    private protected override IEnumerable<Figure> FitFigures =>
        [new("Fewest matches", Cell.Count(FewestMatches)), new("Most matches", Cell.Count(MostMatches))];

    Arms IReweighted.Arms => arms;

    ValueList<DesignColumn> IReweighted.Balanced => covariates.Columns;

    Fin<double[][]> IReweighted.WithWeights(Expr[] formulas, Execution? execution) =>
        from bound in new Binder(Sample.Data).Bind([arms.Variable, .. formulas], Arithmetic.Model)
        let values = bound.Evaluate(Sample.Rows, execution ?? Execution.Default)
        select (double[][])[values[0], [.. weights], .. values[1..]];
}
