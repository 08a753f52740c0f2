// Writes a Parquet file with Apache Arrow's C++ library, or prints a file's schema and first values as that library reads them.
// Copy this file out of the repository, and run: dotnet run parquet-fixture.cs -- write|show FILE
#:package ParquetSharp@25.0.1.2
#:property PublishAot=false
using ParquetSharp;

if (args[0] == "show")
{
    using var reader = new ParquetFileReader(args[1]);
    using var rows = reader.RowGroup(0);
    for (var i = 0; i < reader.FileMetaData.NumColumns; i++)
    {
        var column = reader.FileMetaData.Schema.Column(i);
        var shown = rows.Column(i).LogicalReader().Apply(new FirstValues((int)rows.MetaData.NumRows));
        Console.WriteLine($"{column.Name} {column.LogicalType}: {shown}");
    }
    return;
}

using var file = new ParquetFileWriter(
    args[1],
    [
        new Column<long>("id"),
        new Column<double?>("wage"),
        new Column<string?>("name"),
        new Column<DateOnly>("day"),
        new Column<DateTime?>("time"),
        new Column<bool>("union"),
        new Column<byte>("small"),
        new Column<decimal>("price", LogicalType.Decimal(29, 2)),
        new Column<int[]>("list"),
    ]
);
for (var part = 0; part < 2; part++)
{
    using var group = file.AppendRowGroup();
    void Write<T>(T first, T second)
    {
        using var column = group.NextColumn().LogicalWriter<T>();
        column.WriteBatch([part == 0 ? first : second]);
    }
    Write(9007199254740993, 2);
    Write<double?>(0.1, null);
    Write<string?>("José", null);
    Write(new DateOnly(2001, 12, 31), new DateOnly(1959, 12, 31));
    Write<DateTime?>(new DateTime(2001, 12, 31, 13, 5, 30, 250), null);
    Write(true, false);
    Write<byte>(200, 0);
    Write(12.34m, -1m);
    Write<int[]>([1, 2], [3]);
}
file.Close();

internal sealed class FirstValues(int rows) : ILogicalColumnReaderVisitor<string>
{
    public string OnLogicalColumnReader<T>(LogicalColumnReader<T> reader) =>
        string.Join('|', reader.ReadAll(rows).Take(5));
}
