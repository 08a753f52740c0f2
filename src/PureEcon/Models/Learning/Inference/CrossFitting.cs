namespace PureEcon.Learning;

/// <summary>Predicts each row from the other folds, so that a learner's overfitting does not bias an effect (Chernozhukov et al. 2018).</summary>
public sealed record CrossFitting
{
    /// <summary>The folds; by default ten random ones, which keep the variance's clusters together.</summary>
    public Folds Folds { get; init; } = Folds.Random();

    /// <summary>How many random splits to average over. The variance includes their spread.</summary>
    public int Repetitions { get; init; } = 1;

    /// <summary>Averages an estimate from each fold (DML1), and does not solve all rows' equations at once (DML2).</summary>
    public bool AverageFolds { get; init; }

    internal Fin<Unit> Validate(Vce vce) =>
        Repetitions is < 1 or > 1000 || (Repetitions > 1 && Folds is not Folds.Drawn)
            ? new InvalidOption(
                nameof(Repetitions),
                "Repetitions must be from 1 to 1,000, and more than one needs random folds.",
                "Correct the number, or use Folds.Random."
            )
        : vce is Vce.Bootstrapped or Vce.Jackknifed
            ? new InvalidOption(
                nameof(Vce),
                $"Cross-fitting has no {vce} variance, because a resampled row could be fitted and held out at once.",
                "Use a robust or clustered variance."
            )
        : Check.Passed;
}
