using System.Data;
using System.Data.Common;

namespace PureEcon;

/// <summary>Reads the rows that are left in a data reader's current result.</summary>
internal static class DataReaderBridge
{
    public static Fin<Dataset> ToDataset(IDataReader reader)
    {
        try
        {
            List<object?>[] columns = [.. Enumerable.Range(0, reader.FieldCount).Select(_ => new List<object?>())];
            (string Name, Type? Type)[] fields =
            [
                .. columns.Select((_, i) => (NameOf(reader, i), (Type?)reader.GetFieldType(i))),
            ];
            while (reader.Read())
                for (var i = 0; i < columns.Length; i++)
                    columns[i].Add(reader.IsDBNull(i) ? null : reader.GetValue(i));
            return TypedValues.ToDataset(
                fields.Zip(columns, (field, cells) => ToColumn(field.Name, field.Type, cells))
            );
        }
        catch (Exception failure)
            when (failure is DbException or DataException or InvalidOperationException or IOException)
        {
            return new InvalidOption(
                nameof(reader),
                $"The data reader failed: {failure.Message.TrimEnd('.')}.",
                "Pass an open reader, and check its source."
            );
        }
    }

    private static string NameOf(IDataReader reader, int field) =>
        reader.GetName(field) is { Length: > 0 } name ? name : Invariant($"v{field + 1}");

    /// <summary>The cells decide the type, because some providers declare none, or only that of the first row.</summary>
    private static Fin<(Column, Note[])> ToColumn(string name, Type? declared, List<object?> cells) =>
        cells.OfType<object>().Select(cell => cell.GetType()).Distinct().ToArray() switch
        {
            [] => TypedValues.ToColumn(
                name,
                declared is null || declared == typeof(object) ? typeof(double) : declared,
                cells
            ),
            [var only] => TypedValues.ToColumn(name, only, cells),
            var types
                when types.All(type => Type.GetTypeCode(type) is >= TypeCode.Boolean and <= TypeCode.Decimal) =>
                TypedValues.ToColumn(name, cells.Any(TypedValues.IsTooLong) ? typeof(long) : typeof(double), cells),
            var types => new InvalidVariable(
                name,
                $"'{name}' mixes values of the types {string.Join(" and ", types.Select(type => type.Name))}.",
                "Cast it to one type in the query."
            ),
        };
}
