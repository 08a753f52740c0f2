using static PureEcon.Tests.Inputs;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class ReportTests
{
    private static readonly Dataset Small = Lines("x,s / 1,a / 2,a / 2,b / NA,");

    [Theory]
    [InlineData(-0.0, "0")]
    [InlineData(NaN, ".")]
    [InlineData(1.0 / 3, "0.3333333")]
    [InlineData(-1234.56789, "-1234.568")]
    [InlineData(123456789.4, "123456789")]
    [InlineData(0.00001234567, "1.2346e-05")]
    [InlineData(1e10, "1e+10")]
    public void Numbers_show_seven_digits(double number, string shown) => Assert.Equal(shown, $"{(Cell)number}");

    [Fact]
    public void Fixed_numbers_show_their_decimals()
    {
        Assert.Equal("0.50", $"{Cell.Fixed(0.5, 2)}");
        Assert.Equal("28,091", $"{Cell.Fixed(28091, 0)}");
    }

    [Fact]
    public void Text_is_aligned_left_and_numbers_right() =>
        Assert.Equal(
            """
            Frequencies of s

            s  Frequency  Percent  Cumulative
            ---------------------------------
            a          2    66.67       66.67
            b          1    33.33      100.00
            ---------------------------------

            Total  3
            """,
            $"{Small.Fit(new Tabulate("s")).Succeeds()}"
        );

    [Fact]
    public void Notes_come_last_and_control_characters_are_blanked() =>
        Assert.Equal(
            "a b\n\nNote: c d",
            $"{new Report("a\nb") { Notes = [new(NoteKind.Caution, "", "c\u001bd")] }}"
        );

    [Fact]
    public void A_frame_holds_the_main_table_at_full_precision()
    {
        var frame = Small.Fit(new Summarize()).Succeeds().ToDataFrame();

        Assert.Equal(
            ["Variable", "Obs", "Mean", "Std. dev.", "Min", "Max"],
            frame.Columns.Select(column => column.Name)
        );
        Close(5.0 / 3, (double)frame["Mean"][0], 1e-15);
        Assert.Equal(["s", 0.0, null, null, null, null], frame.Rows[1]);
    }

    [Fact]
    public void Every_result_gives_a_frame()
    {
        var table = Small.Fit(new Tabulate("x", "s") { IncludeMissing = true }).Succeeds();
        Reportable[] results =
        [
            table,
            Assert.Single(table.IndependenceTest),
            Firms.Fit(new Correlate("n w k")).Succeeds(),
            Firms.Fit(new SummarizePanel("n w")).Succeeds(),
            Firms.Fit(new DescribePanel { Patterns = 2 }).Succeeds(),
            Firms.Fit(new Linear.LinearRegression("n", "w k")).Succeeds(),
        ];

        Assert.Equal([4, 2, 3, 6, 3, 3], results.Select(result => result.ToDataFrame().Rows.Count));
    }

    [Fact]
    public void Repeated_headings_are_numbered() => Assert.Equal(["a", "a (2)"], new Table(
                ["a", "a"],
                [
                    [1, 2],
                ]
            ).ToDataFrame().Columns.Select(column => column.Name));
}
