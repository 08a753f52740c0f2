namespace PureEcon;

/// <summary>The rows that a condition and weights leave to a descriptive statistic.</summary>
internal sealed record WeightedRows(bool[] Included, double[]? Weights, WeightKind? Kind, Note[] Notes)
{
    public static Fin<WeightedRows> Select(Binder binder, Expr? where, Weights? weights, Execution execution) =>
        from marks in Condition.Mark(binder, @where, execution)
        from values in weights?.Evaluate(binder, marks.Holds, execution) ?? Array.Empty<double>()
        select new WeightedRows(marks.Holds, weights is null ? null : values, weights?.Kind, marks.Notes);

    /// <summary>The included rows in which no given column is missing.</summary>
    public RowSet Complete(params IReadOnlyList<Column> columns)
    {
        bool[] marked = [.. Included];
        foreach (var column in columns.Where(column => !column.IsComplete))
            for (var row = 0; row < marked.Length; row++)
                marked[row] &= !column.IsMissing(row);
        return RowSet.All(marked.Length).Where(marked);
    }

    public Observed Observe(Column column) => Observe(column, Complete(column));

    public Observed Observe(Column column, ReadOnlySpan<int> among) =>
        Observe(column, RowSet.Of(Array.FindAll(among.ToArray(), row => Included[row] && !column.IsMissing(row))));

    public Observed Observe(Column column, RowSet rows) =>
        new(rows.Gather(column.Values), Weights is null ? [] : rows.Gather(Weights), Kind);
}

/// <summary>Values that are not missing, with their weights; no weights if the array is empty.</summary>
internal sealed record Observed(double[] Values, double[] Weights, WeightKind? Kind)
{
    public double TotalWeight => Kind is null ? Values.Length : Sums.Of(Weights);

    /// <summary>The number of observations: frequency weights add up to it, and others are scaled to it.</summary>
    public double Count => Kind is WeightKind.Frequency or WeightKind.Importance ? TotalWeight : Values.Length;

    public double Mean => Moments.Mean(Values, Weights);

    public double Sum =>
        Kind is null ? Sums.Of(Values)
        : Kind == WeightKind.Analytic && Values.Length > 0 ? Mean * Count
        : Sums.Dot(Values, Weights);

    public double Variance =>
        Count > 1 ? Moments.SumOfSquares(Values, Weights) / TotalWeight * Count / (Count - 1) : Missing.Value;

    public double CentralMoment(int order)
    {
        var mean = Mean;
        return Moments.Mean(Array.ConvertAll(Values, value => Math.Pow(value - mean, order)), Weights);
    }

    public double[] Percentiles(IEnumerable<double> percents)
    {
        var (sorted, weights) = (Values.ToArray(), Weights.ToArray());
        Array.Sort(sorted, Kind is null ? null : weights);
        return [.. percents.Select(percent => Moments.Percentile(sorted, percent, weights))];
    }
}
