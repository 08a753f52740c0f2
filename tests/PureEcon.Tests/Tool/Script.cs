using System.Text.Json;
using PureEcon.Cli;

namespace PureEcon.Tests;

/// <summary>A run of the tool with JSON output.</summary>
internal sealed record Script(int Status, JsonElement[] Results, string Errors)
{
    /// <summary>Six lines that load what <see cref="Support.Firms"/> holds.</summary>
    private static readonly string LoadFirms =
        $"import delimited \"{Path.Combine(AppContext.BaseDirectory, "data", "empluk.csv")}\"; gen double n = ln(emp); gen double w = ln(wage); "
        + "gen double k = ln(capital); gen double ys = ln(output); xtset firm year";

    /// <summary>The last result of a script that must have succeeded.</summary>
    public JsonElement Last
    {
        get
        {
            Assert.Equal((0, ""), (Status, Errors));
            return Results[^1];
        }
    }

    /// <summary>The value that the last command displayed.</summary>
    public double Value => Assert.Single(Column("value"));

    /// <summary>Runs commands, with a semicolon and a space for each line end.</summary>
    public static Script Run(string commands)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        var status = Tool.RunScript(
            "test.do",
            commands.Replace("; ", "\n", StringComparison.Ordinal),
            new JsonPrinter(output),
            errors
        );
        var lines = $"{output}".Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return new(status, [.. lines.Select(line => JsonElement.Parse(line))], $"{errors}");
    }

    /// <summary>Runs commands from line 7, after the firms are loaded.</summary>
    public static Script OnFirms(string commands) => Run($"{LoadFirms}; {commands}");

    public double Stat(string name) => Number(Last.GetProperty("stats").GetProperty(name));

    public double[] Column(string key) =>
        [.. Last.GetProperty("rows").EnumerateArray().Select(row => Number(row.GetProperty(key)))];

    public string[] Terms() =>
        [.. Last.GetProperty("rows").EnumerateArray().Select(row => $"{row.GetProperty("term")}")];

    public void IsRefused(int line, string words)
    {
        Assert.Equal(1, Status);
        Assert.StartsWith($"test.do:{line}: ", Errors);
        Assert.Contains(words, Errors);
    }

    /// <summary>The first rows are these estimates, to the last bit.</summary>
    public void Shows(Estimates estimates)
    {
        Assert.Equal(estimates.Select(each => each.Value), Column("estimate").Take(estimates.Count));
        Assert.Equal(estimates.Select(each => each.StandardError), Column("se").Take(estimates.Count));
        Assert.Equal(estimates.Select(each => each.Low), Column("low").Take(estimates.Count));
    }

    private static double Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble();
}
