namespace PureEcon;

/// <summary>A k-d tree of distinct points, each of which stands for some rows. A search keeps all ties.</summary>
internal sealed class NeighbourTree
{
    private const int LeafSize = 8;

    // Equal distances reached by different differences agree only up to rounding.
    private const double Tie = 1 + 1e-10;

    private readonly int dimensions;
    private readonly int[] members;
    private readonly double[] coordinates;
    private readonly double[] counts;

    // A range's split is kept at its middle position, which no other range has as its own.
    private readonly (int Axis, double At)[] splits;

    /// <param name="members">The points to hold, as positions in the other arguments.</param>
    /// <param name="axes">Each coordinate of every point.</param>
    /// <param name="counts">How many rows each point stands for.</param>
    public NeighbourTree(int[] members, double[][] axes, double[] counts)
    {
        (this.members, dimensions, splits) = ([.. members], axes.Length, new (int, double)[members.Length]);
        Split(0, members.Length, axes, new double[members.Length]);
        coordinates = [.. this.members.SelectMany(member => axes.Select(axis => axis[member]))];
        this.counts = Array.ConvertAll(this.members, member => counts[member]);
    }

    /// <summary>Fills <paramref name="found"/> with the nearest points that have so many rows together, and all within a radius.</summary>
    /// <returns>Whether there are so many rows.</returns>
    public bool Search(ReadOnlySpan<double> point, double rows, double radius, Neighbours found)
    {
        found.Start(rows, radius * radius);
        Visit(0, members.Length, point, found, 0, stackalloc double[dimensions]);
        return found.Rows >= rows;
    }

    private void Split(int start, int end, double[][] axes, double[] keys)
    {
        if (end - start <= LeafSize)
            return;
        var (range, middle) = (new ArraySegment<int>(members, start, end - start), (start + end) / 2);
        var axis = Enumerable
            .Range(0, dimensions)
            .MaxBy(j => range.Max(m => axes[j][m]) - range.Min(m => axes[j][m]));
        for (var i = start; i < end; i++)
            keys[i] = axes[axis][members[i]];
        Array.Sort(keys, members, start, end - start);
        splits[middle] = (axis, keys[middle]);
        Split(start, middle, axes, keys);
        Split(middle, end, axes, keys);
    }

    /// <summary>The range's box is <paramref name="gaps"/> away along each axis, and their squares sum to <paramref name="least"/>.</summary>
    private void Visit(
        int start,
        int end,
        ReadOnlySpan<double> point,
        Neighbours found,
        double least,
        Span<double> gaps
    )
    {
        if (end - start <= LeafSize)
        {
            for (var i = start; i < end; i++)
            {
                var distance = 0.0;
                var other = coordinates.AsSpan(i * dimensions, dimensions);
                for (var j = 0; j < other.Length; j++)
                    distance += (point[j] - other[j]) * (point[j] - other[j]);
                if (distance <= found.Reach)
                    found.Add(new(members[i], counts[i], distance));
            }
            return;
        }
        var middle = (start + end) / 2;
        var (axis, at) = splits[middle];
        var (gap, before) = (point[axis] - at, gaps[axis]);
        Visit(gap < 0 ? start : middle, gap < 0 ? middle : end, point, found, least, gaps);
        var beyond = least - before * before + gap * gap;
        if (beyond > found.Reach * Tie)
            return;
        gaps[axis] = gap;
        Visit(gap < 0 ? middle : start, gap < 0 ? end : middle, point, found, beyond, gaps);
        gaps[axis] = before;
    }

    /// <summary>A point that was found, with its rows and its squared distance.</summary>
    internal readonly record struct Neighbour(int Point, double Rows, double Distance);

    /// <summary>A search's result, which one thread uses again and again.</summary>
    internal sealed class Neighbours
    {
        private double wanted;
        private double within;

        public List<Neighbour> Points { get; } = [];

        public double Rows { get; private set; }

        /// <summary>The squared distance beyond which no point can belong.</summary>
        public double Reach { get; private set; }

        public void Start(double rows, double squaredRadius)
        {
            Points.Clear();
            (wanted, within, Rows) = (rows, squaredRadius, 0);
            Reach = within > 0 ? within * Tie : double.PositiveInfinity;
        }

        public void Add(Neighbour neighbour)
        {
            Rows += neighbour.Rows;
            var place = Points.Count;
            while (within == 0 && place > 0 && Points[place - 1].Distance > neighbour.Distance)
                place--;
            Points.Insert(place, neighbour);
            if (within > 0 || Rows < wanted)
                return;
            var (last, sofar) = (0, Points[0].Rows);
            while (sofar < wanted)
                sofar += Points[++last].Rows;
            Reach = Points[last].Distance * Tie;
            for (; Points[^1].Distance > Reach; Points.RemoveAt(Points.Count - 1))
                Rows -= Points[^1].Rows;
        }
    }
}
