namespace PureEcon.Learning;

/// <summary>How a penalized model chooses its penalty.</summary>
public abstract record PenaltyChoice
{
    private PenaltyChoice() { }

    /// <summary>The smallest on the path, for a look at the whole of it.</summary>
    public static PenaltyChoice Smallest { get; } = new Last();

    /// <summary>The one with the least out-of-fold deviance.</summary>
    /// <param name="folds">By default ten random ones.</param>
    /// <param name="withinOneError">Takes the largest penalty whose deviance is within a standard error of the least.</param>
    public static PenaltyChoice CrossValidated(Folds? folds = null, bool withinOneError = false) =>
        new Validated(folds ?? Folds.Random(), withinOneError);

    /// <summary>Cross-validates twice, the second time with small first coefficients penalized more.</summary>
    /// <param name="folds">By default ten random ones.</param>
    public static PenaltyChoice Adaptive(Folds? folds = null) => new Adapted(folds ?? Folds.Random());

    /// <summary>The one with the least Bayesian information criterion.</summary>
    /// <param name="refit">Judges the unpenalized fit on each step's columns.</param>
    public static PenaltyChoice Bic(bool refit = false) => new Informed(refit);

    /// <summary>The one that theory gives for inference, with a loading for each column. It selects few.</summary>
    /// <param name="homoskedastic">Gives every column the same loading.</param>
    public static PenaltyChoice Plugin(bool homoskedastic = false) => new PluggedIn(homoskedastic);

    /// <summary>A given penalty, on the scale of standardized columns.</summary>
    public static PenaltyChoice Fixed(double penalty) => new Stated(penalty);

    internal Folds? ItsFolds => (this as Validated)?.Folds ?? (this as Adapted)?.Folds;

    internal IEnumerable<string> Variables => ItsFolds?.Variables ?? [];

    /// <inheritdoc/>
    public sealed override string ToString() =>
        this switch
        {
            Validated => "cross-validation",
            Adapted => "adaptive",
            Informed => "BIC",
            PluggedIn => "plugin",
            Stated => "fixed",
            _ => "smallest",
        };

    internal Fin<Unit> Validate(ValueList<double> mixings)
    {
        static InvalidOption Invalid(string cause, string remedy) => new("Penalty", cause, remedy);
        return this switch
        {
            _ when mixings.Count == 0
                    || !mixings.All(mixing => mixing is >= 0 and <= 1)
                    || mixings.Distinct().Count() < mixings.Count => new InvalidOption(
                "Mixing",
                "The mixing must be one or more distinct numbers from 0 to 1.",
                "Give 1 for the lasso and 0 for ridge."
            ),
            Stated { Level: not (>= 0 and < double.PositiveInfinity) } stated => Invalid(
                Invariant($"The penalty {stated.Level} is not a number from zero up."),
                "Give one that is."
            ),
            PluggedIn or Adapted or Informed when mixings is not [1] => Invalid(
                $"The {this} penalty is for the lasso alone.",
                "Cross-validate, or fix the penalty."
            ),
            Stated when mixings.Count > 1 => Invalid(
                "A fixed penalty cannot choose among several mixings.",
                "Give one mixing, or cross-validate."
            ),
            _ => Check.Passed,
        };
    }

    internal sealed record Last : PenaltyChoice;

    internal sealed record Validated(Folds Folds, bool WithinOneError) : PenaltyChoice;

    internal sealed record Adapted(Folds Folds) : PenaltyChoice;

    internal sealed record Informed(bool Refit) : PenaltyChoice;

    internal sealed record PluggedIn(bool Homoskedastic) : PenaltyChoice;

    internal sealed record Stated(double Level) : PenaltyChoice;
}
