namespace PureEcon.Learning;

/// <summary>How the rows of a sample are split for cross-validation and cross-fitting.</summary>
public abstract record Folds
{
    private Folds() { }

    /// <summary>Each row is a fold.</summary>
    public static Folds LeaveOneOut { get; } = new Single();

    /// <summary>Folds of nearly equal size, drawn from a seed. A cluster's rows stay together.</summary>
    public static Folds Random(int count = 10, long seed = 0, string? cluster = null) =>
        new Drawn(count, seed, cluster);

    /// <summary>The rows that share a value of a variable form a fold.</summary>
    public static Folds Of(string variable) => new Given(variable);

    /// <summary>The variables that must not be missing in the sample.</summary>
    internal IEnumerable<string> Variables =>
        this switch
        {
            Drawn { Cluster: { } name } => [name],
            Given given => [given.Variable],
            _ => [],
        };

    /// <summary>Random folds that name no cluster of their own take this one.</summary>
    internal Folds Within(string? cluster) =>
        this is Drawn { Cluster: null } drawn ? drawn with { Cluster = cluster } : this;

    /// <summary>The fold of each row of a sample. Another <paramref name="repetition"/> draws other folds.</summary>
    internal Fin<Grouping> Assign(Sample sample, int repetition = 0)
    {
        if (this is Drawn drawn)
            return drawn.Deal(
                drawn.Cluster is null
                    ? Grouping.Separate(sample.Count)
                    : Ordering.Group(sample.Rows, sample.Data[drawn.Cluster]),
                repetition
            );
        var folds = this is Given given
            ? Ordering.Group(sample.Rows, sample.Data[given.Variable])
            : Grouping.Separate(sample.Count);
        return folds.Count > 1
            ? folds
            : new InvalidOption(
                nameof(Folds),
                "The sample makes only one fold, so nothing is left to fit when it is held out.",
                "Give at least two folds."
            );
    }

    internal sealed record Single : Folds;

    internal sealed record Given(string Variable) : Folds;

    internal sealed record Drawn(int Count, long Seed, string? Cluster) : Folds
    {
        public Fin<Grouping> Deal(Grouping units, int repetition)
        {
            if (Count < 2 || Count > units.Count)
                return new InvalidOption(
                    nameof(Folds),
                    Invariant(
                        $"{Spelling.Count(units.Count, Cluster is null ? "row" : "cluster")} cannot be split into {Count} folds."
                    ),
                    "Ask for at least two folds, and no more than that number."
                );
            var draws = new Draws(Seed, repetition);
            var dealt = new int[units.Count];
            for (var unit = 0; unit < dealt.Length; unit++)
            {
                var other = draws.Below(unit + 1);
                dealt[unit] = dealt[other];
                dealt[other] = unit % Count;
            }
            return new Grouping(Array.ConvertAll(units.Codes, unit => dealt[unit]), Count);
        }
    }
}
