namespace PureEcon;

/// <summary>The distribution of the wild bootstrap's multipliers. Each has mean zero and variance one.</summary>
public enum WildMultipliers
{
    /// <summary>One or minus one, with equal chances.</summary>
    Rademacher,

    /// <summary>Two values whose third moment is one, which keeps the skewness of the residuals.</summary>
    Mammen,

    /// <summary>Six values with equal chances, which give enough distinct replicates with a dozen clusters or fewer.</summary>
    Webb,
}

/// <summary>Each replicate's multipliers: all of their combinations if those are few enough, and else random ones.</summary>
internal sealed class WildPlan
{
    private readonly (double Value, double Chance)[] points;
    private readonly long seed;

    public WildPlan(WildMultipliers kind, int clusters, int replications, long seed)
    {
        (points, Clusters, this.seed) = (PointsOf(kind), clusters, seed);
        var combinations = Math.Pow(points.Length, clusters);
        IsEnumerated = combinations <= replications;
        Count = IsEnumerated ? (int)combinations : replications;
    }

    public int Clusters { get; }

    public int Count { get; }

    public bool IsEnumerated { get; }

    /// <summary>Writes a replicate's multipliers, and returns its weight among the replicates.</summary>
    public double Fill(int replicate, double[] multipliers) =>
        IsEnumerated ? Enumerate(replicate, multipliers) : Draw(replicate, multipliers);

    /// <summary>The digits of the replicate's number choose the points.</summary>
    private double Enumerate(int replicate, double[] multipliers)
    {
        var chance = 1.0;
        for (var cluster = 0; cluster < Clusters; cluster++, replicate /= points.Length)
        {
            var point = points[replicate % points.Length];
            (multipliers[cluster], chance) = (point.Value, chance * point.Chance);
        }
        return chance;
    }

    private double Draw(int replicate, double[] multipliers)
    {
        var draws = new Draws(seed, replicate);
        for (var cluster = 0; cluster < Clusters; cluster++)
        {
            var (left, point) = (draws.Uniform(), 0);
            while (point < points.Length - 1 && (left -= points[point].Chance) > 0)
                point++;
            multipliers[cluster] = points[point].Value;
        }
        return 1;
    }

    private static (double Value, double Chance)[] PointsOf(WildMultipliers kind)
    {
        var (golden, root) = ((1 + Math.Sqrt(5)) / 2, Math.Sqrt(5));
        return kind switch
        {
            WildMultipliers.Mammen => [(1 - golden, golden / root), (golden, 1 - golden / root)],
            WildMultipliers.Webb =>
            [
                .. from square in ValueList.Create(0.5, 1, 1.5)
                from sign in ValueList.Create(-1, 1)
                select (sign * Math.Sqrt(square), 1.0 / 6),
            ],
            _ => [(-1, 0.5), (1, 0.5)],
        };
    }
}
