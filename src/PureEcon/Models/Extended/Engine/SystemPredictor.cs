using static PureEcon.Expr;

namespace PureEcon.Extended;

/// <summary>The means and probabilities of a system's outcome. All are formulas of one row, which are built when asked for.</summary>
/// <param name="System">The system.</param>
/// <param name="Indexes">Each index in the coefficients, the outcome's by its placeholder.</param>
/// <param name="Categories">Those of an ordered outcome.</param>
/// <param name="Usual">What a plain prediction conditions on.</param>
internal sealed record SystemPredictor(
    RecursiveSystem System,
    ValueList<(string Name, Expr Formula)> Indexes,
    ValueList<OutcomeCategory> Categories,
    KnownErrors Usual
) : GroupPredictor
{
    // The selection is always the member after the outcome.
    private const int Selection = 1;

    public override ValueList<Prediction> Kinds =>
        [
            .. Categories.Select(category => Prediction.Outcome(category.Level)),
            Prediction.Mean,
            .. Outcome.HasScale ? [Prediction.LatentDeviation] : Array.Empty<Prediction>(),
            .. System.Selection is null || System.Informative.Contains(Selection)
                ? Array.Empty<Prediction>()
                :
                [
                    Prediction.SelectionIndex,
                    Prediction.SelectionProbability,
                    Prediction.MeanIfSelected,
                    Prediction.MeanWithZeros,
                ],
        ];

    private Member Outcome => System.Members[0];

    private double[] Values => Outcome.Form == Form.Binary ? [0, 1] : [.. Outcome.Levels];

    public override bool ReadsOtherRows(Prediction kind) => false;

    public override Expr? FormulaOf(Prediction kind, Expr index)
    {
        var setting = kind.SettingOrUsual;
        var errors = setting.Errors ?? (setting.Treatment is null ? Usual : KnownErrors.BeforeTreatment);
        Expr IndexOf(string name) =>
            Indexes.First(each => each.Name == name).Formula.Rewrite(node => node is IndexNode ? index : node);
        if (setting.Kind == Prediction.SelectionIndex && Kinds.Contains(setting.Kind))
            return IndexOf(System.Members[Selection].Name);
        var formulas = new SystemFormulas(System, IndexOf)
        {
            Evidence =
                errors == KnownErrors.Implied && setting.Treatment is null ? formula => formula : ObservedNode.Hold,
        };
        if (Statistic(setting.Kind, formulas) is not { } statistic)
            return null;
        var usual = Calculus.Simplify([formulas.Given(Known(errors), statistic)])[0];
        return setting.Treatment is not { } level ? usual
            : setting.Control is { } control ? Under(level, usual) - Under(control, usual)
            : Under(level, usual);
    }

    public override Fin<double[]> Predict(
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    ) => fit.Expand(kind).Bind(formula => PureEcon.Predict.Evaluate(fit, formula, data, execution));

    public override Fin<Estimates> Average(ModelFit fit, Prediction kind, Margins request, Execution execution) =>
        request.Run(fit, execution);

    private IEnumerable<int> Known(KnownErrors errors) =>
        System.Informative.Where(member =>
            errors switch
            {
                KnownErrors.None => false,
                KnownErrors.BeforeTreatment => System.Members[member].Role != Role.Treatment
                    || System.TreatmentHasMediators,
                _ => true,
            }
        );

    /// <summary>A prediction as a function of what is known of the errors; null for one that is not the system's.</summary>
    private Func<JointNormal, Expr>? Statistic(Prediction kind, SystemFormulas formulas)
    {
        Expr Weighted(JointNormal known, Func<double, double> weight)
        {
            var cuts = Outcome.Form == Form.Binary ? [0] : formulas.Cuts(0);
            return Sum(
                Values.Select(
                    (value, j) =>
                        weight(value) * known.ProbabilityOf(0, formulas.Standardized(0, Member.Category(j, cuts)))
                )
            );
        }
        if (!Outcome.HasScale && kind.Range is var (low, high) && !kind.IsUnderlying && low <= high)
            return known => Weighted(known, value => low <= value && value <= high ? 1 : 0);
        if (Categories.Count > 0 && kind is { Category: { } wanted, IsUnderlying: false })
            return known =>
                OutcomeCategory
                    .Find(Categories, wanted)
                    .Match(
                        Succ: found => Weighted(known, value => value == found.Level.Number ? 1 : 0),
                        Fail: error => new MalformedNode(error)
                    );
        if (!Kinds.Contains(kind))
            return null;
        Expr Mean(JointNormal known) =>
            Outcome.HasScale ? formulas.Mean(known, 0) : Weighted(known, value => value);
        Stretch Selecting() => formulas.Standardized(Selection, System.Selection!.Selecting);
        Expr Selected(JointNormal known) => known.ProbabilityOf(Selection, Selecting());
        Expr MeanIfSelected(JointNormal known) => Mean(known.Within(Selection, Selecting()));
        return kind == Prediction.Mean ? Mean
            : kind == Prediction.LatentDeviation ? _ => Exp(formulas.LogDeviation(0))
            : kind == Prediction.SelectionProbability ? Selected
            : kind == Prediction.MeanIfSelected ? MeanIfSelected
            : known => Selected(known) * MeanIfSelected(known);
    }

    /// <summary>A formula with the treatment set, wherever it is not read as evidence of an error.</summary>
    private Expr Under(double level, Expr formula) =>
        System.Treatment is { } treatment && treatment.Levels.Contains(level)
            ? formula.Rewrite(node =>
                node == treatment.Variable ? level
                : node is IndicatorNode indicator && indicator.Source == treatment.Variable
                    ? (indicator.Level.Number == level ? 1 : 0)
                : node
            )
            : new MalformedNode(NoSuchLevel(level, System.Treatment?.Name, System.Treatment?.Levels ?? []));

    public static InvalidOption NoSuchLevel(double level, string? treatment, IEnumerable<double> levels) =>
        new(
            nameof(ExtendedModel.Treatment),
            treatment is null
                ? "The model has no treatment."
                : Invariant($"The treatment '{treatment}' has no level {level}."),
            treatment is null
                ? "Give it one, or set a regressor in margins."
                : $"Choose among {string.Join(", ", levels.Select(each => Spelling.Number(each)))}."
        );
}
