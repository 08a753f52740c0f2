namespace PureEcon.Learning;

/// <summary>How far a grown tree is cut back.</summary>
public abstract record Pruning
{
    private Pruning() { }

    /// <summary>Every split stays.</summary>
    public static Pruning None { get; } = new Unpruned();

    /// <summary>The subtree with the least error plus a cost for each leaf, given as a share of the root's error.</summary>
    public static Pruning At(double complexity) => new Fixed(complexity);

    /// <summary>The subtree with the least cross-validated error.</summary>
    /// <param name="folds">By default ten random ones.</param>
    /// <param name="withinOneError">Takes the smallest subtree whose error is within a standard error of the least.</param>
    public static Pruning CrossValidated(Folds? folds = null, bool withinOneError = false) =>
        new Validated(folds ?? Folds.Random(), withinOneError ? 1 : 0);

    internal sealed record Unpruned : Pruning;

    internal sealed record Fixed(double Complexity) : Pruning;

    internal sealed record Validated(Folds Folds, double StandardErrors) : Pruning;
}

/// <summary>One of the nested subtrees that pruning chooses among. Errors are squared errors or misclassifications, for each row.</summary>
/// <param name="Complexity">The least cost of a leaf at which it is the best, as a share of the root's error.</param>
/// <param name="Leaves">Its size.</param>
/// <param name="TrainingError">Its error in the sample.</param>
public sealed record Subtree(double Complexity, int Leaves, double TrainingError)
{
    /// <summary>Its error in held-out rows, if pruning was cross-validated.</summary>
    public Option<double> ValidatedError { get; internal init; }

    /// <summary>The standard error of that.</summary>
    public Option<double> StandardError { get; internal init; }
}
