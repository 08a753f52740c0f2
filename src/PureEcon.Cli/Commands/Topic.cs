namespace PureEcon.Cli;

/// <summary>All that the tool knows of one family of commands. Every subclass is found and used.</summary>
internal abstract class Topic
{
    public static Topic[] All { get; } =
    [
        .. typeof(Topic)
            .Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Topic)) && !type.IsAbstract)
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .Select(type => (Topic)Activator.CreateInstance(type)!),
    ];

    public abstract Definition[] Commands { get; }

    /// <summary>The subcommands of <c>estat</c> that this topic offers after a fit.</summary>
    public virtual Definition[] Estat(ModelFit fit) => [];

    /// <summary>A fit's <c>e()</c> results beyond those that all fits have; none for another topic's fit.</summary>
    public virtual Statistics Stored(ModelFit fit) => [];

    /// <summary>The prediction that options of this topic's own ask for; null leaves it to the usual options.</summary>
    public virtual Prediction? PredictionOf(Options options, ModelFit fit) => null;

    /// <summary>The same for options that hold expressions.</summary>
    public virtual Prediction? PredictionOf(Options options, ModelFit fit, Notation notation) =>
        PredictionOf(options, fit);

    /// <summary>A coefficient of Stata's that is a function of the library's, as a formula of those; null for any other name.</summary>
    public virtual string? FormulaOfCoefficient(string name, ModelFit fit) => null;

    /// <summary>What <c>predict</c> puts in several new variables, one prediction for each; null if this topic has no such list.</summary>
    public virtual Prediction[]? PredictionsOf(Options options, ModelFit fit) => null;
}
