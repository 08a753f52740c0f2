using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>
/// A k-d tree, which finds the points near one without looking at all pairs. It is only an order of the points: each range
/// is split at its middle, along its widest axis.
/// </summary>
internal sealed class PointTree
{
    private readonly double[][] axes;
    private readonly int[] order;
    private readonly int[] splitAxes;

    /// <summary>Takes the points' finite coordinates, axis by axis.</summary>
    public PointTree(double[][] axes)
    {
        (this.axes, order, splitAxes) = (axes, [.. Enumerable.Range(0, axes[0].Length)], new int[axes[0].Length]);
        Split(0, order.Length, new double[order.Length]);
    }

    /// <summary>Lists the points, the given one included, that differ from it by at most a reach on every axis.</summary>
    public void Around(int point, double reach, List<int> found)
    {
        found.Clear();
        Around(point, reach, found, 0, order.Length);
    }

    /// <summary>The nearest other points, in the order of their numbers. Of equally near ones the earlier are taken.</summary>
    public int[] Nearest(int point, int count)
    {
        // Both keys are negated, so that the queue's head is the worst so far.
        var best = new PriorityQueue<int, (double, int)>(count + 1);
        void Search(int start, int end)
        {
            if (start >= end)
                return;
            var middle = (start + end) / 2;
            var other = order[middle];
            if (other != point)
                best.Enqueue(other, (-SquaredDistance(point, other), -other));
            if (best.Count > count)
                best.Dequeue();
            var gap = axes[splitAxes[middle]][point] - axes[splitAxes[middle]][other];
            var (near, far) = gap < 0 ? ((start, middle), (middle + 1, end)) : ((middle + 1, end), (start, middle));
            Search(near.Item1, near.Item2);
            if (best.Count < count || (best.TryPeek(out _, out var worst) && gap * gap <= -worst.Item1))
                Search(far.Item1, far.Item2);
        }
        Search(0, order.Length);
        return [.. best.UnorderedItems.Select(each => each.Element).Order()];
    }

    public double SquaredDistance(int from, int to)
    {
        var sum = 0.0;
        foreach (var axis in axes)
            sum += (axis[from] - axis[to]) * (axis[from] - axis[to]);
        return sum;
    }

    private void Split(int start, int end, double[] keys)
    {
        if (end - start < 2)
            return;
        var (points, middle) = (new ArraySegment<int>(order, start, end - start), (start + end) / 2);
        var widest = splitAxes[middle] = Enumerable
            .Range(0, axes.Length)
            .MaxBy(axis => points.Max(point => axes[axis][point]) - points.Min(point => axes[axis][point]));
        for (var at = start; at < end; at++)
            keys[at] = axes[widest][order[at]];
        Array.Sort(keys, order, start, end - start);
        Split(start, middle, keys);
        Split(middle + 1, end, keys);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Around(int point, double reach, List<int> found, int start, int end)
    {
        if (start >= end)
            return;
        var middle = (start + end) / 2;
        var (other, isNear) = (order[middle], true);
        foreach (var axis in axes)
            isNear &= Math.Abs(axis[point] - axis[other]) <= reach;
        if (isNear)
            found.Add(other);
        var gap = axes[splitAxes[middle]][point] - axes[splitAxes[middle]][other];
        if (gap <= reach)
            Around(point, reach, found, start, middle);
        if (gap >= -reach)
            Around(point, reach, found, middle + 1, end);
    }
}
