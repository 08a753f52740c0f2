namespace PureEcon.Learning;

/// <summary>How a <see cref="DiscriminantAnalysis"/> estimates the density of the regressors in each category.</summary>
public abstract record Discriminant
{
    private Discriminant() { }

    /// <summary>Normal, with one covariance for all categories.</summary>
    public static Discriminant Linear { get; } = new Normal(true);

    /// <summary>Normal, with each category's own covariance.</summary>
    public static Discriminant Quadratic { get; } = new Normal(false);

    /// <summary>The category's share of its rows that are among the nearest in Euclidean distance. Rows that tie for last all count.</summary>
    /// <param name="count">The number of neighbours.</param>
    /// <param name="standardize">Measures each regressor in standard deviations.</param>
    public static Discriminant Neighbours(int count, bool standardize = false) => new Nearest(count, standardize);

    internal sealed record Normal(bool IsPooled) : Discriminant;

    internal sealed record Nearest(int Count, bool Standardize) : Discriminant;
}

/// <summary>The categories' probabilities before the regressors are seen.</summary>
public abstract record CategoryPriors
{
    private CategoryPriors() { }

    /// <summary>The same for each.</summary>
    public static CategoryPriors Equal { get; } = new Even();

    /// <summary>Their shares of the sample.</summary>
    public static CategoryPriors Proportional { get; } = new Observed();

    /// <summary>In proportion to some positive numbers, one for each category in ascending order.</summary>
    public static CategoryPriors Of(params ValueList<double> shares) => new Given(shares);

    internal Fin<double[]> For(ValueList<OutcomeCategory> categories)
    {
        double[] shares =
        [
            .. (this as Given)?.Shares ?? categories.Select(each => this is Observed ? each.Share : 1),
        ];
        return
            shares.Length == categories.Count
            && shares.All(share => share > 0)
            && shares.Sum() is var total
            && double.IsFinite(total)
            ? Array.ConvertAll(shares, share => share / total)
            : new InvalidOption(
                nameof(DiscriminantAnalysis.Priors),
                Invariant(
                    $"The priors {ValueList.Create(shares)} do not suit the outcome's {categories.Count} categories."
                ),
                "Give one positive number for each."
            );
    }

    internal sealed record Even : CategoryPriors;

    internal sealed record Observed : CategoryPriors;

    internal sealed record Given(ValueList<double> Shares) : CategoryPriors;
}
