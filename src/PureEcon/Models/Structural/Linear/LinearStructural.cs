namespace PureEcon.Structural;

/// <summary>How a <see cref="LinearStructural"/> model is matched to the data.</summary>
public enum StructuralMethod
{
    /// <summary>The normal likelihood of the complete rows (ml).</summary>
    MaximumLikelihood,

    /// <summary>The same estimates, with Satorra and Bentler's variance and scaled tests, which need no normality (sbentler).</summary>
    SatorraBentler,

    /// <summary>The normal likelihood of whatever each row has, for values that are missing at random (mlmv).</summary>
    MissingValues,

    /// <summary>Means and covariances weighted by the inverse of their own covariance (adf).</summary>
    DistributionFree,
}

/// <summary>
/// Linear equations among observed and latent variables, with feedback and correlated errors: Stata's <c>sem</c>. Variables with no
/// path into them covary freely, and errors do not. A latent variable has a mean or intercept of zero, and a first loading of one
/// unless its variance or another loading is fixed.
/// </summary>
public sealed record LinearStructural(ValueList<Arrow> Arrows) : Model<LinearStructuralFit>
{
    /// <summary>The names that are latent variables. All others are columns of the data.</summary>
    public ValueList<string> Latents { get; init; } = [];

    /// <inheritdoc cref="StructuralMethod"/>
    public StructuralMethod Method { get; init; }

    /// <summary>Linear restrictions on the coefficients, beyond those that the arrows state.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <summary>How the fit is maximized. Coefficients without a starting value get one from the moments.</summary>
    public Optimization Optimization { get; init; } = new();

    internal override string Title =>
        Method switch
        {
            StructuralMethod.SatorraBentler => "Structural equations with Satorra-Bentler variance",
            StructuralMethod.MissingValues => "Structural equations with missing values",
            StructuralMethod.DistributionFree => "Structural equations by weighted moments",
            _ => "Structural equations",
        };

    internal override WeightKind[] WeightsAllowed =>
        Method == StructuralMethod.SatorraBentler
            ? [WeightKind.Frequency]
            : [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    internal override Vce EffectiveVce =>
        Method == StructuralMethod.SatorraBentler ? Vce.Robust : base.EffectiveVce;

    /// <summary>Whether the discrepancy has a chi-squared distribution under the assumptions that the variance makes.</summary>
    internal bool HasFitTests => Vce.IsModelBased && Weights?.Kind != WeightKind.Sampling;

    private protected override Fin<LinearStructuralFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from _ in Optimization.Validate().Bind(_ => CheckMethod())
            from layout in PathLayout.Of(Arrows, Latents)
            from observed in layout.Observed.Each(name => Design.Outcome(name, data))
            from sample in Selection(observed, data).Run(binder, execution)
            from columns in binder.Bind([1, .. observed], Arithmetic.Model)
            let design = new Design([.. observed.Select(variable => DesignColumn.Of([variable]))], [])
            let frame = new Frame(sample, design, 0, false, columns, new double[observed.Length + 1])
            from solved in PathEstimator.Solve(this, layout, frame)
            from fit in Inference.Run(
                this,
                frame,
                rows => ReferenceEquals(rows.Sample, sample) ? solved : solved.Refit(rows)
            )
            select LinearStructuralFit.Of(fit.Inference, solved);
    }

    private Fin<Unit> CheckMethod() =>
        Check.That(
            Enum.IsDefined(Method) && (Method != StructuralMethod.SatorraBentler || Vce == Vce.Conventional),
            () =>
                new InvalidOption(
                    nameof(Method),
                    "The method is unknown, or is Satorra and Bentler's, which has its own variance.",
                    "Leave Vce out, or choose another StructuralMethod."
                )
        );

    private SampleSelection Selection(VariableNode[] observed, Dataset data)
    {
        VariableNode[] clusters = [.. Vce.VariablesIn(data).Select(name => new VariableNode(name, default))];
        if (Method != StructuralMethod.MissingValues)
            return new([.. observed, .. clusters], Where, Weights, null);
        var isEmpty = observed.Select(variable => Expr.IsMissing(variable)).Aggregate((all, next) => all & next);
        return new(clusters, Where, Weights, null) { RequiredWhere = [(isEmpty, observed)] };
    }
}
