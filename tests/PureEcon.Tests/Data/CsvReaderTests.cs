using System.Globalization;
using System.Text;
using static PureEcon.Tests.Inputs;

namespace PureEcon.Tests;

public class CsvReaderTests
{
    private const string Plain = "name,wage,year\nJosé,12.5,2001\nBo,,2002\n";

    [Theory]
    [InlineData("\uFEFFname,wage,year\r\nJosé,12.5,2001\r\nBo,NA,2002")]
    [InlineData("name,wage,year\rJosé,12.5,2001\rBo,.,2002\r")]
    [InlineData("name;wage;year\nJosé;12,5;2001\nBo;;2002\n")]
    [InlineData("name\twage\tyear\nJosé\t1.25e1\t2001\nBo\t#N/A\t2002\n")]
    [InlineData("sep=|\nname|wage|year\nJosé|12.5|2001\nBo||2002\n")]
    [InlineData("\"name\", \"wage\", \"year\"\n\"José\", \"12.5\", 2001\n Bo , , 2002\n")]
    [InlineData("\nname,wage,year,\n\nJosé,12.5,2001,\n,,,\nBo,,2002,\n\n")]
    public void Dialects_give_the_same_data(string text)
    {
        var data = Csv(text).Succeeds();

        Assert.Equal(["name", "wage", "year"], data.Names);
        Assert.Equal("José|Bo", data.Shown("name"));
        Assert.Equal([12.5, NaN], data.Values("wage"));
        Assert.Equal([2001, 2002], data.Values("year"));
        Assert.Empty(data.Notes);
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Wide_encodings_are_detected(string name, bool marked) =>
        Assert.Equal(
            Csv(Plain).Succeeds(),
            Csv(Encoding.GetEncoding(name).GetBytes((marked ? "\uFEFF" : "") + Plain)).Succeeds()
        );

    [Fact]
    public void A_code_page_is_noted_unless_it_is_stated()
    {
        var bytes = Encoding.Latin1.GetBytes(Plain);

        Assert.Equal(Csv(Plain).Succeeds(), Csv(bytes).Succeeds());
        Assert.Contains("Windows-1252", Assert.Single(Csv(bytes).Succeeds().Notes).Message);
        Assert.Empty(Csv(bytes, new() { Encoding = Encoding.Latin1 }).Succeeds().Notes);
    }

    [Fact]
    public void The_current_culture_plays_no_part()
    {
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };
        try
        {
            Assert.Equal("12.5|.", Csv(Plain).Succeeds().Shown("wage"));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void Quotes_hold_separators_line_ends_and_quotes() =>
        Assert.Equal(
            "a, b|c\nd|say \"e\"",
            Csv("id,text\n1,\"a, b\"\n2,\"c\nd\"\n3,\"say \"\"e\"\"\"\n").Succeeds().Shown("text")
        );

    [Fact]
    public void A_quote_inside_a_cell_is_text_and_joins_no_rows()
    {
        string[] parts = ["12\" pipe", "nut", "3\" bolt", "\"two\nlines, \"\"quoted\"\"\""];
        var rows = Enumerable.Range(0, 9000).Select(row => $"{row},{parts[row % 4]}\n");

        var many = Csv("id,part\n" + string.Concat(rows)).Succeeds();
        var few = Csv($"id,part\n1,{parts[0]}\n2,{parts[3]}\n3,{parts[2]}\n").Succeeds();

        Assert.Equal(Enumerable.Range(0, 9000).Select(row => (double)row), many.Values("id"));
        Assert.Equal("12\" pipe|two\nlines, \"quoted\"|3\" bolt", few.Shown("part"));
    }

    [Fact]
    public void A_type_rests_on_every_row_and_numbers_are_doubles()
    {
        var data = Csv("id,x\n" + string.Concat(Enumerable.Repeat("16777216,\n", 200)) + "16777217,0.1\n")
            .Succeeds();

        Assert.Equal((16777217, 0.1), (data["id"][200], data["x"][200]));
    }

    [Fact]
    public void Words_for_missing_are_words_in_a_text_column() =>
        Assert.Equal("NA|ZA|", Lines("id,country / 1,NA / 2,ZA / 3,").Shown("country"));

    [Fact]
    public void Iso_dates_and_times_are_counted_from_1960()
    {
        var data = Lines("day,time / 1959-12-31,1960-01-01T00:00:01.5 / ,1960-01-02 00:01");

        Assert.Equal([-1, NaN], data.Values("day"));
        Assert.Equal([1500, 86_460_000], data.Values("time"));
        Assert.Equal([ColumnKind.Date, ColumnKind.DateTime], data.Columns.Select(column => column.Kind));
    }

    [Theory]
    [InlineData("00123", "456", "leading zeros")]
    [InlineData("9007199254740993", "1", "too long")]
    [InlineData("-9007199254740993", "1", "too long")]
    [InlineData("04/03/90", "31/12/00", "dates such as")]
    [InlineData("$1.50", "12%", "amounts such as")]
    [InlineData("12", "unknown", "\"unknown\" among its numbers")]
    [InlineData("12", "2000-12-31", "both numbers and dates")]
    public void A_column_that_only_looks_numeric_is_text_with_a_note(string first, string second, string reason)
    {
        var text = $"id,x\n1,{first}\n2,{second}\n";

        Assert.Equal($"{first}|{second}", Csv(text).Succeeds().Shown("x"));
        Assert.Contains(reason, Assert.Single(Csv(text).Succeeds().Notes).Message);
        Assert.Empty(Csv(text, new() { TextColumns = ["x"] }).Succeeds().Notes);
    }

    [Theory]
    [InlineData("Wages by year\n\na,b,c\nx,2,3\ny,5,6\n", "above the header")]
    [InlineData("a,b,c\nx,2,3\nTotal,2,3\n", "last row")]
    public void A_title_or_a_row_of_totals_is_noted(string text, string words)
    {
        var data = Csv(text).Succeeds();

        Assert.Equal(["a", "b", "c"], data.Names);
        Assert.Contains(words, Assert.Single(data.Notes).Message);
    }

    [Theory]
    [InlineData("", "no header")]
    [InlineData("1,2.5\n3,4\n", "first row holds numbers")]
    [InlineData("x\n1,5\n2,5\n3,5\n", "first row holds numbers")]
    [InlineData("a,a\n1,2\n", "Two columns are named 'a'")]
    [InlineData("a,b\n1,2\n3,4\n5\n", "line 4 has 1 cell")]
    [InlineData("a,b\n1,2\n3,4,5\n", "line 3 has 3 cells")]
    [InlineData("a,b\n1,2\n3,\"x\n", "line 3 is never closed")]
    [InlineData("a\n1\n2\n3\n4\noops\n", "\"oops\" in line 6")]
    [InlineData("a;b\n1;1,234\n", "DecimalMark")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void A_doubtful_file_is_refused_with_its_cause(string text, string words) => Csv(text).Fails(words);

    [Fact]
    public void Options_settle_what_the_file_leaves_open()
    {
        Assert.Equal([1.234], Csv("a;b\n1;1,234\n", new() { DecimalMark = ',' }).Succeeds().Values("b"));
        Assert.Equal([2], Csv("a b\n1 2\n", new() { Separator = ' ' }).Succeeds().Values("b"));
        Assert.Equal([NaN, 1], Csv("a\n-99\n1\n", new() { MissingValues = ["-99"] }).Succeeds().Values("a"));
        Assert.Equal([4], Csv("x,y\n2001,2002\n3,4\n", new() { SkipLines = 1 }).Succeeds().Values("2002"));
        Csv(Plain, new() { Separator = 'x' }).Fails("cannot separate");
        Csv(Plain, new() { DecimalMark = ';' }).Fails("decimal mark");
        Csv(Plain, new() { TextColumns = ["wages"] }).Fails("Did you mean 'wage'");
    }

    [Fact]
    public void Damaged_text_gives_data_or_a_typed_error() =>
        NeverThrows(
            Mutations(
                [Plain, "sep=;\na;b\n\"x;y\";1,5\n2001-01-01;2\n", "a\n1\n\"\"\n"],
                ["\"", ",", ";", "\n", "\r", "\t", "\0", " ", "-", "e9", "é", "\uFEFF"],
                3000
            ),
            text => Csv(text).Map(data => data.ToDataFrame())
        );

    [Fact]
    public void A_declared_separator_that_cannot_be_one_is_a_title() =>
        Assert.Equal(["a", "b"], Csv("sep=é\na,b\n1,2\n").Succeeds().Names);
}
