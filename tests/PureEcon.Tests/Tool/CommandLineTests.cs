using System.Text;
using System.Text.Json;
using PureEcon.Cli;

namespace PureEcon.Tests;

public class CommandLineTests
{
    private static (int Status, string Output, string Errors) Run(params string[] arguments)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        return (Tool.Run(arguments, output, errors), $"{output}", $"{errors}");
    }

    private static IEnumerable<string> Keys(JsonElement value) =>
        value.EnumerateObject().Select(member => member.Name);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void A_script_is_read_in_the_usual_encodings(string name)
    {
        using var file = new ScratchFile(".do");
        var encoding = Encoding.GetEncoding(name);

        var run = Run("run", file.Holding([.. encoding.Preamble, .. encoding.GetBytes("di \"é \" 1/4\r\n")]));

        Assert.Equal((0, ". di \"é \" 1/4\n\né 0.25\n\n", ""), run);
    }

    [Fact]
    public void Results_before_a_refusal_are_printed_and_none_after()
    {
        using var file = new ScratchFile(".do");

        var (status, output, errors) = Run("run", "--json", file.Holding("count\noops\ncount\n"));

        Assert.Equal(
            (1, """{"line":1,"command":"count","rows":[],"stats":{"N":0},"notes":[]}""" + "\n"),
            (status, output)
        );
        Assert.StartsWith($"{file.Path}:2: There is no command 'oops'.", errors);
    }

    [Fact]
    public void Tables_show_value_labels()
    {
        using var file = new ScratchFile(".do");
        var script =
            $"use \"{Support.Fixture("haven_118")}\"\nla def kind 1 \"one, if any\" 2 two\nla val id kind\nla var id \"Kind\"\ntab id";

        Assert.Matches(@"one, if any +1 +33\.33", Run("run", file.Holding(script)).Output);
    }

    [Theory]
    [InlineData("", 2, "Usage")]
    [InlineData("run", 2, "Usage")]
    [InlineData("run a.do --xml", 2, "Usage")]
    [InlineData("run absent.do", 1, "absent.do: ")]
    public void A_wrong_call_has_a_status_and_a_message(string arguments, int status, string start)
    {
        var run = Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((status, ""), (run.Status, run.Output));
        Assert.StartsWith(start, run.Errors);
    }

    [Fact]
    public void Help_lists_the_commands()
    {
        Assert.Contains(" xtreg ", Run("--help").Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", Run("--version").Output);
    }

    [Fact]
    public void A_result_has_the_keys_of_the_contract()
    {
        var run = Script.OnFirms("reg n L.w c.k#c.k 2.sector");

        Assert.Equal(["line", "command", "rows", "stats", "notes"], Keys(run.Last));
        Assert.Equal("regress", run.Last.GetProperty("command").GetString());
        Assert.Equal(
            ["equation", "term", "estimate", "se", "statistic", "p", "low", "high", "df"],
            Keys(run.Last.GetProperty("rows")[0])
        );
        Assert.Equal(["L.w", "c.k#c.k", "2.sector", "_cons"], run.Terms());
    }

    [Fact]
    public void A_missing_number_is_null() =>
        Assert.Equal(
            JsonValueKind.Null,
            Script.OnFirms("sum n in 1").Last.GetProperty("rows")[0].GetProperty("sd").ValueKind
        );
}
