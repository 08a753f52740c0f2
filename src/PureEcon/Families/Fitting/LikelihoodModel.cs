namespace PureEcon;

/// <summary>A family's likelihood with a linear index of the regressors. A named model only says which family.</summary>
public abstract record LikelihoodModel<TFit> : RegressionModel<TFit>, IFamilyModel
    where TFit : FamilyFit
{
    private protected LikelihoodModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>Whether the main index has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term of the main index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <summary>Linear equations that the coefficients must satisfy, such as <c>"a + b = 1"</c>.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    Family IFamilyModel.Family => Distribution;

    internal sealed override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    internal override string Title => $"{Distribution.Name} regression";

    private protected abstract Family Distribution { get; }

    /// <summary>The equations of those ancillary indexes that are more than one parameter.</summary>
    private protected virtual IEnumerable<Equation> AncillaryEquations => [];

    private protected virtual Expr? MainOffset => Offset;

    private protected abstract TFit Describe(FamilySolved solved);

    private protected override Fin<TFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => Distribution.Validate())
        from outcome in OutcomeOf(data)
        from equations in EquationsFor($"{outcome}")
        from solved in new FamilyEstimator(this, Distribution, outcome, Constraints, Optimization, new(data)).Fit(
            equations,
            execution
        )
        select Describe(solved);

    private protected Fin<Equation[]> EquationsFor(string outcome)
    {
        var (given, names) = (
            AncillaryEquations.ToArray(),
            Distribution.Ancillaries.Select(index => index.Name).ToArray()
        );
        if (
            given
                .Where(
                    (equation, i) =>
                        !names.Contains(equation.Name)
                        || given.Take(i).Any(earlier => earlier.Name == equation.Name)
                )
                .FirstOrDefault() is
            { } stray
        )
            return new InvalidOption(
                nameof(Equation),
                $"The equation '{stray.Name}' is given twice, or is no index of the {Distribution.Name} family.",
                names.Length == 0 ? "Leave it out." : $"Choose among {Spelling.Quoted(names)}."
            );
        if (names.Append(outcome).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            return new InvalidVariable(
                repeated,
                $"'{repeated}' names two equations of the model.",
                "Rename the outcome, or the family's index."
            );
        return (Equation[])
            [
                new(outcome, Regressors) { Constant = Constant, Offset = MainOffset },
                .. names.Select(name =>
                    Array.Find(given, equation => equation.Name == name) ?? new(name, Terms.None)
                ),
            ];
    }
}

/// <summary>A model that is the likelihood of a family, whichever name it goes by.</summary>
public interface IFamilyModel
{
    /// <summary>The family.</summary>
    Family Family { get; }

    /// <summary>The dependent variable.</summary>
    string Outcome { get; }
}
