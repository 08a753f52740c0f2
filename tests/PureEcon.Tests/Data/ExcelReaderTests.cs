using static PureEcon.Tests.Inputs;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

// The workbooks come from known-answers/excel-fixtures.py.
public class ExcelReaderTests
{
    [Theory]
    [InlineData("openpyxl.xlsx")]
    [InlineData("xlwt.xls")]
    public void Cells_keep_their_types(string name)
    {
        var data = Dataset.Read(Fixture(name)).Succeeds();

        Assert.Equal("José|-Bo|Cy, \"C\"", data.Shown("name"));
        Assert.Equal([0.35, NaN, -1200.5], data.Values("wage"));
        Assert.Equal("2001-12-31|.|1959-12-31", data.Shown("hired"));
        Assert.Equal("01234|98765|", data.Shown("zip"));
        Assert.Equal([1, 0, NaN], data.Values("union"));
    }

    [Fact]
    public void A_sheet_is_chosen_by_name_and_a_stray_word_has_its_row()
    {
        var path = Fixture("openpyxl.xlsx");

        Assert.Contains(Dataset.Read(path).Succeeds().Notes, note => note.Message.Contains("one of 2 sheets"));
        Dataset.ReadExcel(path, "stray").Fails("\"oops\" in line 8");
        Assert.Equal(
            [1, NaN, 3, 4, 5, NaN],
            Dataset.ReadExcel(path, "Stray", new() { MissingValues = ["oops"] }).Succeeds().Values("x")
        );
        Dataset.ReadExcel(path, "Other").Fails("'Workers', 'Stray'");
    }

    [Fact]
    public void Other_formats_are_refused()
    {
        Dataset.ReadExcel(Fixture("workers.csv")).Fails("not an Excel workbook");
        Dataset.ReadParquet(Fixture("workers.csv")).Fails("not a Parquet file");
    }
}
