namespace PureEcon.Bayes;

/// <summary>
/// A sampled posterior. Its coefficients are posterior means with credible intervals, and combinations, margins and predictions are
/// computed draw by draw. Predictions and margins hold random effects at zero; <see cref="PredictOutcomes"/> includes them.
/// </summary>
public sealed record BayesianFit : ModelFit
{
    private readonly Dictionary<Expr, Expr> coefficients;

    internal BayesianFit(Bayesian model, BoundLikelihood likelihood, ParameterSpace space, Posterior posterior)
        : base(model, likelihood.Fit.Sample, likelihood.Fit.Design, likelihood.Fit.OutcomeVariable ?? (Expr)0, [])
    {
        (Likelihood, Posterior, Positions) = (likelihood, posterior, [.. space.Positions]);
        Coefficients = posterior.Estimates with
        {
            Title = model.Title,
            MainEquation = likelihood.Fit.Coefficients.MainEquation,
        };
        (ModelBasedCovariance, ModelDegreesOfFreedom) = (
            Coefficients.Covariance,
            space.Sampled.Count(each => each.Column?.Atoms.Count > 0)
        );
        var read = space.Read([.. space.Sampled.Select(_ => 0.0)]);
        coefficients = likelihood
            .Coefficients.Zip(
                likelihood.Map.Formulas(j => space.Positions[j] < 0 ? read[j] : Coefficient(space.Positions[j]))
            )
            .ToDictionary();
        Derived = likelihood.Fit.Derived.Bind(FunctionsOf);
        var omitted = likelihood.Fit.Notes.Where(note =>
            note.Kind == NoteKind.TermOmitted && likelihood.Coefficients.Length == likelihood.Fit.Coefficients.Count
        );
        Notes = [.. posterior.Notes, .. Notes, .. omitted, .. FirmDefaults(space), .. LostDefault()];
    }

    /// <summary>The draws, the chains' diagnostics and the criteria for comparing models.</summary>
    public Posterior Posterior { get; }

    /// <inheritdoc/>
    public override Option<Estimates> Derived { get; }

    internal BoundLikelihood Likelihood { get; }

    /// <inheritdoc cref="ParameterSpace.Positions"/>
    internal ValueList<int> Positions { get; }

    internal override Expr Index => InParameters(Likelihood.Fit.Index + Likelihood.Fit.OmittedTerms);

    internal override Family? FittedFamily => Likelihood.Fit.FittedFamily;

    internal override ValueList<string> RatioEquations => Likelihood.Fit.RatioEquations;

    internal override Prediction UsualMargin => Likelihood.Fit.UsualMargin;

    private protected override IEnumerable<Figure> FitFigures => Posterior.Figures;

    private protected override IEnumerable<Table> FurtherTables => [Posterior.PriorTable];

    /// <summary>A formula of the likelihood's coefficients as one of the parameters. An omitted term's coefficient is zero.</summary>
    internal Expr InParameters(Expr formula) =>
        formula.Rewrite(node => node is ParameterNode ? coefficients.GetValueOrDefault(node, 0) : node);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        from kind in Likelihood.Fit.Predictions
        let formula = FormulaOf(kind, index)
        where formula is not null
        select (kind, formula);

    private protected override Expr? FormulaOf(Prediction kind, Expr index)
    {
        var open = new SlotNode(0);
        return Likelihood.Fit.Predictor?.ReadsOtherRows(kind) == true
            ? null
            : Likelihood
                .Fit.Formula(kind, open)
                .Match<Expr?>(own => InParameters(own).Rewrite(node => node == open ? index : node), _ => null);
    }

    /// <summary>What the likelihood's own fit derives, less any that is now a parameter itself.</summary>
    private Option<Estimates> FunctionsOf(Estimates own)
    {
        bool IsNew(double mean) =>
            Coefficients.Values.All(value => Math.Abs(value - mean) > 1e-12 * Math.Abs(mean));
        return from all in own.Definitions.Count == 0
                ? default
                : Coefficients
                    .Derive([
                        .. own.Labels.Zip(own.Definitions, (label, formula) => (label, InParameters(formula))),
                    ])
                    .ToOption()
            let kept = Enumerable.Range(0, all.Count).Where(i => IsNew(all.Values[i])).ToArray()
            where kept.Length > 0
            select all.Select(kept);
    }

    private IEnumerable<Note> LostDefault() =>
        from usual in Likelihood.Fit.Predictions.Take(1)
        where Predictions.Count > 0 && usual != Predictions[0]
        select new Note(
            NoteKind.Unavailable,
            $"{usual}",
            $"The prediction {usual} reads other rows, so a posterior lacks it. Its default prediction is {Predictions[0]}."
        );

    /// <summary>The default prior is vague only for coefficients far below a hundred.</summary>
    private IEnumerable<Note> FirmDefaults(ParameterSpace space)
    {
        string[] firm =
        [
            .. from label in space.WithUsualPrior
            let j = Coefficients.IndexOf(label.FullName).IfFail(-1)
            where j >= 0 && space.Sampled[j].Usual == BoundLikelihood.UsualCoefficient
            where Math.Abs(Coefficients.Values[j]) > 200 || Coefficients.Covariance[j, j] > 30 * 30
            select label.Term,
        ];
        return firm.Take(1)
            .Select(first => new Note(
                NoteKind.Caution,
                first,
                $"The default prior, whose standard deviation is 100, shapes the posterior of {Spelling.Quoted(firm.Take(5))}. Rescale the variables, or state a prior."
            ));
    }
}
