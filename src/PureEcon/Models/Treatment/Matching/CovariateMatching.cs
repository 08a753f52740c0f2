namespace PureEcon.Treatment;

/// <summary>How far apart two rows' covariates are.</summary>
public enum MatchingMetric
{
    /// <summary>In the inverse of the covariates' covariance in the whole sample.</summary>
    Mahalanobis,

    /// <summary>With each covariate divided by its standard deviation.</summary>
    InverseVariance,

    /// <summary>In the covariates' own units.</summary>
    Euclidean,
}

/// <summary>Matches on the distance between covariates: <c>teffects nnmatch</c>.</summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Treatment">The variable that holds the treatment's level.</param>
/// <param name="Covariates">What the distance is measured on.</param>
public sealed record CovariateMatching(string Outcome, string Treatment, Terms Covariates) : MatchingModel
{
    /// <summary>Variables on which matches must be equal.</summary>
    public Terms Exact { get; init; } = Terms.None;

    /// <summary>Regressors with which to remove the bias that inexact matches leave (Abadie and Imbens 2011).</summary>
    public Terms BiasAdjustment { get; init; } = Terms.None;

    /// <inheritdoc cref="MatchingMetric"/>
    public MatchingMetric Metric { get; init; }

    /// <summary>A matrix to invert in place of the metric's, with a row for each covariate that is not collinear.</summary>
    public Matrix? Scaling { get; init; }

    internal override string Title => "Nearest-neighbour matching";

    private protected override Fin<MatchingFit> Match(Binder binder, Execution execution) =>
        from outcome in Design.Outcome(Outcome, binder.Data)
        from treatment in Design.Outcome(Treatment, binder.Data)
        from exact in Design.Expand(Exact, binder.Data)
        let keys = exact.SelectMany(term => term.Parts).Select(part => part.Variable).Distinct().ToArray()
        from system in IndexSystem.Build(
            this,
            binder,
            [new(Outcome, Covariates), new(nameof(BiasAdjustment), BiasAdjustment)],
            outcome,
            [treatment, .. keys],
            execution
        )
        let sample = system.Sample
        from arms in Arms.Two(treatment, sample, binder, Control)
        from values in ValuesOf(
            [outcome, arms.In(arms.Treated), .. keys.Select(key => AsNumber(key, binder.Data))],
            sample,
            binder
        )
        from coordinates in Coordinates(system.Indexes[0])
        from matched in MatchedSample.Of(this, new(sample, values[1], values[2..], coordinates), Treatment)
        from trends in Enumerable
            .Range(0, 2)
            .Each(arm => Trend(system.Indexes[1], outcome, matched, inTreated: arm == 1, binder))
        from estimate in matched.Estimate(values[0], (inTreated, row) => trends[inTreated ? 1 : 0][row])
        let omitted = system.Indexes[0].Shape.Omitted.Select(omission => omission.Column.Name)
        from fit in Report(
            system.Indexes[0].Frame,
            system.Indexes[0].Frame.Design,
            arms,
            matched,
            estimate,
            [
                .. omitted.Select(name => new Note(
                    NoteKind.TermOmitted,
                    name,
                    $"'{name}' is left out of the distance, because it is collinear."
                )),
            ]
        )
        select fit;

    /// <summary>A variable to match exactly on, with text as its codes.</summary>
    private static Expr AsNumber(VariableNode key, Dataset data)
    {
        if (data[key.Name].Texts is not { } texts)
            return key;
        double[] codes = [.. texts.Select((_, code) => (double)code)];
        return new LookupNode(key.Name, key, new(codes, texts), codes);
    }

    /// <summary>Coordinates in which the metric is Euclidean.</summary>
    private Fin<double[][]> Coordinates(LinearIndex covariates)
    {
        var (sample, size) = (covariates.Frame.Sample, covariates.Size - 1);
        if (size == 0)
            return Array.Empty<double[]>();
        var rows = covariates.Rows(sample, sample.Blocks);
        var gram = rows.Weigh(sample.Weights).Gram();
        double Covariance(int i, int j) =>
            (gram[i + 1, j + 1] - gram[0, i + 1] * gram[0, j + 1] / gram[0, 0]) / (gram[0, 0] - 1);
        var scaling =
            Scaling
            ?? Matrix.Create(
                size,
                size,
                (i, j) =>
                    Metric == MatchingMetric.Mahalanobis ? Covariance(i, j)
                    : i != j ? 0
                    : Metric == MatchingMetric.Euclidean ? 1
                    : Covariance(i, i)
            );
        var isShaped = scaling.Rows == size && scaling.Columns == size && scaling.IsFinite;
        return from root in (isShaped ? Triangle.OfPositiveDefinite(scaling) : default).ToFin(
                new InvalidOption(
                    nameof(Scaling),
                    Invariant($"The metric's matrix must be positive definite, with {size} rows and columns."),
                    "Give one row and column for each covariate."
                )
            )
            let inverse = Matrix.OfRows(
                [.. Enumerable.Range(0, size).Select(j => root.SolveTransposed(Matrix.Identity(size).Row(j)))],
                size
            )
            select Enumerable.Range(0, size).Select(axis => rows.Times([0, .. inverse.Column(axis)])).ToArray();
    }

    /// <summary>An arm's regression, weighted by how often its rows are matches, evaluated in every row.</summary>
    private static Fin<double[]> Trend(
        LinearIndex regressors,
        VariableNode outcome,
        MatchedSample matched,
        bool inTreated,
        Binder binder
    )
    {
        var (sample, space) = (regressors.Frame.Sample, matched.Space);
        int[] used =
        [
            .. Enumerable
                .Range(0, sample.Count)
                .Where(row =>
                    space.IsTreated[space.PatternOf[row]] == inTreated && matched.Uses[space.PatternOf[row]] > 0
                ),
        ];
        if (regressors.IsScalar || used.Length == 0)
            return new double[sample.Count];
        var matches = sample.OfRows(used).Times([.. used.Select(row => matched.Uses[space.PatternOf[row]])]);
        return from own in LinearIndex.Of(
                regressors.Equation,
                regressors.Frame with
                {
                    Sample = matches,
                },
                binder,
                isAncillary: false
            )
            from _ in Check.That(
                own.Size == regressors.Size,
                () =>
                    new InsufficientData(
                        $"Among the matches, the bias adjustment cannot estimate the coefficient of {Spelling.Quoted(own.Shape.Omitted.Select(omission => omission.Column.Name))}.",
                        "Leave that term out of the adjustment."
                    )
            )
            from point in own.LeastSquaresOf(outcome, binder)
            select own.Rows(sample, sample.Blocks).Times(point);
    }
}
