namespace PureEcon;

/// <summary>
/// Random draws that are a function of a seed, a stream number and a position, so that replicate 517 is the
/// same on any thread or machine. Each draw is the SplitMix64 hash of a counter.
/// </summary>
public sealed class Draws(long seed, long stream = 0)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private readonly ulong key = Mix(Mix(unchecked((ulong)seed + Golden)) ^ unchecked((ulong)stream * Golden));
    private ulong position;

    /// <summary>Uniform on the open interval from 0 to 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1L << 52);

    /// <summary>Standard normal.</summary>
    public double Normal() => Special.NormalQuantile(Uniform());

    /// <summary>Standard normal above a limit. In the far tail, where inversion fails, it is Marsaglia's (1964) rejection.</summary>
    public double NormalAbove(double limit)
    {
        if (!(limit > 5 && limit < 1e100))
            return Math.Max(limit, -Special.NormalQuantile(Uniform() * Special.NormalCdf(-limit)));
        while (true)
        {
            var value = Math.Sqrt(limit * limit - 2 * Math.Log(Uniform()));
            if (Uniform() * value <= limit)
                return value;
        }
    }

    /// <summary>Uniform on the integers from 0 to <paramref name="count"/> - 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    /// <summary>Gamma with a positive shape and a scale of one (Marsaglia and Tsang 2000).</summary>
    public double Gamma(double shape)
    {
        if (!(shape > 0 && double.IsFinite(shape)))
            return Missing.Value;
        if (shape < 1)
            return Gamma(shape + 1) * Math.Pow(Uniform(), 1 / shape);
        var centre = shape - 1.0 / 3;
        while (true)
        {
            var z = Normal();
            var cube = Math.Pow(1 + z / Math.Sqrt(9 * centre), 3);
            if (cube > 0 && Math.Log(Uniform()) < z * z / 2 + centre * (1 - cube + Math.Log(cube)))
                return centre * cube;
        }
    }

    /// <summary>Poisson with a mean up to 10¹⁵.</summary>
    public double Poisson(double mean)
    {
        const double Small = 30;
        if (mean is not (>= 0 and <= 1e15))
            return Missing.Value;
        // A large count is mostly one gamma waiting time, which takes that many events off the mean at once.
        var count = 0.0;
        while (mean > Small)
        {
            var events = Math.Floor(0.875 * mean);
            var waited = Gamma(events);
            if (waited > mean)
                return count + Binomial(events - 1, mean / waited);
            (count, mean) = (count + events, mean - waited);
        }
        for (var time = -Math.Log(Uniform()); time < mean; time -= Math.Log(Uniform()))
            count++;
        return count;
    }

    /// <summary>The successes in a whole number of trials.</summary>
    public double Binomial(double trials, double probability)
    {
        const double Few = 30;
        if (!(trials >= 0 && trials <= 1e15 && probability is >= 0 and <= 1))
            return Missing.Value;
        // The median of the trials' uniforms is a beta draw, and settles half of them.
        var count = 0.0;
        while (trials > Few)
        {
            var rank = Math.Floor(trials / 2) + 1;
            var (below, above) = (Gamma(rank), Gamma(trials + 1 - rank));
            var median = below / (below + above);
            (count, trials, probability) =
                median < probability
                    ? (count + rank, trials - rank, (probability - median) / (1 - median))
                    : (count, rank - 1, probability / median);
        }
        for (; trials >= 1; trials--)
            count += Uniform() < probability ? 1 : 0;
        return count;
    }

    /// <summary>A seed for other draws.</summary>
    public long NextSeed() => (long)(Next() >> 1);

    // The key enters after the counter is hashed, so that two streams are never shifts of one another.
    private ulong Next() => Mix(key ^ Mix(unchecked(++position * Golden)));

    private static ulong Mix(ulong bits)
    {
        bits = unchecked((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9);
        bits = unchecked((bits ^ (bits >> 27)) * 0x94D049BB133111EB);
        return bits ^ (bits >> 31);
    }
}
