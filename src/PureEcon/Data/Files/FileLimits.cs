namespace PureEcon;

/// <summary>The sizes past which a file is refused, before memory is taken for it.</summary>
internal static class FileLimits
{
    public const int Columns = 120_000;
    public const int Rows = 2_000_000_000;
    public const int RowBytes = 1 << 26;
    public const long UnpackedBytes = 1L << 35;
    public const long WorkbookBytes = 2_000_000_000;

    private static readonly long Memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void RequireColumns(long columns) => Require(columns, Columns, "columns");

    public static void RequireRoom(long rows, long columns)
    {
        RequireColumns(columns);
        Require(rows, Rows, "rows");
        if (rows * columns > Memory / sizeof(double))
            throw new DataFile.Fault(
                Invariant($"{rows:N0} rows of {columns:N0} columns need more memory than this machine has"),
                "Split the file."
            );
    }

    public static void Require(long size, long limit, string units)
    {
        if (size > limit)
            throw new DataFile.Fault(Invariant($"it is past the limit of {limit:N0} {units}"), "Split the file.");
    }
}
