using Parquet;
using Parquet.Schema;

namespace PureEcon;

/// <summary>Writes Parquet with each column in the type that other programs would expect of it.</summary>
internal static class ParquetOutput
{
    private const int RowsInGroup = 1 << 19;

    private delegate Task WriteValues(ParquetRowGroupWriter group, ArraySegment<double> values);

    public static void Write(Stream stream, Dataset data) =>
        Task.Run(() => WriteAsync(stream, data)).GetAwaiter().GetResult();

    private static async Task WriteAsync(Stream stream, Dataset data)
    {
        (DataField Field, WriteValues Write)[] plans = [.. data.Columns.Select(Plan)];
        await using var writer = await ParquetWriter.CreateAsync(
            new(plans.Select(plan => (Field)plan.Field)),
            stream
        );
        writer.CustomMetadata = new Dictionary<string, string>
        {
            [ParquetLabels.Key] = ParquetLabels.Describe(data),
        };
        for (var first = 0; first < data.RowCount; first += RowsInGroup)
        {
            using var group = writer.CreateRowGroup();
            var count = Math.Min(RowsInGroup, data.RowCount - first);
            foreach (var (plan, column) in plans.Zip(data.Columns))
                await plan.Write(group, new(column.Values, first, count));
        }
    }

    /// <summary>A missing value is a null, but a tagged one is a NaN that carries its tag, which only a double can be.</summary>
    private static (DataField, WriteValues) Plan(Column column)
    {
        if (column.Texts is { } texts)
        {
            var field = new DataField<string>(column.Name, true);
            return (
                field,
                (group, codes) =>
                    group.WriteAsync(
                        field,
                        codes.Select(code => double.IsNaN(code) ? null! : texts[(int)code]).ToArray()
                    )
            );
        }
        bool All(Func<double, bool> fits) =>
            Array.TrueForAll(column.Values, value => DataFile.IsBlank(value) || fits(value));
        DateTimeDataField Times(DateTimeFormat format) =>
            new(column.Name, format, false, DateTimeTimeUnit.Millis, true);
        return column switch
        {
            { Kind: ColumnKind.Date }
                when All(day => double.IsInteger(day) && Calendar.FromDays(day) is not null) => Plan(
                Times(DateTimeFormat.Date),
                day => Calendar.FromDays(day)!.Value
            ),
            { Kind: ColumnKind.DateTime }
                when All(time => double.IsInteger(time) && Calendar.FromMilliseconds(time) is not null) => Plan(
                Times(DateTimeFormat.Timestamp),
                time => Calendar.FromMilliseconds(time)!.Value
            ),
            { Storage: StorageType.Single } when All(value => (float)value == value) => Plan(
                new DataField<float?>(column.Name),
                value => (float)value
            ),
            { Storage: > StorageType.Single } when All(value => (int)value == value) => Plan(
                new DataField<int?>(column.Name),
                value => (int)value
            ),
            _ => Plan(new DataField<double?>(column.Name), value => value),
        };
    }

    private static (DataField, WriteValues) Plan<T>(DataField field, Func<double, T> convert)
        where T : struct =>
        (
            field,
            (group, values) =>
                group.WriteAsync<T>(
                    field,
                    values
                        .Select(value => DataFile.IsBlank(value) ? default(T?) : convert(value))
                        .ToArray()
                        .AsMemory()
                )
        );
}
