using System.Data;
using Microsoft.Data.Analysis;

namespace PureEcon;

// The ways in and out.
public sealed partial class Dataset
{
    /// <summary>Reads a Stata, delimited, Excel or Parquet file, by its extension. Any of them may be gzipped.</summary>
    public static Fin<Dataset> Read(string path) =>
        DataFile.Extension(path) switch
        {
            ".DTA" => ReadStata(path),
            ".CSV" or ".TSV" or ".TXT" => ReadCsv(path),
            ".XLSX" or ".XLSM" or ".XLSB" or ".XLS" => ReadExcel(path),
            ".PARQUET" => ReadParquet(path),
            _ => new UnreadableFile(
                path,
                "its extension is not .dta, .csv, .tsv, .txt, .xlsx, .xls or .parquet",
                "Call ReadStata, ReadCsv, ReadExcel or ReadParquet."
            ),
        };

    /// <summary>Reads a Stata file of format 113 to 119, with its labels and its panel declaration.</summary>
    public static Fin<Dataset> ReadStata(string path) => DataFile.Read(path, StataReader.Read);

    /// <summary>Reads delimited text with a header row.</summary>
    public static Fin<Dataset> ReadCsv(string path, CsvOptions? options = null) =>
        DataFile.Read(path, stream => CsvReader.Read(stream, options ?? new()));

    /// <summary>
    /// Reads a sheet, or the first visible one that holds a table, by the rules for delimited text.
    /// The options' separator, decimal mark and encoding play no part.
    /// </summary>
    public static Fin<Dataset> ReadExcel(string path, string? sheet = null, CsvOptions? options = null) =>
        DataFile.Read(path, stream => ExcelReader.Read(stream, sheet, options ?? new()));

    /// <summary>Reads a Parquet file. Nested and binary columns are left out, with a note.</summary>
    public static Fin<Dataset> ReadParquet(string path) => DataFile.Read(path, ParquetInput.Read);

    /// <summary>
    /// Writes a Stata, delimited or Parquet file, by its extension, and gzips it if <c>.gz</c> follows.
    /// Every writer replaces an old file in one step, or leaves it whole.
    /// </summary>
    public Fin<Unit> Write(string path) =>
        DataFile.Extension(path) switch
        {
            ".DTA" => WriteStata(path),
            ".CSV" or ".TSV" or ".TXT" => WriteCsv(path),
            ".PARQUET" => WriteParquet(path),
            _ => new UnwritableFile(
                path,
                "its extension is not .dta, .csv, .tsv, .txt or .parquet",
                "Call WriteStata, WriteCsv or WriteParquet."
            ),
        };

    /// <summary>Writes a Stata file of format 118, with the labels and the panel declaration.</summary>
    public Fin<Unit> WriteStata(string path) => DataFile.Write(path, this, StataWriter.Write);

    /// <summary>Writes delimited text in UTF-8. Without options it has commas, or tabs in a <c>.tsv</c> file.</summary>
    public Fin<Unit> WriteCsv(string path, CsvWriteOptions? options = null) =>
        CsvWriter.Write(
            path,
            this,
            options ?? new() { Separator = DataFile.Extension(path) == ".TSV" ? '\t' : ',' }
        );

    /// <summary>Writes a Parquet file, with the labels and the panel declaration in its metadata.</summary>
    public Fin<Unit> WriteParquet(string path) => DataFile.Write(path, this, ParquetOutput.Write);

    /// <summary>Reads the remaining rows of a reader's current result, and leaves the reader open.</summary>
    public static Fin<Dataset> FromReader(IDataReader reader) => DataReaderBridge.ToDataset(reader);

    /// <summary>Copies a data frame. Nulls and NaNs become missing values.</summary>
    public static Fin<Dataset> From(DataFrame frame) => DataFrameBridge.ToDataset(frame);

    /// <summary>Makes a column of each public property of the records.</summary>
    public static Fin<Dataset> FromRecords<T>(IEnumerable<T> records) => RecordBridge.ToDataset(records);

    /// <summary>Copies the data to a data frame, with nulls for missing values. Labels are left behind.</summary>
    public DataFrame ToDataFrame() => DataFrameBridge.ToDataFrame(Columns);
}
