namespace PureEcon;

/// <summary>How the points of a simulated integral are laid out.</summary>
public enum PointSequence
{
    /// <summary>Evenly spaced in the first dimension, and Halton's sequences in the others.</summary>
    Hammersley,

    /// <summary>Radical inverses in the bases 2, 3, 5 and so on.</summary>
    Halton,

    /// <summary>Seeded random draws.</summary>
    Random,
}

/// <summary>The points over which a simulated likelihood averages. Every unit and every iteration uses the same ones.</summary>
public sealed record SimulationPoints
{
    private const int MaxCount = 1_000_000;

    /// <inheritdoc cref="PointSequence"/>
    public PointSequence Sequence { get; init; }

    /// <summary>Their number; null for one that grows with the root of the sample size.</summary>
    public int? Count { get; init; }

    /// <summary>The seed of a random sequence.</summary>
    public long Seed { get; init; }

    /// <summary>How many of the first terms of each radical-inverse sequence to pass over.</summary>
    public int Skip { get; init; }

    /// <summary>Adds each point's mirror image, which doubles their number.</summary>
    public bool Antithetic { get; init; }

    internal int Total => Count!.Value * (Antithetic ? 2 : 1);

    internal Fin<Unit> Validate() =>
        Check.That(
            Count is null or (>= 2 and <= MaxCount) && Skip >= 0 && Enum.IsDefined(Sequence),
            () =>
                new InvalidOption(
                    nameof(SimulationPoints),
                    Invariant($"Simulation takes from 2 to {MaxCount:N0} points, and Skip cannot be negative."),
                    "Correct them."
                )
        );

    /// <summary>These points with Stata's default number, if none was given.</summary>
    internal SimulationPoints Sized(double units, int coefficients, int variances) =>
        this with
        {
            Count =
                Count
                ?? (Sequence == PointSequence.Random ? 2 : 1)
                    * (int)Math.Ceiling(500 + 2.5 * Math.Sqrt(units * (Math.Log(coefficients + 5) + variances))),
        };

    /// <summary>For each dimension, the points' coordinates, which lie strictly between 0 and 1.</summary>
    internal double[][] Uniforms(int dimensions)
    {
        var count = Count!.Value;
        int[] primes = [.. Primes().Take(dimensions)];
        double[] Coordinates(int dimension)
        {
            var draws = new Draws(Seed, dimension);
            double At(int i) =>
                Sequence switch
                {
                    PointSequence.Random => draws.Uniform(),
                    PointSequence.Halton => RadicalInverse((long)Skip + i, primes[dimension]),
                    _ => dimension == 0 ? (i - 0.5) / count : RadicalInverse((long)Skip + i, primes[dimension - 1]),
                };
            double[] points = [.. Enumerable.Range(1, count).Select(At)];
            return Antithetic ? [.. points, .. points.Select(point => 1 - point)] : points;
        }
        return [.. Enumerable.Range(0, dimensions).Select(Coordinates)];
    }

    private static double RadicalInverse(long number, int radix)
    {
        var (sum, unit) = (0.0, 1.0);
        for (; number > 0; number /= radix)
            sum += number % radix * (unit /= radix);
        return sum;
    }

    private static IEnumerable<int> Primes() =>
        Enumerable
            .Range(2, int.MaxValue - 2)
            .Where(number => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(factor => number % factor != 0));
}
