using System.Globalization;
using FsCheck;
using LanguageExt;

namespace PureEcon.Properties;

public sealed class FileLaws : IDisposable
{
    private static readonly string[] Pieces =
    [
        "a",
        "é",
        "語",
        "=",
        "-",
        "'",
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        " ",
        "NA",
        "007",
    ];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Law]
    public void Stata_files_keep_everything(DoNotSize<int> seed) => KeepsEverything(seed.Item, "a.dta");

    [Law]
    public void Packed_files_keep_everything(DoNotSize<int> seed) => KeepsEverything(seed.Item, "a.dta.gz");

    [Law]
    public void Parquet_files_keep_everything(DoNotSize<int> seed) => KeepsEverything(seed.Item, "a.parquet");

    [Law]
    public void Delimited_files_keep_every_value_in_any_culture(DoNotSize<int> seed)
    {
        var (data, usual) = (Awkward(seed.Item), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" },
        };
        try
        {
            foreach (var separator in ",;\t|")
            {
                var path = PathOf("a.csv");
                Value(data.WriteCsv(path, new() { Separator = separator }));
                var read = Value(Dataset.ReadCsv(path, new() { TextColumns = ["words", "essay"] }));
                Assert.Equal(data.Columns.Select(Bare), read.Columns.Select(Bare));
            }
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Law]
    public void A_damaged_stata_file_gives_data_or_a_typed_error(DoNotSize<int> seed)
    {
        var (random, path) = (new Random(seed.Item), PathOf("a.dta"));
        Value(Awkward(seed.Item).Write(path));
        var sound = File.ReadAllBytes(path);
        // Padding and long texts are most of the file, and damage there does nothing.
        int[] places = [.. Enumerable.Range(3, sound.Length - 3).Where(at => sound[at] != sound[at - 3])];
        for (var trial = 0; trial < 50; trial++)
        {
            var bytes = random.Next(10) == 0 ? sound[..random.Next(sound.Length)] : sound.ToArray();
            foreach (var at in random.GetItems(places, random.Next(1, 4)).Where(at => at < bytes.Length))
                bytes[at] = random.Next(3) == 0 ? byte.MaxValue : (byte)random.Next(256);
            File.WriteAllBytes(path, bytes);
            Dataset
                .Read(path)
                .Match(
                    data => Assert.Equal(data.Columns.Count, data.ToDataFrame().Columns.Count),
                    error => Assert.IsType<UnreadableFile>(error)
                );
        }
    }

    private void KeepsEverything(int seed, string name)
    {
        var data = Awkward(seed);
        Value(data.Write(PathOf(name)));
        var read = Value(Dataset.Read(PathOf(name)));

        Assert.Equal(data.Columns.AsEnumerable(), read.Columns);
        Assert.Equal(data.Panel, read.Panel);
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    private static T Value<T>(Fin<T> result) =>
        result.IfFail(error => throw new InvalidOperationException(error.Message));

    private static Column Bare(Column column) =>
        column with
        {
            Label = "",
            ValueLabels = ValueLabels.None,
            Storage = default,
            Kind = default,
        };

    /// <summary>Every kind and storage type, with extreme values, tags, labels, a panel, and perhaps no rows.</summary>
    private static Dataset Awkward(int seed)
    {
        var random = new Random(seed);
        var rows = random.Next(5) == 0 ? random.Next(2) : random.Next(2, 60);
        double Absent() => random.Next(2) == 0 ? Missing.Value : Missing.Tagged((char)('a' + random.Next(26)));
        Column Numbers(string name, Func<double> draw) =>
            Column.Create(name, rows, _ => random.Next(6) == 0 ? Absent() : draw());
        string Words() => string.Concat(random.GetItems(Pieces, random.Next(4)));
        Column Texts(string name, Func<string> draw) =>
            Column.OfText(name, Enumerable.Range(0, rows).Select(_ => draw()));
        var data = Dataset.Of(
            Texts("words", Words) with
            {
                Label = Words(),
            },
            Column.Create("t", rows, row => 5 * row) with
            {
                Kind = ColumnKind.Quarter,
            },
            Numbers("wide", () => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1070, 1020))),
            Numbers("größe", () => Math.Round(100 * random.NextDouble(), 3)),
            Numbers("single", () => random.NextSingle()) with
            {
                Storage = StorageType.Single,
            },
            Numbers("i32", () => random.Next(-int.MaxValue, int.MaxValue - 26)) with
            {
                Storage = StorageType.Int32,
            },
            Numbers("i16", () => random.Next(-32767, 32741)) with
            {
                Storage = StorageType.Int16,
            },
            Numbers("i8", () => random.Next(-127, 101)) with
            {
                Storage = StorageType.Byte,
                ValueLabels = new((-1, Words()), (2, "two"), (Missing.Tagged('r'), "refused")),
            },
            Column.Create("day", rows, _ => random.Next(-99_999, 99_999)) with
            {
                Kind = ColumnKind.Date,
            },
            Column.Create("time", rows, _ => random.NextInt64(-1L << 42, 1L << 42)) with
            {
                Kind = ColumnKind.DateTime,
            },
            Texts("essay", () => random.Next(9) == 0 ? new string('語', 700) + Words() : Words())
        );
        return Value(data.Transform(new DeclarePanel(null, "t") { Delta = 5 }));
    }
}
