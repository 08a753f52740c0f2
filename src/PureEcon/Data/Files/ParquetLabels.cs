using System.Text.Json;

namespace PureEcon;

/// <summary>What Parquet has no place for, kept as JSON among the file's metadata.</summary>
internal sealed record ParquetLabels(Dictionary<string, ParquetLabels.Entry> Columns, PanelKey? Panel)
{
    public const string Key = "PureEcon.1";

    private static readonly JsonSerializerOptions Strict = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string Describe(Dataset data) =>
        JsonSerializer.Serialize(
            new ParquetLabels(
                data.Columns.ToDictionary(column => column.Name, Entry.Of),
                data.Panel.MatchUnsafe(key => key, () => null)
            )
        );

    /// <summary>Another program may have changed the columns and kept the metadata, so they are matched by name.</summary>
    public static Dataset Restore(Dataset data, string json)
    {
        var labels = JsonSerializer.Deserialize<ParquetLabels>(json, Strict) ?? throw new JsonException();
        return data.WithColumns(
                data.Columns.Select(column =>
                    labels.Columns.GetValueOrDefault(column.Name)?.Restore(column) ?? column
                )
            )
            .WithPanel(labels.Panel is { Delta: > 0 } key && key.Variables.Any() ? key : null);
    }

    /// <summary>Labelled values are kept as their bits, since JSON has no tagged missing values.</summary>
    internal sealed record Entry(
        string Label,
        ColumnKind Kind,
        StorageType Storage,
        Dictionary<long, string> Values
    )
    {
        public static Entry Of(Column column) =>
            new(
                column.Label,
                column.Kind,
                column.Storage,
                column.ValueLabels.Entries.ToDictionary(
                    entry => BitConverter.DoubleToInt64Bits(entry.Value),
                    entry => entry.Label
                )
            );

        public Column Restore(Column column) =>
            column with
            {
                Label = Label,
                Kind = column.Kind == ColumnKind.Number && Enum.IsDefined(Kind) ? Kind : column.Kind,
                Storage = Enum.IsDefined(Storage) ? Storage : column.Storage,
                ValueLabels = new(
                    Values.Select(entry => (BitConverter.Int64BitsToDouble(entry.Key), entry.Value ?? ""))
                ),
            };
    }
}
