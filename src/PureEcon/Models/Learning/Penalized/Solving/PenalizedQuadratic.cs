namespace PureEcon.Learning;

/// <summary>
/// Minimizes a quadratic plus absolute and squared penalties exactly, by an active-set method (Osborne, Presnell and
/// Turlach 2000). The factor of the active columns is updated as they come and go, and lasts from one penalty to the next.
/// Unlike coordinate descent it is not slowed by collinear columns.
/// </summary>
internal sealed class PenalizedQuadratic
{
    /// <summary>A column must pass its threshold, and a rival, by this share. Of two equal columns only the first then enters.</summary>
    public const double Margin = 1e-9;

    private const double CollinearShare = 1e-10;

    private readonly List<int> members = [];
    private List<double[]> curvature = [];
    private Triangle? factor;
    private double[] point = [];
    private double[] slope = [];
    private double[] absolute = [];
    private double[] squared = [];

    /// <summary>The coordinates of the loss that the quadratic has, in the order of its own.</summary>
    public IReadOnlyList<int> Members => members;

    /// <summary>Takes another coordinate, given its second derivatives with the members and then itself.</summary>
    public void Add(int coordinate, double[] derivatives)
    {
        var count = members.Count;
        for (var i = 0; i < count; i++)
        {
            if (curvature[i].Length == count)
                curvature[i] = [.. curvature[i], .. new double[count]];
            curvature[i][count] = derivatives[i];
        }
        members.Add(coordinate);
        curvature.Add(derivatives);
    }

    public void Reset(IReadOnlyList<int> coordinates, double[][] derivatives)
    {
        int[] all = [.. coordinates];
        members.Clear();
        members.AddRange(all);
        (curvature, factor) = ([.. derivatives], null);
    }

    /// <summary>Makes it factor afresh, for a caller that did not move to the last minimum.</summary>
    public void Forget() => factor = null;

    /// <summary>The minimum, given each member's value, downhill slope and two penalties.</summary>
    public double[] Minimize(
        double[] start,
        double[] downhill,
        double[] absolutes,
        double[] squares,
        double tolerance
    )
    {
        (point, slope, absolute, squared) = (start, downhill, absolutes, squares);
        for (var j = 0; j < point.Length; j++)
            slope[j] -= squared[j] * point[j];
        // A squared penalty changes the factor, and makes descent quick. It gets as long as a new factor would take.
        if (Array.Exists(squared, penalty => penalty > 0))
        {
            factor = null;
            for (var sweep = 0; sweep < 10 + point.Length / 6; sweep++)
                if (Sweep() < tolerance / 10)
                    return point;
        }
        var signs = Array.ConvertAll(point, value => (double)Math.Sign(value));
        factor ??= Factor();
        var barred = new bool[point.Length];
        for (var change = 0; change < 100 + 20 * point.Length; change++)
        {
            var step = factor.Solve(
                factor.SolveTransposed([.. factor.Kept.Select(j => slope[j] - absolute[j] * signs[j])])
            );
            if (Advance(step, signs, 1) < 1)
                continue;
            if (WorstOutsider(barred, tolerance / 2) is not { } entering)
                break;
            signs[entering] = Math.Sign(slope[entering]);
            barred[entering] = !Enter(entering, signs);
        }
        return point;
    }

    private double Sweep()
    {
        var largest = 0.0;
        for (var j = 0; j < point.Length; j++)
        {
            var diagonal = curvature[j][j] + squared[j];
            var pull = slope[j] + diagonal * point[j];
            var change = Math.CopySign(Math.Max(Math.Abs(pull) - absolute[j], 0), pull) / diagonal - point[j];
            Move(j, change);
            largest = Math.Max(largest, Math.Abs(change) * diagonal);
        }
        return largest;
    }

    /// <summary>A coefficient whose column the others span starts again from zero.</summary>
    private Triangle Factor()
    {
        factor = new();
        for (var j = 0; j < point.Length; j++)
            if (point[j] != 0 && Append(j) is not null)
                Move(j, -point[j]);
        return factor;
    }

    /// <summary>Adds a column to the factor. If the active ones span it, gives instead its regression on them.</summary>
    private double[]? Append(int j)
    {
        var projection = factor!.SolveTransposed([.. factor.Kept.Select(k => curvature[j][k])]);
        var pivot = curvature[j][j] + squared[j] - Sums.Dot(projection, projection);
        if (pivot <= CollinearShare * curvature[j][j])
            return factor.Solve(projection);
        factor.Append(j, [.. projection, Math.Sqrt(pivot)]);
        return null;
    }

    /// <summary>A column that the active ones span takes the place of one of them, at a lower penalty and the same fit.</summary>
    private bool Enter(int entering, double[] signs)
    {
        while (Append(entering) is { } regression)
        {
            var length = Advance(
                Array.ConvertAll(regression, value => -signs[entering] * value),
                signs,
                double.PositiveInfinity
            );
            if (double.IsInfinity(length))
            {
                Move(entering, -point[entering]);
                return false;
            }
            Move(entering, signs[entering] * length);
        }
        return true;
    }

    /// <summary>Moves the active coefficients along a direction, until the limit or until one reaches zero and leaves.</summary>
    private double Advance(double[] direction, double[] signs, double limit)
    {
        var (active, length, leaving) = (factor!.Kept, limit, -1);
        var least = double.IsInfinity(limit) ? 1e-7 : 0;
        for (var i = 0; i < direction.Length; i++)
        {
            var j = active[i];
            if (absolute[j] > 0 && direction[i] * signs[j] < -least && -point[j] / direction[i] < length)
                (length, leaving) = (Math.Max(0, -point[j] / direction[i]), i);
        }
        if (double.IsInfinity(length))
            return length;
        for (var i = 0; i < direction.Length; i++)
            Move(active[i], i == leaving ? -point[active[i]] : length * direction[i]);
        if (leaving >= 0)
            factor.Remove(leaving);
        return length;
    }

    private int? WorstOutsider(bool[] barred, double tolerance)
    {
        var isActive = new bool[point.Length];
        foreach (var j in factor!.Kept)
            isActive[j] = true;
        var (worst, excess) = (default(int?), 0.0);
        for (var j = 0; j < point.Length; j++)
        {
            var own = Math.Abs(slope[j]) - absolute[j] * (1 + Margin);
            if (isActive[j] || barred[j] || own <= tolerance)
                continue;
            var isTied = worst is not null && Math.Abs(own - excess) <= Margin * Math.Abs(slope[j]);
            if (isTied ? members[j] < members[worst!.Value] : own > excess)
                (worst, excess) = (j, own);
        }
        return worst;
    }

    private void Move(int j, double change)
    {
        if (change == 0)
            return;
        point[j] += change;
        Sums.AddScaled(slope, curvature[j], -change);
        slope[j] -= squared[j] * change;
    }
}
