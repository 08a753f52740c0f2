namespace PureEcon.Imputation;

/// <summary>The cells of one variable that are to be imputed.</summary>
/// <param name="Column">The variable as it was observed.</param>
/// <param name="Rows">The rows, ascending.</param>
/// <param name="Observed">How many of the chosen rows have a value.</param>
internal sealed record Gaps(Column Column, int[] Rows, int Observed)
{
    public string Name => Column.Name;

    /// <summary>A tagged value is missing for a stated reason, such as a question that does not apply, and stays so.</summary>
    public static bool IsOpen(double value) => double.IsNaN(value) && Missing.TagOf(value).IsNone;

    public static Gaps Of(Column column, bool[] chosen)
    {
        var rows = Enumerable.Range(0, column.Length).Where(row => chosen[row]).ToArray();
        return new(
            column,
            Array.FindAll(rows, row => IsOpen(column[row])),
            rows.Count(row => !column.IsMissing(row))
        );
    }

    /// <summary>The positions that lack the same variables.</summary>
    public static int[][] ByPattern(double[][] variables, int rows)
    {
        var (items, starts) = variables
            .Aggregate(
                Grouping.Single(rows),
                (groups, values) =>
                    groups.Cross(Grouping.Of(Array.ConvertAll(values, value => double.IsNaN(value) ? 1.0 : 0)))
            )
            .Members();
        return [.. starts.Skip(1).Select((end, group) => items[starts[group]..end])];
    }

    public Fin<Unit> CheckObserved() =>
        Check.That(
            Observed > 0,
            () =>
                new InsufficientData(
                    $"'{Name}' has no observed value in the chosen rows, so there is nothing to impute it from.",
                    "Leave it out, or check the condition."
                )
        );

    /// <summary>The cells with these values, in a type that holds them.</summary>
    public Patch With(double[] values)
    {
        var cells = Column.WithValues(values, Column.Texts);
        var fits = values.All(value => Recast.Store(value, Column.Storage).Equals(value));
        return new(Rows, fits ? cells : cells with { Storage = StorageType.Double });
    }
}
