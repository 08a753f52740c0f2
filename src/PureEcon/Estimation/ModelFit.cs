namespace PureEcon;

/// <summary>A fitted model. It refers to its dataset and copies none of it.</summary>
public abstract partial record ModelFit : Reportable, IHasEstimates
{
    /// <summary>Stands, in a prediction's formula, for the sampling variance of the row's linear index.</summary>
    internal static readonly Expr IndexVariance = Expr.Variable("(variance of the linear index)");

    private readonly ValueList<DesignColumn> columns;

    private protected ModelFit(Inference inference)
    {
        var (frame, solution) = (inference.Frame, inference.Solution);
        (Specification, Coefficients, Variance) = (
            inference.Model,
            inference.Coefficients,
            inference.Variance.Summary
        );
        (Sample, Design, OutcomeFormula) = (
            frame.Sample with
            {
                Execution = Execution.Default,
            },
            inference.Design,
            frame.Outcome
        );
        (columns, Omissions, Observations) = (solution.Columns, solution.Omitted, frame.Sample.Observations);
        ModelBasedCovariance = solution.Basis.Around(inference.Sandwich.ModelBased);
        Inference = inference.Model.KeepsInference ? inference : null;
        (ModelDegreesOfFreedom, SlopePositions) = (inference.Slopes.Length, [.. inference.Slopes]);
        ModelTest = Coefficients.Select(inference.Slopes).TestZero("Wald test that all slopes are zero");
        Note[] untested =
            ModelTest.IsNone && ModelDegreesOfFreedom > 0
                ?
                [
                    new(
                        NoteKind.Unavailable,
                        nameof(ModelTest),
                        "There is no joint test of the slopes, because their covariance is singular: the fit is exact, or clusters are too few."
                    ),
                ]
                : [];
        Notes =
        [
            .. frame.Sample.Notes,
            .. Omissions.Select(omission => new Note(
                NoteKind.TermOmitted,
                omission.Column.Name,
                $"'{omission.Column.Name}' is omitted because {omission.Reason}."
            )),
            .. solution.Notes,
            .. inference.Variance.Notes,
            .. untested,
        ];
    }

    /// <summary>A fit without standard errors. It may have no coefficients either.</summary>
    private protected ModelFit(
        Model model,
        Sample sample,
        Design design,
        Expr outcome,
        IReadOnlyList<(DesignColumn Column, double Value)> coefficients
    )
    {
        (Specification, Design, OutcomeFormula, Observations) = (model, design, outcome, sample.Observations);
        (Sample, Notes) = (sample with { Execution = Execution.Default }, sample.Notes);
        (columns, Omissions) = ([.. coefficients.Select(each => each.Column)], []);
        Coefficients = new(
            [.. columns.Select(column => new Label($"{outcome}", column.Name))],
            [.. coefficients.Select(each => each.Value)],
            Matrix.Create(columns.Count, 1, (_, _) => 1),
            Matrix.Create(1, 1, (_, _) => Missing.Value),
            double.PositiveInfinity,
            model.ConfidenceLevel
        )
        {
            MainEquation = $"{outcome}",
            Title = model.Title,
        };
        (Variance, ModelBasedCovariance) = (new(model.Vce) { IsEstimated = false }, Coefficients.Covariance);
        ModelDegreesOfFreedom = columns.Count(column => column.Atoms.Count > 0);
    }

    /// <summary>The model that was fitted.</summary>
    public Model Specification { get; }

    /// <summary>The coefficients and their covariance. Base levels and omitted terms have none.</summary>
    public Estimates Coefficients { get; private protected init; }

    /// <summary>The dependent variable; empty for a model that names none.</summary>
    public string Outcome => OutcomeFormula is ConstantNode ? "" : $"{OutcomeFormula}";

    /// <summary>The number of observations, which counts a row as often as its frequency weight.</summary>
    public double Observations { get; private protected init; }

    /// <summary>The number of slopes that were estimated.</summary>
    public int ModelDegreesOfFreedom { get; private protected init; }

    /// <summary>The test that all slopes are zero; absent if there are none or their covariance is singular.</summary>
    public Option<TestResult> ModelTest { get; private protected init; }

    /// <summary>How the variance was estimated.</summary>
    public VarianceSummary Variance { get; }

    /// <summary>The conventional covariance, whichever one was asked for.</summary>
    public Matrix ModelBasedCovariance { get; private protected init; }

    /// <summary>The terms that have no coefficient because others, or the effects, span them.</summary>
    public ValueList<string> Omitted => [.. Omissions.Select(omission => omission.Column.Name)];

    /// <summary>Functions of the coefficients that are reported with them, such as the variance share rho.</summary>
    public virtual Option<Estimates> Derived => default;

    /// <summary>The kinds of prediction that this fit offers. The first is the default.</summary>
    public ValueList<Prediction> Predictions =>
        Predictor is { GivesDefault: false } others
            ? [.. Formulas(0).Select(each => each.Kind).Union(others.Kinds)]
            : [.. (Predictor?.Kinds ?? []).Union(Formulas(0).Select(each => each.Kind))];

    Estimates IHasEstimates.Estimates => Coefficients;

    internal Sample Sample { get; }

    /// <summary>The coefficients that the model's Wald test covers.</summary>
    internal ValueList<int> SlopePositions { get; } = [];

    /// <summary>Gives the predictions that are no formula of one row; null if the model has none.</summary>
    internal virtual GroupPredictor? Predictor => null;

    /// <summary>The prediction that margins average unless they are given another.</summary>
    internal virtual Prediction UsualMargin => Predictions[0];

    internal Design Design { get; }

    internal ValueList<Omission> Omissions { get; }

    private protected Expr OutcomeFormula { get; }

    /// <summary>Null for a model that names no outcome.</summary>
    internal VariableNode? OutcomeVariable => OutcomeFormula as VariableNode;

    /// <summary>The scores and bread; null unless <see cref="Model.KeepsInference"/> asked for them.</summary>
    internal Inference? Inference { get; }

    /// <summary>
    /// One in the rows of a dataset that the fit used, else zero. The dataset may be the fitted one after any
    /// filters, sorts and new variables; in unrelated data every row is zero.
    /// </summary>
    public Column InSample(Dataset data, string name = "in_sample") =>
        new(name, Array.ConvertAll(data.Descendants(Sample.Data, Sample.Rows), used => used ? 1.0 : 0));

    /// <summary>For a fit that was read from a file, the figures that its own type gave a table; otherwise null.</summary>
    internal virtual ValueList<(string Label, double Value)>? SavedStatistics => null;

    internal bool IsSaved => SavedStatistics is not null;

    /// <summary>Refuses a saved fit for a step that would read its sample, unless the step was given other data.</summary>
    internal Fin<Unit> CheckHasRows(Dataset? other = null) =>
        Check.That(
            other is not null || !IsSaved,
            () =>
                new NotApplicable(
                    "A saved fit does not hold its estimation data.",
                    "Give the step Data if it takes any, or fit the Specification again."
                )
        );

    /// <summary>The coefficients' columns, with their positions.</summary>
    internal IEnumerable<(int Index, DesignColumn Column)> Columns => columns.Index();

    /// <summary>The coefficient at a position, as a parameter of formulas.</summary>
    internal Expr Coefficient(int index) => Expr.Parameter(Coefficients.Labels[index].FullName);

    /// <summary>The linear index, in terms of the coefficients and the variables.</summary>
    internal virtual Expr Index => Expr.Sum(Columns.Select(each => Coefficient(each.Index) * each.Column.Formula));

    /// <summary>The index's omitted terms, each with a coefficient whose value is zero. Margins see from them what is estimable.</summary>
    internal virtual Expr OmittedTerms =>
        Expr.Sum(Omissions.Select((omission, i) => OmittedCoefficient(i) * omission.Column.Formula));

    internal static Expr OmittedCoefficient(int omission) => Expr.Parameter(Invariant($"(omitted {omission})"));

    /// <summary>The formula of a prediction, given that of the linear index.</summary>
    internal Fin<Expr> Formula(Prediction? kind, Expr index) =>
        Predictor?.ReadsOtherRows(kind ?? Predictions[0]) == true
            ? new NotApplicable(
                $"The prediction {kind ?? Predictions[0]} depends on other rows, so it cannot stand in a formula.",
                "Ask for it by itself."
            )
            : (
                Predictor?.FormulaOf(kind ?? Predictions[0], index)
                ?? (kind is null ? null : FormulaOf(kind, index))
                ?? Formulas(index).FirstOrDefault(each => kind is null || each.Kind == kind).Formula
            )?.Checked()
                ?? new NotApplicable(
                    $"{Specification.Title} has no prediction {kind}.",
                    $"Choose among {string.Join(", ", Predictions)}."
                );

    /// <summary>The formula of a prediction that takes arguments, such as a count's probability; null if the fit has none.</summary>
    private protected virtual Expr? FormulaOf(Prediction kind, Expr index) => null;

    /// <summary>Each prediction as a formula of the linear index. That is all a model does to get predictions and margins.</summary>
    private protected virtual IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            (Prediction.Linear, index),
            (Prediction.StandardError, Expr.Sqrt(IndexVariance)),
            (Prediction.Residual, OutcomeFormula - index),
        ];

    /// <summary>Why this fit lacks a prediction that other fits of its model offer; null if there is no such reason.</summary>
    internal virtual Error? WhyWithheld(Prediction kind) => null;

    /// <summary>The variable that names the panels of a panel model.</summary>
    internal virtual string? PanelVariable => Sample.PanelId?.Name;

    /// <summary>Likelihoods compare only between fits of one kind; null if this one compares with none.</summary>
    internal virtual string? LikelihoodKind => GetType().Name;

    /// <summary>How many coefficients, from the first, the report lists; null for all.</summary>
    private protected int? ShownCount { get; init; }

    /// <summary>Figures on the sample, shown after the number of observations.</summary>
    private protected virtual IEnumerable<Figure> SampleFigures => [];

    /// <summary>Figures on the fit, shown above the coefficients.</summary>
    private protected virtual IEnumerable<Figure> FitFigures => [];

    /// <summary>Figures shown below the coefficients.</summary>
    private protected virtual IEnumerable<Figure> FooterFigures => [];

    /// <summary>Tables shown after the coefficients.</summary>
    private protected virtual IEnumerable<Table> FurtherTables => [];

    private protected sealed override Report Describe() =>
        new(Specification.Title)
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                .. SampleFigures,
                .. Specification.Weights is { } weights
                    ? [new Figure($"{weights.Kind} weights", $"{weights.Value}")]
                    : Array.Empty<Figure>(),
                .. Variance.Figures,
                .. FitFigures,
                .. ModelTest.AsEnumerable().SelectMany(test => test.Figures()),
            ],
            Tables = [.. Coefficients.Count == 0 ? [] : new[] { CoefficientTable() }, .. FurtherTables],
            Footer = [.. FooterFigures],
        };

    private Table CoefficientTable()
    {
        var heading = Outcome == "" ? "Term" : Outcome;
        var shown = ShownCount is { } count ? Coefficients.Select([.. Enumerable.Range(0, count)]) : Coefficients;
        return Variance.IsEstimated || Coefficients.Draws is not null
            ? shown.ToTable(heading, Derived.IfNoneUnsafe(default(Estimates)))
            : new(
                [heading, "Estimate"],
                [.. shown.Names.Zip(shown.Values, (name, value) => ValueList.Create<Cell>(name, value))]
            );
    }
}

/// <summary>Stands for the linear index in a prediction's formula that is kept for later.</summary>
internal sealed record IndexNode() : PlaceholderNode("index()")
{
    public static Expr Here { get; } = new IndexNode();
}
