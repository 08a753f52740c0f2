namespace PureEcon.Cli;

/// <summary>Commands that show the data as they are.</summary>
internal sealed class ListingCommands : Topic
{
    public override Definition[] Commands => [new("l:ist", List), new("d:escribe", Describe)];

    private static Outcome List(Call call)
    {
        call.Options.Allow("clean");
        var variables = call.Body == "" ? Terms.Of(call.Session.Data.Names) : call.Notation.Terms(call.Body);
        var step = new ListRows(variables) { Where = call.Where, ShowLabels = !call.Options.Flag("nol:abel") };
        var listing = call.Run(step, call.Data);
        return call.Change(call.Session) with { Result = Results.Of(call.Name, listing) };
    }

    private static Outcome Describe(Call call)
    {
        var codebook = call.Run(new DescribeVariables(call.Notation.Terms(call.Body)), call.Data);
        return call.Show(
            codebook,
            codebook.Variables.Select(entry => new Row(
                $"{entry.Kind}",
                entry.Name,
                ("missing", entry.MissingCount)
            )),
            new() { ["N"] = codebook.RowCount, ["k"] = call.Data.Columns.Count }
        );
    }
}
