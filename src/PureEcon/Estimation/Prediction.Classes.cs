namespace PureEcon;

// The predictions of finite mixtures. Classes are numbered from one.
public sealed partial record Prediction
{
    /// <summary>The probability of a class, given the regressors (classpr).</summary>
    public static Prediction ClassProbability(int number) =>
        new(Invariant($"{nameof(ClassProbability)}({number})"), isResponse: true);

    /// <summary>The probability of a class, given the row's outcomes too (classposteriorpr).</summary>
    public static Prediction ClassPosterior(int number) =>
        new(Invariant($"{nameof(ClassPosterior)}({number})"), isResponse: true);

    /// <summary>This prediction within one class of a mixture. One that names no class averages over them.</summary>
    public Prediction InClass(int number) => Placed(number, MixedOutcome, isPosterior: false);

    /// <summary>This prediction averaged over a mixture's classes with their posterior probabilities (pmarginal).</summary>
    public Prediction OverPosterior() => Placed(null, MixedOutcome, isPosterior: true);

    /// <summary>What a class's own model is asked for.</summary>
    internal Prediction? Unmixed { get; private init; }

    internal int? ClassNumber { get; private init; }

    internal string? MixedOutcome { get; private init; }

    internal bool IsOverPosterior { get; private init; }

    private Prediction Placed(int? number, string? outcome, bool isPosterior)
    {
        var where =
            isPosterior ? " over the posterior"
            : number is null ? ""
            : Invariant($" in class {number}");
        return new($"{Unmixed ?? this}{(outcome is null ? "" : " of ")}{outcome}{where}", IsResponse)
        {
            Unmixed = Unmixed ?? this,
            ClassNumber = number,
            MixedOutcome = outcome,
            IsOverPosterior = isPosterior,
        };
    }
}
