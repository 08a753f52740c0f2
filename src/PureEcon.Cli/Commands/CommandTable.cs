namespace PureEcon.Cli;

/// <summary>A command's name, as a pattern of its abbreviations, and its translation.</summary>
/// <param name="Pattern">The name; what follows a colon may be cut short.</param>
/// <param name="Run">The translation.</param>
/// <param name="IsUncut">Whether commas, <c>if</c> and <c>in</c> are part of its text and not qualifiers.</param>
internal sealed record Definition(string Pattern, Func<Call, Outcome> Run, bool IsUncut = false);

internal static class CommandTable
{
    private static readonly Definition[] All = [.. Topic.All.SelectMany(topic => topic.Commands)];

    public static IEnumerable<string> Names =>
        All.Select(definition => Text.FullName(definition.Pattern)).Order(StringComparer.Ordinal);

    public static Outcome Run(Command command, Session session)
    {
        var definition =
            Array.Find(All, definition => Text.Abbreviates(command.Name, definition.Pattern))
            ?? throw new Refusal($"There is no command '{command.Name}'. `pureecon --help` lists the commands.");
        if (command.SortBy is { } keys)
            session = session with
            {
                Data = session.Data.Transform(new Sort(new Notation(session).Terms(keys))).OrRefuse(),
            };
        return definition.Run(
            new(Text.FullName(definition.Pattern), definition.IsUncut ? command.Uncut : command, session)
        );
    }
}
