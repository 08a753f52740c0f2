using System.Buffers.Binary;
using System.Text;
using LanguageExt;
using static PureEcon.Tests.Inputs;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The fixtures come from tests/known-answers/stata-fixtures.R and stata-fixtures.py.</summary>
public class StataReaderTests
{
    private static byte[] Bytes(string name) => File.ReadAllBytes(Fixture($"{name}.dta"));

    private static Fin<Dataset> Read(byte[] bytes)
    {
        using var file = new ScratchFile(".dta");
        return Dataset.Read(file.Holding(bytes));
    }

    [Theory]
    [InlineData(113)]
    [InlineData(114)]
    [InlineData(115)]
    [InlineData(117)]
    [InlineData(118)]
    [InlineData(119)]
    public void Every_format_gives_values_labels_dates_and_tags(int format)
    {
        var data = Read(Bytes($"haven_{format}")).Succeeds();

        Assert.Equal(["id", "wage", "name", "born", "seen", "union"], data.Names);
        Assert.Equal("1|2|16777217|.", data.Shown("id"));
        Assert.Equal("12.5|-0.1|.a|.z", data.Shown("wage"));
        Assert.Equal("Ann||Bo|Ann", data.Shown("name"));
        Assert.Equal("1960-01-01|1959-12-31|2001-03-04|.", data.Shown("born"));
        Assert.Equal("1960-01-01 00:00:01|2001-03-04 05:06:07|.|.", data.Shown("seen"));
        Assert.Equal("no|yes|2|refused", data.Shown("union"));
        Assert.Equal("Hourly wage", data["wage"].Label);
        Assert.True(data.Panel.IsNone);
    }

    [Theory]
    [InlineData("114_little")]
    [InlineData("114_big")]
    [InlineData("117_little")]
    [InlineData("117_big")]
    [InlineData("118_little")]
    [InlineData("118_big")]
    [InlineData("119_little")]
    [InlineData("119_big")]
    public void Both_byte_orders_give_every_storage_type_to_its_limits(string name)
    {
        var data = Read(Bytes($"pandas_{name}")).Succeeds();

        Assert.Equal([-127, 0, 100], data.Values("b"));
        Assert.Equal([-32767, 258, 32740], data.Values("i"));
        Assert.Equal([-2147483647, 16777217, 2147483620], data.Values("l"));
        Assert.Equal([0.1f, -2.5, NaN], data.Values("f"));
        Assert.Equal([0.1, -1e300, NaN], data.Values("d"));
        Assert.Equal(
            [StorageType.Byte, StorageType.Int16, StorageType.Int32, StorageType.Single, StorageType.Double],
            data.Columns.Take(5).Select(column => column.Storage)
        );
        Assert.Equal("Zürich||Åre", data.Shown("town"));
        Assert.Equal("groß|klein|groß", data.Shown("size"));
        Assert.Equal("Größe", data["size"].Label);
        Assert.Equal("1959m12|1960m1|2001m3", data.Shown("month"));
        Assert.Equal("1959q4|1960q1|2001q2", data.Shown("quarter"));
    }

    [Theory]
    [InlineData(117)]
    [InlineData(118)]
    [InlineData(119)]
    public void Long_strings_may_be_empty_or_shared(int format) =>
        Assert.Equal(
            string.Concat(Enumerable.Repeat("ab", 1100)) + "||short|short",
            Read(Bytes($"pandas_{format}_strl")).Succeeds().Shown("essay")
        );

    [Theory]
    [InlineData("+1.0000000000000X+000", 1)]
    [InlineData("+1.4000000000000X+002", 5)]
    [InlineData("2", 2)]
    public void The_panel_declaration_is_read(string period, double delta)
    {
        static byte[] Characteristic(string name, string value)
        {
            var entry = Encoding.ASCII.GetBytes($"{"_dta".PadRight(33, '\0')}{name.PadRight(33, '\0')}{value}\0");
            return [.. "<ch>"u8, (byte)entry.Length, 0, 0, 0, .. entry, .. "</ch>"u8];
        }
        var bytes = Bytes("pandas_117_little");
        var at = bytes.AsSpan().IndexOf("</characteristics>"u8);

        var data = Read([
            .. bytes[..at],
            .. Characteristic("_TSpanel", "b"),
            .. Characteristic("_TStvar", "month"),
            .. Characteristic("_TSdelta", period),
            .. bytes[at..],
        ]);

        Assert.Equal(new PanelKey("b", "month", delta), data.Succeeds().Panel);
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void A_line_end_after_the_data_is_passed_over(string end) =>
        Assert.Equal(
            Read(Bytes("haven_115")).Succeeds(),
            Read([.. Bytes("haven_115"), .. Encoding.ASCII.GetBytes(end)]).Succeeds()
        );

    [Theory]
    [InlineData("haven_113", 1)]
    [InlineData("pandas_114_big", 1)]
    [InlineData("haven_117", 0)]
    [InlineData("pandas_119_strl", 0)]
    public void Every_truncation_is_refused_unless_it_leaves_a_whole_file(string name, int wholeFiles)
    {
        var bytes = Bytes(name);
        var results = Enumerable.Range(0, bytes.Length).Select(length => Read(bytes[..length])).ToArray();

        // An untagged file that stops just before its value labels cannot be told from one that has none.
        Assert.Equal(wholeFiles, results.Count(result => result.IsSucc));
        Assert.All(results.Where(result => result.IsFail), result => Assert.IsType<UnreadableFile>(result.Fails()));
    }

    [Theory]
    [InlineData("haven_113")]
    [InlineData("haven_115")]
    [InlineData("haven_118")]
    [InlineData("pandas_117_big")]
    [InlineData("pandas_117_strl")]
    [InlineData("pandas_119_little")]
    public void Damaged_bytes_give_data_that_can_be_used_or_a_typed_error(string name)
    {
        var sound = Bytes(name);
        // Most of a file is padding, where damage does nothing.
        int[] places = [.. Enumerable.Range(1, sound.Length - 1).Where(at => sound[at] != 0 || sound[at - 1] != 0)];
        byte[] Damaged(int seed)
        {
            var (random, bytes) = (new Random(seed), sound.ToArray());
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                bytes[places[random.Next(places.Length)]] =
                    random.Next(3) == 0 ? byte.MaxValue : (byte)random.Next(256);
            return bytes;
        }

        NeverThrows(
            Enumerable.Range(0, 1000),
            seed => Read(Damaged(seed)).Map(data => (data.ToDataFrame(), data.Names.Select(data.Shown).ToArray()))
        );
    }

    [Theory]
    [InlineData(200_000_000)]
    [InlineData(long.MaxValue)]
    [InlineData(-1)]
    public void A_huge_row_count_is_refused_before_anything_is_allocated_for_it(long rows)
    {
        var bytes = Bytes("haven_118");
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(bytes.AsSpan().IndexOf("<N>"u8) + 3), rows);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Read(bytes).Fails("truncated or corrupt", "data");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void Other_files_are_refused_by_cause()
    {
        Read("a,b\n1,2\n"u8.ToArray()).Fails("not a Stata file");
        Dataset.Read(Fixture("absent.dta")).Fails("absent.dta", "no such file");
        Dataset.ReadStata(Fixture("")).Fails("folder");
        Dataset.Read("book.sav").Fails("extension");
    }
}
