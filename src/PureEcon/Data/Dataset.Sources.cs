using Microsoft.Data.Analysis;

namespace PureEcon;

// The ways in and out.
public sealed partial class Dataset
{
    /// <summary>Reads a Stata file (<c>.dta</c>) or delimited text (<c>.csv</c>, <c>.tsv</c>, <c>.txt</c>), by its extension.</summary>
    public static Fin<Dataset> Read(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".DTA" => ReadStata(path),
            ".CSV" or ".TSV" or ".TXT" => ReadCsv(path),
            _ => new UnreadableFile(
                path,
                "its extension is not .dta, .csv, .tsv or .txt",
                "Call ReadStata or ReadCsv."
            ),
        };

    /// <summary>Reads a Stata file of format 113 to 119, with its labels and its panel declaration.</summary>
    public static Fin<Dataset> ReadStata(string path) => DataFile.Read(path, StataReader.Read);

    /// <summary>Reads delimited text with a header row.</summary>
    public static Fin<Dataset> ReadCsv(string path, CsvOptions? options = null) =>
        DataFile.Read(path, stream => CsvReader.Read(stream, options ?? new()));

    /// <summary>Copies a data frame. Nulls and NaNs become missing values.</summary>
    public static Fin<Dataset> From(DataFrame frame) => DataFrameBridge.ToDataset(frame);

    /// <summary>Makes a column of each public property of the records.</summary>
    public static Fin<Dataset> FromRecords<T>(IEnumerable<T> records) => RecordBridge.ToDataset(records);

    /// <summary>Copies the data to a data frame, with nulls for missing values. Labels are left behind.</summary>
    public DataFrame ToDataFrame() => DataFrameBridge.ToDataFrame(Columns);
}
