namespace PureEcon;

/// <summary>Correlations and covariances among variables, over the rows where none of them is missing.</summary>
public sealed record Correlate(Terms Variables) : Description<Correlations>
{
    /// <summary>Uses, for each pair, all the rows where those two are present.</summary>
    public bool Pairwise { get; init; }

    private protected override Fin<Correlations> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from listed in ColumnsOf(data, Variables, execution)
        from columns in listed
            .Where(column => !(Variables.IsEmpty && column.IsText))
            .Each(column => column.Numeric("a variable to correlate"))
        let common = rows.Complete(columns)
        from _ in Check.That(
            columns.Length > 0 && (Pairwise || common.Count > 0),
            () =>
                new EmptySample(
                    "No row has all of the variables to correlate.",
                    "Use fewer variables, or pairwise correlations."
                )
        )
        select Of(columns, rows, common, execution);

    private Correlations Of(Column[] columns, WeightedRows rows, RowSet common, Execution execution)
    {
        var size = columns.Length;
        var pairs = new (double Correlation, double Covariance, double Count)[size, size];
        execution.ForEach(
            size,
            i =>
            {
                for (var j = 0; j <= i; j++)
                {
                    var used = Pairwise ? rows.Complete(columns[i], columns[j]) : common;
                    var (x, y) = (rows.Observe(columns[i], used), used.Gather(columns[j].Values));
                    var (xx, xy, yy) = Moments.Products(x.Values, y, x.Weights);
                    pairs[i, j] = pairs[j, i] = (
                        i == j && xx > 0 ? 1 : Math.Clamp(xy / (Math.Sqrt(xx) * Math.Sqrt(yy)), -1, 1),
                        xy / x.TotalWeight * x.Count / (x.Count - 1),
                        x.Count
                    );
                }
            }
        );
        var constant = Enumerable
            .Range(0, size)
            .Where(i => double.IsNaN(pairs[i, i].Correlation))
            .Select(i => columns[i].Name);
        return new(
            [.. columns.Select(column => column.Name)],
            Matrix.Create(size, size, (i, j) => pairs[i, j].Correlation),
            Matrix.Create(size, size, (i, j) => pairs[i, j].Covariance),
            Matrix.Create(size, size, (i, j) => pairs[i, j].Count)
        )
        {
            Notes =
            [
                .. constant.Select(name => new Note(
                    NoteKind.Unavailable,
                    name,
                    $"'{name}' does not vary, so it has no correlations."
                )),
            ],
        };
    }
}

/// <summary>
/// The result of <see cref="Correlate"/>. <c>Counts</c> has the number of observations behind each pair.
/// </summary>
public sealed record Correlations(ValueList<string> Names, Matrix Correlation, Matrix Covariance, Matrix Counts)
    : Reportable
{
    private protected override Report Describe()
    {
        var counts = Enumerable.Range(0, Names.Count).SelectMany(Counts.Column).Distinct().ToArray();
        return new("Correlations")
        {
            Header =
                counts.Length == 1
                    ? [new("Observations", Cell.Count(counts[0]))]
                    : [new("Fewest observations", Cell.Count(counts.Min()))],
            Tables = [Table.Of(Names, Correlation, decimals: 4)],
        };
    }
}
