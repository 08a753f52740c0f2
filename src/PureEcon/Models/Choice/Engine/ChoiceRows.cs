namespace PureEcon.Choice;

/// <summary>
/// Consecutive rows of one chooser. Each has the utility's columns, and then the response, the occasion, the
/// alternative's position and the law's own keys. A larger response is preferred, and the chosen row's is one.
/// </summary>
internal readonly record struct ChoiceRows(RowTable Table, int First, int Count, int Columns)
{
    public ReadOnlySpan<double> Attributes(int row) => Table.Row(First + row)[..Columns];

    public ref double Response(int row) => ref Table[First + row, Columns];

    public int Alternative(int row) => (int)Table[First + row, Columns + 2];

    public int Key(int row, int key) => (int)Table[First + row, Columns + 3 + key];

    public bool IsComplete => !Table.Range(First, Count).Contains(double.NaN);

    /// <summary>The first of the most preferred rows.</summary>
    public int Best
    {
        get
        {
            var best = 0;
            for (var row = 1; row < Count; row++)
                best = Response(row) > Response(best) ? row : best;
            return best;
        }
    }

    /// <summary>Walks over the choice sets, one for each occasion.</summary>
    public Enumerator GetEnumerator() => new(this);

    /// <summary>Rewrites the responses to say that one row was chosen.</summary>
    public void Suppose(int chosen)
    {
        for (var row = 0; row < Count; row++)
            Response(row) = row == chosen ? 1 : 0;
    }

    /// <summary>Writes the rows' positions from the most preferred down. Tied rows keep their order.</summary>
    public void Rank(Span<int> order)
    {
        for (var row = 0; row < Count; row++)
        {
            var place = row;
            for (; place > 0 && Response(order[place - 1]) < Response(row); place--)
                order[place] = order[place - 1];
            order[place] = row;
        }
    }

    private double Occasion(int row) => Table[First + row, Columns + 1];

    internal struct Enumerator(ChoiceRows all)
    {
        public ChoiceRows Current { get; private set; } = all with { Count = 0 };

        public bool MoveNext()
        {
            var start = Current.First + Current.Count - all.First;
            var end = start;
            while (end < all.Count && all.Occasion(end) == all.Occasion(start))
                end++;
            Current = all with { First = all.First + start, Count = end - start };
            return end > start;
        }
    }
}
