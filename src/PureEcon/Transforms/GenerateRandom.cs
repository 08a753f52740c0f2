namespace PureEcon;

/// <summary>A distribution to draw from. Each names its parameters in their order.</summary>
public enum RandomDistribution
{
    /// <summary>A lower and an upper limit; 0 and 1 if none are given.</summary>
    Uniform,

    /// <summary>A mean and a standard deviation; 0 and 1 unless they are given.</summary>
    Normal,

    /// <summary>A location and a scale; 0 and 1 unless they are given.</summary>
    Logistic,

    /// <summary>A mean.</summary>
    Exponential,

    /// <summary>A shape and a scale.</summary>
    Gamma,

    /// <summary>Two shapes.</summary>
    Beta,

    /// <summary>Degrees of freedom.</summary>
    ChiSquared,

    /// <summary>Degrees of freedom.</summary>
    StudentT,

    /// <summary>A mean.</summary>
    Poisson,

    /// <summary>A number of trials and the probability of a success.</summary>
    Binomial,

    /// <summary>A number of successes and the probability of one. The draw counts the failures before the last of them.</summary>
    NegativeBinomial,
}

/// <summary>Adds a variable of independent draws. Where a parameter is missing or outside its range, so is the draw.</summary>
/// <param name="Name">The new variable.</param>
/// <param name="Distribution">What to draw from.</param>
/// <param name="Parameters">Numbers, or formulas of each row.</param>
public sealed record GenerateRandom(string Name, RandomDistribution Distribution, params ValueList<Expr> Parameters)
    : IStep<Dataset, Dataset>
{
    /// <summary>The same seed and name give the same draws, and variables of different names are independent.</summary>
    public long Seed { get; init; }

    /// <inheritdoc cref="Keep.By"/>
    public Terms By { get; init; } = Terms.None;

    private int[] Arities =>
        Distribution switch
        {
            RandomDistribution.Uniform => [0, 2],
            RandomDistribution.Normal or RandomDistribution.Logistic => [0, 1, 2],
            RandomDistribution.Gamma
            or RandomDistribution.Beta
            or RandomDistribution.Binomial
            or RandomDistribution.NegativeBinomial => [2],
            _ => [1],
        };

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in input.CheckNewName(Name)
        from __ in Check.That(
            Enum.IsDefined(Distribution) && Arities.Contains(Parameters.Count),
            () =>
                new InvalidOption(
                    nameof(Parameters),
                    $"A draw of the kind {Distribution} has {Spelling.Count(Parameters.Count, "parameter")}.",
                    $"Give {string.Join(" or ", Arities)}."
                )
        )
        from binder in input.BinderBy(By)
        from given in Parameters.Each(formula =>
            binder
                .Evaluate(formula, execution ?? Execution.Default)
                .Bind(column => column.Numeric("a distribution's parameter"))
        )
        from data in input.With(new(Name, Values(given, input.RowCount)))
        select data;

    private double[] Values(Column[] given, int rows)
    {
        var stream = Name.Aggregate(0L, (sofar, letter) => new Draws(sofar, letter).NextSeed());
        var (draws, values) = (new Draws(Seed, stream), new double[rows]);
        for (var row = 0; row < rows; row++)
        {
            var (first, second) = (given.Length > 0 ? given[0][row] : 0, given.Length > 1 ? given[1][row] : 1);
            values[row] = Draw(draws, first, second) is var value && double.IsFinite(value) ? value : Missing.Value;
        }
        return values;
    }

    private double Draw(Draws draws, double first, double second)
    {
        static double Share(double part, double rest) => part / (part + rest);
        static double LogOdds(double share) => Math.Log(share / (1 - share));
        return Distribution switch
        {
            RandomDistribution.Uniform when second >= first => first + (second - first) * draws.Uniform(),
            RandomDistribution.Normal when second >= 0 => first + second * draws.Normal(),
            RandomDistribution.Logistic when second >= 0 => first + second * LogOdds(draws.Uniform()),
            RandomDistribution.Exponential when first > 0 => -first * Math.Log(draws.Uniform()),
            RandomDistribution.Gamma when second > 0 => second * draws.Gamma(first),
            RandomDistribution.Beta => Share(draws.Gamma(first), draws.Gamma(second)),
            RandomDistribution.ChiSquared => 2 * draws.Gamma(first / 2),
            RandomDistribution.StudentT => draws.Normal() * Math.Sqrt(first / 2 / draws.Gamma(first / 2)),
            RandomDistribution.Poisson => draws.Poisson(first),
            RandomDistribution.Binomial when double.IsInteger(first) => draws.Binomial(first, second),
            RandomDistribution.NegativeBinomial when second is > 0 and <= 1 => draws.Poisson(
                draws.Gamma(first) * (1 - second) / second
            ),
            _ => Missing.Value,
        };
    }
}
