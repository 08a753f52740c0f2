namespace PureEcon;

/// <summary>What each level of a factor is compared with. The letters are those that begin its rows' names.</summary>
public sealed record ContrastOperator
{
    private readonly string letters;
    private readonly Level? reference;

    private ContrastOperator(string letters, Level? reference = null) =>
        (this.letters, this.reference) = (letters, reference);

    /// <summary>The model's base level, or else the first (r).</summary>
    public static ContrastOperator Reference { get; } = new("r");

    /// <summary>The next level (a).</summary>
    public static ContrastOperator Adjacent { get; } = new("a");

    /// <summary>The previous level (ar).</summary>
    public static ContrastOperator ReverseAdjacent { get; } = new("ar");

    /// <summary>The unweighted mean of all levels (g).</summary>
    public static ContrastOperator GrandMean { get; } = new("g");

    /// <summary>The mean of the later levels (h).</summary>
    public static ContrastOperator Helmert { get; } = new("h");

    /// <summary>The mean of the earlier levels (j).</summary>
    public static ContrastOperator ReverseHelmert { get; } = new("j");

    /// <summary>Orthogonal polynomials in the levels' values (p).</summary>
    public static ContrastOperator Polynomial { get; } = new("p");

    /// <summary>Orthogonal polynomials in the levels' order (q).</summary>
    public static ContrastOperator PolynomialInOrder { get; } = new("q");

    /// <summary>A given level (r).</summary>
    public static ContrastOperator Against(Level level) => new("r", level);

    /// <inheritdoc/>
    public override string ToString() => reference is null ? letters : $"{letters}b{reference}";

    /// <summary>The contrasts among one factor's levels, which are in ascending order.</summary>
    internal Fin<Weighting[]> Among(CellLevel[] levels)
    {
        var (factor, count) = (levels[0].Factor, levels.Length);
        var baseline = reference is null
            ? Math.Max(0, Array.FindIndex(levels, level => level.IsBase))
            : Array.FindIndex(levels, level => level.Level == reference);
        if (baseline < 0)
            return new InvalidVariable(
                factor,
                $"{reference} is not a level of '{factor}' among the margins.",
                "Choose one of its levels."
            );
        if (this == Polynomial && levels[0].Level.Text is not null)
            return new InvalidVariable(
                factor,
                $"The levels of '{factor}' are text, and have no values.",
                "Use polynomials in their order."
            );

        var all = Enumerable.Range(0, count).ToArray();
        Weighting LessMean(int level, int[] others, string name = "") =>
            new(
                $"{letters}{levels[level].Level}{name}.{factor}",
                [.. all.Select(i => (i == level ? 1 : 0) - (others.Contains(i) ? 1.0 / others.Length : 0))]
            );
        Weighting Less(int level, int other) => LessMean(level, [other], $"vs{levels[other].Level}");
        return (
            letters switch
            {
                "r" => all.Where(i => i != baseline).Select(i => Less(i, baseline)),
                "a" => all[..^1].Select(i => Less(i, i + 1)),
                "ar" => all[1..].Select(i => Less(i, i - 1)),
                "g" => all.Select(i => LessMean(i, all)),
                "h" => all[..^1].Select(i => LessMean(i, all[(i + 1)..])),
                "j" => all[1..].Select(i => LessMean(i, all[..i])),
                _ => Polynomials([.. all.Select(i => letters == "p" ? levels[i].Level.Number : i)])
                    .Select((weights, i) => new Weighting(Invariant($"{letters}{i + 1}.{factor}"), weights)),
            }
        ).ToArray();
    }

    /// <summary>Weights that give the coefficient of each orthogonal polynomial, scaled to a mean square of one.</summary>
    private static IEnumerable<double[]> Polynomials(double[] points)
    {
        var mean = points.Average();
        List<double[]> basis = [Array.ConvertAll(points, _ => 1 / Math.Sqrt(points.Length))];
        while (basis.Count < points.Length)
        {
            double[] next = [.. basis[^1].Select((value, i) => value * (points[i] - mean))];
            // A second sweep removes the first one's rounding, which high degrees would magnify.
            foreach (var earlier in basis.Concat(basis))
                Sums.AddScaled(next, earlier, -Sums.Dot(next, earlier));
            var length = Math.Sqrt(Sums.Dot(next, next));
            basis.Add(Array.ConvertAll(next, value => value / length));
        }
        return basis.Skip(1).Select(unit => Array.ConvertAll(unit, value => value / Math.Sqrt(points.Length)));
    }
}

/// <summary>A named weighted sum of some margins.</summary>
internal sealed record Weighting(string Name, double[] Weights);
