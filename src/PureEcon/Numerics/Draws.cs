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

    /// <summary>Uniform on the integers from 0 to <paramref name="count"/> - 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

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
