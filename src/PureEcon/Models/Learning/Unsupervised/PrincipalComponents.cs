namespace PureEcon.Learning;

/// <summary>The uncorrelated combinations of some variables that have the most variance. <see cref="Prediction.PrincipalComponent"/> gives their scores.</summary>
public sealed record PrincipalComponents(Terms Variables) : UnsupervisedModel<PrincipalComponentsFit>(Variables)
{
    // An eigenvalue below this share of the largest is rounding error.
    private const double Negligible = 1e-13;

    /// <summary>Whether to analyse correlations, which is the default, or else covariances.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>The most components to keep; by default all that have any variance.</summary>
    public int? Components { get; init; }

    /// <summary>The least variance of a component that is kept.</summary>
    public double MinEigenvalue { get; init; }

    internal override string Title => "Principal components";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency, WeightKind.Analytic];

    private protected override Fin<PrincipalComponentsFit> Learn(Sample sample, Design design, Binder binder) =>
        from _ in Require.All(
            Require.AtLeast(nameof(Components), Components, 1),
            Require.AtLeast(nameof(MinEigenvalue), MinEigenvalue, 0)
        )
        from scatter in Scatter.Of(binder, [.. design.Columns.Select(column => column.Formula)], sample)
        from __ in design
            .Columns.Index()
            .Each(each =>
                Check.That(
                    scatter.Centered[each.Index, each.Index] > scatter.Noise(each.Index),
                    () =>
                        new InvalidVariable(
                            each.Item.Name,
                            $"'{each.Item.Name}' does not vary in the sample.",
                            "Leave it out."
                        )
                )
            )
        from fit in Decompose(sample, design, scatter)
        select fit;

    private Fin<PrincipalComponentsFit> Decompose(Sample sample, Design design, Scatter scatter)
    {
        var covariance = scatter.Centered.Times(1 / (sample.Observations - 1));
        var units = Array.ConvertAll(covariance.Diagonal(), variance => Standardize ? Math.Sqrt(variance) : 1);
        var spectrum = Spectrum.Of(covariance, units);
        double[] eigenvalues =
        [
            .. spectrum
                .Values.OrderDescending()
                .Select(value => value > Negligible * spectrum.Values[^1] ? value : 0),
        ];
        var kept = Math.Min(
            eigenvalues.Count(value => value > 0 && value >= MinEigenvalue),
            Components ?? int.MaxValue
        );
        if (kept == 0)
            return new InvalidOption(
                nameof(MinEigenvalue),
                Invariant($"The largest eigenvalue is only {eigenvalues[0]:G7}."),
                "Lower MinEigenvalue."
            );
        double[][] vectors =
        [
            .. Enumerable.Range(1, kept).Select(j => Signed(spectrum.Vectors.Column(units.Length - j))),
        ];
        return new PrincipalComponentsFit(
            this,
            sample,
            design,
            new(new(scatter.Means, units), Matrix.OfRows(vectors, units.Length)),
            eigenvalues
        );
    }

    /// <summary>The elements sum to a positive number. If they cancel, the first that is not zero is positive.</summary>
    private static double[] Signed(double[] vector) =>
        vector.Prepend(vector.Sum()).First(value => Math.Abs(value) > 1e-9) > 0
            ? vector
            : Array.ConvertAll(vector, value => -value);
}

/// <summary>Scores from the sample's means and units, with a row of loadings for each component.</summary>
internal sealed record ComponentPredictor(Standardization Scale, Matrix Loadings) : GroupPredictor
{
    public override ValueList<Prediction> Kinds =>
        [.. Enumerable.Range(1, Loadings.Rows).Select(Prediction.PrincipalComponent)];

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    )
    {
        var (columns, component) = (fit.Design.Columns, Kinds.AsSpan().IndexOf(kind));
        if (!Scale.Covers(columns.Count) || Loadings.Columns != columns.Count)
            return Rule.Inconsistent;
        var terms = columns.Select(
            (column, j) => (column.Formula - Scale.Origins[j]) * (Loadings[component, j] / Scale.Units[j])
        );
        return PureEcon.Predict.Evaluate(fit, Expr.Sum(terms) + fit.Design.UnseenLevelGuard, data, execution);
    }

    public override Fin<Estimates> Average(ModelFit fit, Prediction kind, Margins request, Execution execution) =>
        new NotApplicable("Principal components have no margins.", "Predict the scores, and summarize them.");
}

/// <summary>Fitted <see cref="PrincipalComponents"/>.</summary>
public sealed record PrincipalComponentsFit : UnsupervisedFit
{
    internal PrincipalComponentsFit(
        Model model,
        Sample sample,
        Design design,
        ComponentPredictor scores,
        double[] eigenvalues
    )
        : base(model, sample, design, scores) =>
        (Eigenvalues, Loadings) = (new(eigenvalues), scores.Loadings.Transpose());

    /// <summary>The variances of all the components, descending.</summary>
    public ValueList<double> Eigenvalues { get; }

    /// <summary>Eigenvectors of length one, with a row for each variable and a column for each component that was kept.</summary>
    public Matrix Loadings { get; }

    /// <summary>The share of the total variance that the kept components have.</summary>
    public double ExplainedShare => Eigenvalues.Take(Loadings.Columns).Sum() / Eigenvalues.Sum();

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Components", Cell.Count(Loadings.Columns)),
            new("Share of the variance", Cell.Fixed(ExplainedShare, 4)),
        ];

    private protected override IEnumerable<Table> FurtherTables
    {
        get
        {
            static string Name(int index) => Invariant($"Comp{index + 1}");
            var total = Eigenvalues.Sum();
            yield return new(
                ["Component", "Eigenvalue", "Share", "Cumulative"],
                [
                    .. Eigenvalues.Select(
                        (value, j) =>
                            ValueList.Create(
                                Name(j),
                                value,
                                Cell.Fixed(value / total, 4),
                                Cell.Fixed(Eigenvalues.Take(j + 1).Sum() / total, 4)
                            )
                    ),
                ]
            );
            yield return new(
                ["Variable", .. Enumerable.Range(0, Loadings.Columns).Select(Name)],
                [
                    .. Variables.Select(
                        (name, i) =>
                            ValueList.Create<Cell>([
                                name,
                                .. Loadings.Row(i).ToArray().Select(value => Cell.Fixed(value, 4)),
                            ])
                    ),
                ]
            );
        }
    }
}
