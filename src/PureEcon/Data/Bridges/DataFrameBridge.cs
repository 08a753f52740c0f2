using Microsoft.Data.Analysis;

namespace PureEcon;

/// <summary>Copies both ways, because a frame is mutable and may share its columns with other frames.</summary>
internal static class DataFrameBridge
{
    public static Fin<Dataset> ToDataset(DataFrame frame) => TypedValues.ToDataset(frame.Columns.Select(ToColumn));

    public static DataFrame ToDataFrame(IEnumerable<Column> columns) => new(columns.Select(ToFrameColumn));

    private static Fin<(Column, Note[])> ToColumn(DataFrameColumn column) =>
        column switch
        {
            PrimitiveDataFrameColumn<double> doubles => (Column.Of(column.Name, doubles), []),
            PrimitiveDataFrameColumn<int> integers => (
                Column.Of(column.Name, integers.Select(value => (double?)value)),
                []
            ),
            _ => TypedValues.ToColumn(
                column.Name,
                column.DataType,
                Enumerable.Range(0, (int)column.Length).Select(row => column[row])
            ),
        };

    private static DataFrameColumn ToFrameColumn(Column column)
    {
        IEnumerable<T?> Cells<T>(Func<double, T?> convert) =>
            column.Values.Select(value => double.IsNaN(value) ? default : convert(value));
        return column.Kind switch
        {
            ColumnKind.Text => new StringDataFrameColumn(column.Name, Cells(column.DisplayValue)),
            ColumnKind.Date => new DateTimeDataFrameColumn(column.Name, Cells(Calendar.FromDays)),
            ColumnKind.DateTime => new DateTimeDataFrameColumn(column.Name, Cells(Calendar.FromMilliseconds)),
            _ => new DoubleDataFrameColumn(column.Name, Cells(value => (double?)value)),
        };
    }
}
