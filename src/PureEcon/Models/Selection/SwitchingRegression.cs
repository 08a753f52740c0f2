namespace PureEcon.Selection;

/// <summary>
/// An outcome with one equation in the selected rows, <c>regime1</c>, and another in the rest, <c>regime0</c>: Roy's
/// model. Each regime's error is tied to the selection's by a copula of its own, and is normal by default.
/// </summary>
public sealed record SwitchingRegression(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionModel<SwitchingFit>(Outcome, Regressors, Selection)
{
    /// <summary>The outcome of regime 0, if it is another variable.</summary>
    public string? Outcome0 { get; init; }

    /// <summary>The regressors of regime 0, if they differ.</summary>
    public Terms? Regressors0 { get; init; }

    /// <summary>The distribution of regime 1.</summary>
    public Family Family1 { get; init; } = new NormalFamily();

    /// <summary>The distribution of regime 0.</summary>
    public Family Family0 { get; init; } = new NormalFamily();

    /// <summary>Ties the error of regime 1 to the selection's.</summary>
    public Copula Copula1 { get; init; } = Copula.Gaussian;

    /// <summary>Ties the error of regime 0 to the selection's.</summary>
    public Copula Copula0 { get; init; } = Copula.Gaussian;

    /// <inheritdoc cref="Selected.Link"/>
    public Link Link { get; init; } = Link.Probit;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    internal override string Title => "Endogenous switching regression";

    private protected override bool IsNormal => Copula1 == Copula.Gaussian && Copula0 == Copula.Gaussian;

    private protected override Fin<SwitchingFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from __ in Check.That(
            Selection.Indicator is not null || Outcome0 is not null,
            () =>
                new InvalidOption(
                    nameof(Selection),
                    "With one outcome for both regimes, nothing tells them apart.",
                    "Name the selection's indicator."
                )
        )
        from outcome in OutcomeOf(data)
        from other in Design.Outcome(Outcome0 ?? Outcome, data)
        from rule in RuleFor(outcome, data)
        let regimes = new[]
        {
            RegimeOf(1, new(Family1, Copula1), rule, outcome, Regressors),
            RegimeOf(0, new(Family0, Copula0), rule, other, Regressors0 ?? Regressors),
        }
        from solved in new SelectionEstimator(this, regimes, new(data)).Fit(Constraints, Optimization, execution)
        select new SwitchingFit(solved);

    private Regime RegimeOf(
        int number,
        Selected family,
        SelectionRule rule,
        VariableNode outcome,
        Terms regressors
    ) =>
        new(
            family with
            {
                Link = Link,
            },
            rule,
            IsSelected: number == 1,
            OutcomeEquation(Invariant($"regime{number}"), outcome, regressors),
            IsNormal,
            Invariant($"{number}")
        );
}

/// <summary>A fitted <see cref="SwitchingRegression"/>. Its default prediction is the expected outcome over both regimes.</summary>
public sealed record SwitchingFit : SelectionFit
{
    internal SwitchingFit(SelectionSolved solved)
        : base(solved) { }

    internal override Family? FittedFamily => null;

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var (indexes, link) = (IndexesAt(index), Regimes[0].Family.Link);
        var selection = indexes(Regimes[0].Rule.Equation.Name);
        Expr? MeanOf(int regime, int? chosen)
        {
            var own = Regimes[1 - regime];
            return chosen is null
                ? own.Family.Mean(own.At(indexes))
                : new SelectedMeans(own.Family, own.At(indexes), selected: chosen == 1).Mean;
        }
        if (MeanOf(1, 1) is { } selected && MeanOf(0, 0) is { } unselected)
            yield return (
                Prediction.Mean,
                link.Mean(selection) * selected + Expr.Exp(link.LogComplement(selection)) * unselected
            );
        yield return (Prediction.Linear, MainIndex(index));
        foreach (var prediction in SelectionPredictions.OfSelection(link, selection))
            yield return prediction;
        for (var regime = 0; regime <= 1; regime++)
            foreach (var chosen in new int?[] { null, 0, 1 })
                if (MeanOf(regime, chosen) is { } mean)
                    yield return (Prediction.RegimeMean(regime, chosen), mean);
    }
}
