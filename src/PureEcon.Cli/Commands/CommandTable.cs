namespace PureEcon.Cli;

/// <summary>A command's name, as a pattern of its abbreviations, and its translation.</summary>
/// <param name="Pattern">The name; what follows a colon may be cut short.</param>
/// <param name="Run">The translation.</param>
/// <param name="IsUncut">Whether commas, <c>if</c> and <c>in</c> are part of its text and not qualifiers.</param>
internal sealed record Definition(string Pattern, Func<Call, Outcome> Run, bool IsUncut = false);

/// <summary>One estimator of a panel command, and the option that asks for it. With no such option, <c>re</c> is meant.</summary>
internal sealed record Variant(string Command, string Option, Func<Call, Outcome> Run);

internal static class CommandTable
{
    private static readonly Definition[] All =
    [
        .. Topic.All.SelectMany(topic => topic.Commands),
        .. Topic
            .All.SelectMany(topic => topic.Variants)
            .GroupBy(variant => variant.Command)
            .Select(variants => new Definition(variants.Key, call => Choose([.. variants], call))),
    ];

    public static IEnumerable<string> Names =>
        All.Select(definition => Text.FullName(definition.Pattern)).Order(StringComparer.Ordinal);

    /// <summary>The command that a word abbreviates; the word itself if there is none.</summary>
    public static string FullName(string word) => Text.FullName(Find(word)?.Pattern ?? word);

    public static Outcome Run(Command command, Session session)
    {
        var definition =
            Find(command.Name)
            ?? throw new Refusal($"There is no command '{command.Name}'. `pureecon --help` lists the commands.");
        if (command.SortBy is { } keys)
            session = session with
            {
                Data = session.Data.Transform(new Sort(new Notation(session).Terms(keys))).OrRefuse(),
            };
        var name = Text.FullName(definition.Pattern);
        return Replay.Of(name, command, session)
            ?? Replay.Remember(
                name,
                session,
                definition.Run(new(name, definition.IsUncut ? command.Uncut : command, session))
            );
    }

    /// <summary>Has another command read the call, and fits what a function makes of its model.</summary>
    public static Outcome RunInside(string name, Call call, Func<Model, Model> wrap)
    {
        call.Wrap = wrap;
        return (Find(name) ?? throw new Refusal($"There is no command '{name}'.")).Run(call);
    }

    /// <summary>A call of a command that stands behind a prefix.</summary>
    public static Call CallOf(Command command, Session session) =>
        new(
            FullName(command.Name),
            Find(command.Name)?.IsUncut == true ? command.Uncut : command,
            session with
            {
                StopsAtModel = true,
            }
        );

    /// <summary>Has such a command read its model, and stops it short of fitting.</summary>
    public static (Model Model, Dataset Data) ModelOf(Call call)
    {
        try
        {
            RunInside(call.Name, call, model => model);
            throw new Refusal($"{call.Name} fits no model, so it cannot stand here.");
        }
        catch (ModelRead read)
        {
            return (read.Model, read.Rows);
        }
    }

    /// <summary>An option for a second estimator is left unread, and so refused.</summary>
    private static Outcome Choose(Variant[] variants, Call call) =>
        (
            variants
                .OrderBy(variant => variant.Option == "re")
                .FirstOrDefault(variant => call.Options.Flag(variant.Option))
            ?? Array.Find(variants, variant => variant.Option == "re")
            ?? throw call.Usage(
                $"OUTCOME [REGRESSORS], {string.Join('|', variants.Select(variant => variant.Option))}"
            )
        ).Run(call);

    private static Definition? Find(string word) =>
        Array.Find(All, definition => Text.Abbreviates(word, definition.Pattern));

    internal sealed class ModelRead(Model model, Dataset rows) : Exception
    {
        public Model Model => model;

        public Dataset Rows => rows;
    }
}
