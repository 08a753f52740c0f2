using PureEcon.Panel;

namespace PureEcon;

/// <summary>A fitted model with random effects. Expectations average over the effects unless <see cref="Prediction.Given"/> sets them.</summary>
public sealed record MixedEffectsFit : LikelihoodFit
{
    private readonly EffectPredictor predictor;
    private readonly Prediction usualMargin;
    private readonly string kind;

    internal MixedEffectsFit(
        Inference inference,
        LatentSolved solved,
        LikelihoodFit pooled,
        EffectLayout layout,
        Expr term
    )
        : base(
            inference,
            solved.System.Indexes.Select(index => index.Equation),
            solved.Peak,
            solved.ObjectiveAt,
            default
        )
    {
        var model = (RandomEffectsModel)Specification;
        (Pooled, kind) = (pooled, pooled.LikelihoodKind!);
        Quadrature = model.Quadrature with
        {
            Points =
                model.Quadrature.Method == QuadratureMethod.Laplace
                    ? 1
                    : model.Quadrature.Points ?? model.UsualPoints,
        };
        Groups = [.. layout.Levels.Select((_, depth) => ShapeOf(layout.Levels[..(depth + 1)]))];
        Effects = [.. layout.Effects.Select(effect => effect.Name)];
        Derived = Coefficients
            .Derive([.. new EffectReport(pooled, layout, model is RandomIntercept).Functions])
            .ToOption();
        MundlakTest = Coefficients
            .Select([
                .. Columns
                    .Where(each => each.Column.Equation == CorrelatedRandomEffects.MeansEquation && HasMeans)
                    .Select(each => each.Index),
            ])
            .TestZero("Mundlak test that the effects are uncorrelated with the regressors");
        PooledTest =
            Variance.Vce.IsModelBased && model.Constraints.Count == 0 && !HasMeans
                ? TestAgainst(pooled, solved.Peak)
                : default;
        Notes = [.. Notes.Select(note => EffectReport.Reworded(note, layout, Coefficients))];

        var shifts = layout.Shifts;
        predictor = new(
            [.. layout.Levels],
            WrittenOut(solved.System, term),
            shifts,
            [.. layout.Effects.Select(effect => (effect.Name, effect.Value))],
            ConditionalFormulas(pooled, solved.System, shifts),
            Quadrature.Count
        )
        {
            Family = pooled.FittedFamily,
            First =
                model is MixedEffects && pooled.Predictions[0] is var first && first != Prediction.Linear
                    ? first.Given(EffectsAt.PosteriorMean)
                    : Prediction.Linear,
        };
        usualMargin = predictor.Kinds.Contains(pooled.UsualMargin) ? pooled.UsualMargin : Prediction.Linear;
    }

    /// <summary>The fit without the effects, on the same rows.</summary>
    public LikelihoodFit Pooled { get; }

    /// <summary>The quadrature that was used.</summary>
    public Quadrature Quadrature { get; }

    /// <summary>The number and sizes of each level's groups.</summary>
    public ValueList<PanelShape> Groups { get; }

    /// <summary>The names of the random effects, for <see cref="Prediction.RandomEffect"/>.</summary>
    public ValueList<string> Effects { get; }

    /// <summary>The likelihood-ratio test against the pooled model, which is conservative for several variances; absent under a robust variance.</summary>
    public Option<TestResult> PooledTest { get; }

    /// <summary>The Wald test that the panel means' coefficients are zero; absent without them.</summary>
    public Option<TestResult> MundlakTest { get; }

    /// <summary>The effects' variances and correlations, and the pooled model's own derived parameters.</summary>
    public override Option<Estimates> Derived { get; }

    internal override GroupPredictor Predictor => predictor;

    internal override Prediction UsualMargin => usualMargin;

    internal override Family? FittedFamily => Pooled.FittedFamily;

    internal override string LikelihoodKind => kind;

    internal override Expr Index =>
        HasMeans ? base.Index + FullIndex(CorrelatedRandomEffects.MeansEquation, 0) : base.Index;

    private bool HasMeans => Specification is RandomIntercept { CorrelatedWith.IsEmpty: false };

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            .. Groups.SelectMany(level => level.Figures),
            new("Quadrature", Invariant($"{Quadrature.Method}, {Spelling.Count(Quadrature.Count, "point")}")),
        ];

    private protected override IEnumerable<Figure> FooterFigures =>
        [
            .. PooledTest.AsEnumerable().SelectMany(test => test.Figures("Against the pooled model")),
            .. MundlakTest.AsEnumerable().SelectMany(test => test.Figures("Mundlak")),
        ];

    /// <summary>The pooled model's predictions, and the index of each of its equations, with the effects left open.</summary>
    private static ValueList<(Prediction, Expr)> ConditionalFormulas(
        LikelihoodFit pooled,
        IndexSystem system,
        ValueList<(string Equation, Expr Shift)> shifts
    )
    {
        var shifted = pooled with
        {
            Shifts = [.. shifts.Select(each => (each.Equation, (Expr)new EffectNode(each.Equation)))],
        };
        var index = FitRecord.IndexPlaceholder + shifted.ShiftOf(system.Indexes[0].Equation.Name);
        var kinds = pooled
            .Predictions.Where(each => each != Prediction.StandardError)
            .Concat(pooled.Indexed!.System.Indexes.Select(each => Prediction.Index(each.Equation.Name)));
        return
        [
            .. kinds.SelectMany(each => shifted.Formula(each, index).Map(formula => (each, formula)).ToOption()),
        ];
    }

    /// <summary>A term of the engine's indexes as one of the reported coefficients. Offsets are in it already.</summary>
    private Expr WrittenOut(IndexSystem system, Expr term) =>
        term.Substitute(
            system
                .Indexes.Index()
                .ToDictionary(
                    each => IndexedFormulas.Leaf(system, each.Index),
                    each => IndexOf(each.Item.Equation.Name)
                )
        );

    private PanelShape ShapeOf(LatentLevel[] path)
    {
        var columns = path.Select(level => Sample.Data[level.Group!]).ToArray();
        int[] starts = [.. columns.SelectMany(column => PanelIndex.RunsOf(column, Sample.Rows)).Distinct().Order()];
        var groups = Sample.Of(
            Sample.Data,
            Sample.Rows,
            columns[^1],
            starts,
            Sample.Weights,
            Sample.WeightKind,
            Sample.Execution
        );
        return PanelShape.Of(groups, frequenciesRepeatPanels: true);
    }

    private static Option<TestResult> TestAgainst(LikelihoodFit pooled, Peak peak)
    {
        const string Name = "Likelihood-ratio test against the pooled model";
        var df = peak.Free - ((ILikelihoodFit)pooled).ParameterCount;
        var statistic = 2 * (peak.Value - pooled.LogLikelihood) is > 1e-7 and var gain ? gain : 0;
        return df == 1 ? TestResult.ChiBarSquared(Name, statistic) : TestResult.ChiSquared(Name, statistic, df);
    }
}
