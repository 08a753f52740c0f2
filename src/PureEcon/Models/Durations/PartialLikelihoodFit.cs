namespace PureEcon.Durations;

/// <summary>A fitted <see cref="Cox"/> or <see cref="FineGray"/> model. Its default prediction is the hazard ratio.</summary>
public sealed record PartialLikelihoodFit : DurationFit
{
    internal PartialLikelihoodFit(DurationSolved solved, PartialLikelihoodModel model, double? competingEvents)
        : base(solved, model.Spells, [AncillaryIndex.LogOf("theta")])
    {
        CompetingEvents = competingEvents ?? Option<double>.None;
        var terms = Coefficients.Names.Take(Columns.Count());
        Predictor = new CoxPredictor(model.Spells, [.. terms], model is FineGray, FrailtyGroups.IsSome);
    }

    /// <summary>The number of competing events; absent for a Cox model.</summary>
    public Option<double> CompetingEvents { get; }

    internal override GroupPredictor Predictor { get; }

    internal override ValueList<string> RatioEquations => [CoxProblem.TimeEquation];

    internal override string LikelihoodKind =>
        Specification is Cox cox ? $"Cox, {cox.Ties}, {cox.Strata}" : nameof(FineGray);

    private protected override IEnumerable<Figure> SampleFigures =>
        [.. base.SampleFigures, .. CompetingEvents.Map(count => new Figure("Competing events", Cell.Count(count)))];

    /// <summary>Terms that vary with time enter at the end of the row's record.</summary>
    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        Expr[] varying =
        [
            .. from each in Columns
            where each.Column.Equation == CoxProblem.TimeEquation
            select Coefficient(each.Index) * each.Column.Formula,
        ];
        if (varying.Length == 0)
            return [(Prediction.HazardRatio, Expr.Exp(MainIndex(index))), .. base.Formulas(index)];
        var time = ((Cox)Specification).TimeFunction.Substitute(
            new Dictionary<Expr, Expr> { [Spells.EndVariable] = Spells.Formulas.End }
        );
        var whole = index + Expr.Sum(varying) * time;
        return
        [
            (Prediction.HazardRatio, Expr.Exp(MainIndex(whole))),
            .. base.Formulas(whole).Where(each => each.Kind != Prediction.StandardError),
        ];
    }
}
