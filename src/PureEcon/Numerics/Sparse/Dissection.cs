namespace PureEcon;

/// <summary>The vertices of one dense step of a sparse elimination.</summary>
/// <param name="Vertices">The pivots, and then the later vertices that eliminating them touches.</param>
/// <param name="Pivots">How many are eliminated here.</param>
/// <param name="Parent">The front that receives what is left; negative if nothing is.</param>
/// <param name="InParent">Where each of the later vertices stands in the parent.</param>
internal sealed record Front(int[] Vertices, int Pivots, int Parent, int[] InParent)
{
    public int Size => Vertices.Length;
}

/// <summary>
/// A fill-reducing order by nested dissection (George and Liu 1978): a level of a breadth-first search cuts the graph
/// in two, and is eliminated after both parts. On a map of n units the factor has about n log n entries.
/// </summary>
internal sealed class Dissection
{
    private const int SmallestCut = 12;
    private const int LargestFront = 5000;
    private const long MostEntries = 200_000_000;
    private const int Cut = -1;

    private readonly SparseMatrix graph;

    // A vertex belongs to the part of its number, until it is a pivot. A search takes it into a part of a new number.
    private readonly int[] part;
    private readonly int[] level;
    private int parts;

    private Dissection(SparseMatrix graph) =>
        (this.graph, part, level) = (graph, new int[graph.Rows], new int[graph.Rows]);

    /// <summary>The fronts of a symmetric pattern, each before its descendants.</summary>
    public static Fin<Front[]> Of(SparseMatrix graph) => new Dissection(graph).Fronts();

    private Fin<Front[]> Fronts()
    {
        var (fronts, entries) = (new List<Front>(), 0L);
        var pending = new Stack<(int[] Members, int Parent, int[] Border, int[] InParent)>();
        var (place, bordered) = (new int[graph.Rows], new int[graph.Rows]);
        void Split(int[] vertices, int parent)
        {
            var whole = parts;
            foreach (var vertex in vertices)
            {
                if (part[vertex] == Cut || part[vertex] > whole)
                    continue;
                var members = Search(vertex);
                var border = Border(members, bordered);
                pending.Push((members, parent, border, Array.ConvertAll(border, outer => place[outer])));
            }
        }

        Split([.. Enumerable.Range(0, graph.Rows)], -1);
        while (pending.TryPop(out var next))
        {
            var pivots = Separator(next.Members);
            var front = new Front([.. pivots, .. next.Border], pivots.Length, next.Parent, next.InParent);
            entries += 2L * front.Pivots * front.Size;
            if (front.Size > LargestFront || entries > MostEntries)
                return new LimitExceeded(
                    front.Size > LargestFront
                        ? "The number of units that the factorization of the weights ties together"
                        : "The number of entries in the factorization of the weights",
                    front.Size > LargestFront ? LargestFront : MostEntries,
                    "Use weights with fewer distant links, such as a cutoff or nearest neighbours give."
                );
            foreach (var (position, vertex) in front.Vertices.Index())
                (part[vertex], place[vertex]) = (Cut, position);
            fronts.Add(front);
            Split(next.Members, fronts.Count - 1);
        }
        return fronts.ToArray();
    }

    /// <summary>The vertices that a start reaches within its part, in order of their levels.</summary>
    private int[] Search(int start)
    {
        var (within, reached) = (part[start], new List<int> { start });
        (part[start], level[start]) = (++parts, 0);
        for (var at = 0; at < reached.Count; at++)
            foreach (var neighbour in graph.IndexesOf(reached[at]))
                if (part[neighbour] == within)
                {
                    (part[neighbour], level[neighbour]) = (parts, level[reached[at]] + 1);
                    reached.Add(neighbour);
                }
        return [.. reached];
    }

    /// <summary>The earlier pivots next to the part that was searched last.</summary>
    private int[] Border(int[] members, int[] bordered)
    {
        var border = new List<int>();
        foreach (var member in members)
        foreach (var neighbour in graph.IndexesOf(member))
            if (part[neighbour] == Cut && bordered[neighbour] != parts)
            {
                bordered[neighbour] = parts;
                border.Add(neighbour);
            }
        return [.. border];
    }

    /// <summary>The level that is smallest beside the lesser side that it cuts off; all the members if none cuts.</summary>
    private int[] Separator(int[] members)
    {
        if (members.Length <= SmallestCut)
            return members;
        // A search from the far end of another has many levels, and so thin ones.
        var order = Search(Search(members[^1])[^1]);
        var (best, bestRatio) = (members, double.PositiveInfinity);
        for (int start = 1, end = 1; start < order.Length; start = end)
        {
            while (end < order.Length && level[order[end]] == level[order[start]])
                end++;
            if (end == order.Length)
                break;
            var cut = Array.FindAll(order[start..end], LeadsOn);
            var ratio = (double)cut.Length / Math.Min(end - cut.Length, order.Length - end);
            if (ratio < bestRatio)
                (best, bestRatio) = (cut, ratio);
        }
        return best;
    }

    private bool LeadsOn(int vertex)
    {
        foreach (var neighbour in graph.IndexesOf(vertex))
            if (part[neighbour] == parts && level[neighbour] > level[vertex])
                return true;
        return false;
    }
}
