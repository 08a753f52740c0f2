using System.Reflection;
using System.Text.RegularExpressions;
using PureEcon.Cli;

namespace PureEcon.Tests.Conventions;

/// <summary>The manual's links, names and table of commands agree with the product.</summary>
public partial class ManualTests
{
    private const BindingFlags Members =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.FlattenHierarchy;

    private static readonly Assembly[] Packages =
    [
        typeof(Model).Assembly,
        typeof(Plots.Chart).Assembly,
        typeof(Verification.Verdict).Assembly,
    ];

    private static readonly Type[] Public = [.. Packages.SelectMany(package => package.GetExportedTypes())];

    /// <summary>Capitalized words in backticks that are other libraries' names, Stata's, folders or data.</summary>
    private static readonly string[] Foreign =
    [
        .. "Fin Match Map Bind ThrowIfFail Seq Arr Zip DataFrame DateTimeOffset IDataReader NaN".Split(),
        .. "PureEcon.Core PureEcon.Cli BannedSymbols Dynamic TreatmentBenchmarks".Split(),
        .. "HansenJ Tbar Tcon Qz Qy BuRd Pier December Interrupted".Split(),
        .. Directory.GetDirectories($"{Support.Root}/src/PureEcon").Select(Path.GetFileName),
    ];

    private static readonly ManualPage Commands = ManualPage.Named("docs/stata-commands.md");

    /// <summary>The cells of each row of the table of commands: commands, C#, pages.</summary>
    private static string[][] CommandRows =>
        [
            .. from line in Commands.Prose.Split('\n')
            where line.StartsWith("| `", StringComparison.Ordinal)
            select line.Split(" | "),
        ];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() =>
        None(
            from page in ManualPage.All
            from link in page.Links
            where
                !Path.Exists($"{Support.Root}/{link.File}")
                || (link.Anchor != "" && !ManualPage.Named(link.File).Anchors.Contains(link.Anchor))
            select $"{page.Name}: {link.File}#{link.Anchor}"
        );

    [Fact]
    public void The_readme_lists_every_page()
    {
        var readme = ManualPage.Named("README.md");
        var listed = readme.LinksIn(readme.Prose.Split("## Documentation")[1]).Select(link => link.File);
        None(ManualPage.All.Select(page => page.Name).Except([readme.Name, .. listed]));
    }

    [Fact]
    public void No_block_of_csharp_goes_unrun_under_another_label() =>
        None(
            from page in ManualPage.All
            from label in new[] { "", "cs", "c#", "C#", "text" }
            from block in page.Blocks(label)
            where block.Code.Contains("new ") && block.Code.Contains(';')
            select $"{page.Name}({block.Line})"
        );

    [Fact]
    public void Every_quoted_name_exists()
    {
        var inside = new Names(
            [.. Packages.Concat([typeof(Tool).Assembly, GetType().Assembly]).SelectMany(each => each.GetTypes())],
            Members | BindingFlags.NonPublic
        );
        var outside = new Names(Public, Members);
        None(
            from page in ManualPage.All
            let names = page.Name is "docs/architecture.md" or "docs/performance.md" ? inside : outside
            from quotation in page.Quotations
            where !quotation.Contains('/')
            from name in DottedName().Matches(TextInQuotes().Replace(quotation, ""))
            where !names.Has(name.Value) && !Foreign.Contains(name.Value)
            select $"{page.Name}: {name}"
        );
    }

    [Fact]
    public void The_table_of_commands_has_them_all_and_no_others()
    {
        var listed = CommandRows.SelectMany(row => ManualPage.QuotationsIn(row[0])).Select(FirstWord).ToArray();
        None(CommandTable.Names.Except(listed).Concat(listed.Except(CommandTable.Names)));
    }

    [Fact]
    public void The_table_of_commands_names_public_types_and_pages_that_describe_the_command()
    {
        var types = Public.Select(NameOf).ToHashSet();
        None(
            CommandRows
                .SelectMany(row => ManualPage.QuotationsIn(row[1]))
                .Where(name => !types.Contains(FirstWord(name)))
        );
        None(
            from row in CommandRows
            from command in ManualPage.QuotationsIn(row[0]).Select(FirstWord)
            let help = Manual.About(command)
            where !Commands.LinksIn(row[2]).Any(link => help.Contains($"== {link.File}:"))
            select command
        );
    }

    [Fact]
    public void Help_shows_the_topic_and_not_the_table_of_commands()
    {
        var help = Manual.About("xtpoisson");
        Assert.StartsWith("== docs/nonlinear-", help);
        Assert.DoesNotContain($"== {Commands.Name}", help);
    }

    private static void None(IEnumerable<string> faults)
    {
        var all = string.Join('\n', faults.Distinct());
        Assert.True(all == "", all);
    }

    private static string FirstWord(string text) => text.Split(' ', ',', '.', '(', ':')[0];

    private static string NameOf(Type type) => type.Name.Split('`')[0];

    /// <summary>A word in upper and lower case, and those that follow it after dots.</summary>
    [GeneratedRegex(@"(?<![\w%{])I?[A-Z][a-z][A-Za-z0-9]*(\.[A-Z][a-z][A-Za-z0-9]*)*(?![\w:])")]
    private static partial Regex DottedName();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex TextInQuotes();

    /// <summary>The names of some types, of their namespaces and members, and of their methods' parameters.</summary>
    private sealed class Names(Type[] types, BindingFlags flags)
    {
        private readonly ILookup<string, string> members = types
            .SelectMany(type => type.GetMembers(flags), (type, member) => (Owner: NameOf(type), member.Name))
            .ToLookup(member => member.Owner, member => member.Name);

        private readonly HashSet<string> others =
        [
            .. types.SelectMany(type => type.GetMembers(flags)).Select(member => member.Name),
            .. types.SelectMany(type => (type.Namespace ?? "").Split('.')),
        ];

        /// <summary>What follows the name of a type, and of nothing else, must be that type's own member.</summary>
        public bool Has(string dotted)
        {
            var words = dotted.Split('.');
            return words.All(word => members.Contains(word) || others.Contains(word))
                && (words.Length == 1 || others.Contains(words[0]) || members[words[0]].Contains(words[1]));
        }
    }
}
