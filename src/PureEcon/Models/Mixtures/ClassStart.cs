namespace PureEcon.Mixtures;

/// <summary>Where a mixture's maximization starts. Given classes keep their numbers, and no other start is tried.</summary>
public abstract record ClassStart
{
    /// <summary>The number of starts that a search tries by default.</summary>
    public const int UsualStarts = 40;

    private ClassStart() { }

    /// <summary>A search from many starts, which keeps the best maximum.</summary>
    public static ClassStart Search(int starts = UsualStarts, long seed = 0) => new Searched(starts, seed);

    /// <summary>Each row's class, from one, to whose rows that class is first fitted.</summary>
    public static ClassStart Classes(Expr number) => new Assigned(number);

    /// <summary>Each row's probability of each class, with which as weights the classes are first fitted.</summary>
    public static ClassStart Probabilities(params ValueList<Expr> byClass) => new Weighted(byClass);

    /// <summary>Each class's starting weight in a row; none for a search.</summary>
    internal abstract Expr[] WeightsOf(int classes);

    internal sealed record Searched(int Starts, long Seed) : ClassStart
    {
        internal override Expr[] WeightsOf(int classes) => [];
    }

    private sealed record Assigned(Expr Number) : ClassStart
    {
        internal override Expr[] WeightsOf(int classes) =>
            [.. Enumerable.Range(1, classes).Select(k => Number.EqualTo(k))];
    }

    private sealed record Weighted(ValueList<Expr> ByClass) : ClassStart
    {
        internal override Expr[] WeightsOf(int classes) => [.. ByClass];
    }
}
