using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace PureEcon.Tests.Conventions;

/// <summary>
/// Each page's C# blocks, in order, are one program. It runs in a temporary folder that has the example data. The
/// current folder and the console belong to the whole process, so no other test runs meanwhile.
/// </summary>
[Collection(nameof(ManualCodeTests))]
[CollectionDefinition(nameof(ManualCodeTests), DisableParallelization = true)]
public class ManualCodeTests
{
    /// <summary>Those of a new console project's that the pages need. A page states all others itself.</summary>
    private const string ImplicitUsings =
        "using System; using System.Collections.Generic; using System.IO; using System.Linq; using System.Threading;\n";

    private static readonly string Checker = $"global::{typeof(PageChecks)}.{nameof(PageChecks.Require)}";
    private static readonly string Runner = $"global::{typeof(PageChecks)}.{nameof(PageChecks.Perform)}";

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> Pages =>
        [.. ManualPage.All.Where(page => page.Blocks("csharp").Any()).Select(page => page.Name)];

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_runs_and_prints_the_text_that_it_shows(string name)
    {
        var page = ManualPage.Named(name);
        var printed = Run(page);
        Assert.All(page.Blocks("text"), shown => Assert.True(printed.Contains(shown.Code), printed));
    }

    [Theory]
    [InlineData("var fit = new Nonsense();", "CS0246")]
    [InlineData("var data = Dataset.Read(\"absent.csv\");", "absent.csv")]
    [InlineData("Dataset.Read(\"absent.csv\");", "absent.csv")]
    [InlineData("var law = PureEcon.Verification.Verdict.That(false, \"broken\");", "broken")]
    public void A_faulty_page_fails_at_its_line(string code, string cause)
    {
        var page = new ManualPage("faulty.md", $"```csharp\nusing PureEcon;\n```\n\n```csharp\n{code}\n```\n");
        var failure = Assert.ThrowsAny<Xunit.Sdk.XunitException>(() => Run(page));
        Assert.Contains("faulty.md(6", failure.Message);
        Assert.Contains(cause, failure.Message);
    }

    private static string Run(ManualPage page)
    {
        var main = Compile(page).EntryPoint.CreateDelegate<Action<string[]>>();
        var folder = Directory.CreateTempSubdirectory();
        var data = folder.CreateSubdirectory("examples/data");
        foreach (var file in new DirectoryInfo($"{Support.Root}/examples/data").GetFiles())
            file.CopyTo(Path.Combine(data.FullName, file.Name));

        var (current, console) = (Environment.CurrentDirectory, Console.Out);
        using var printed = new StringWriter();
        try
        {
            Environment.CurrentDirectory = folder.FullName;
            Console.SetOut(printed);
            main([]);
            return $"{printed}".ReplaceLineEndings("\n");
        }
        finally
        {
            Console.SetOut(console);
            Environment.CurrentDirectory = current;
            folder.Delete(recursive: true);
        }
    }

    private static Assembly Compile(ManualPage page)
    {
        var compilation = CSharpCompilation.Create(
            $"Page.{Path.GetFileNameWithoutExtension(page.Name)}",
            [CSharpSyntaxTree.ParseText(ProgramOf(page))],
            References,
            new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)
        );
        using var image = new MemoryStream();
        var problems = compilation
            .Emit(image)
            .Diagnostics.Where(each => each.Severity >= DiagnosticSeverity.Warning)
            .ToArray();
        Assert.True(problems.Length == 0, string.Join('\n', problems.Select(each => $"{each}")));
        return Assembly.Load(image.ToArray());
    }

    /// <summary>The blocks as they stand, each statement followed by its check, and types last as C# requires.</summary>
    private static string ProgramOf(ManualPage page)
    {
        var parts =
            from block in page.Blocks("csharp")
            from node in SyntaxFactory.ParseCompilationUnit(block.Code).ChildNodes()
            let line = block.Line + node.GetLocation().GetLineSpan().StartLinePosition.Line
            orderby node is BaseTypeDeclarationSyntax
            select $"#line {line} \"{page.Name}\"\n{Checked(node, $"\"{page.Name}({line})\"")}\n";
        return ImplicitUsings + string.Concat(parts);
    }

    private static string Checked(SyntaxNode node, string place) =>
        (node as GlobalStatementSyntax)?.Statement switch
        {
            LocalDeclarationStatementSyntax { Declaration.Variables: var variables } => node
                + string.Concat(variables.Select(variable => $" {Checker}({variable.Identifier}, {place});")),
            ExpressionStatementSyntax { Expression: var value } => $"{Runner}(() => {value}, {place});",
            _ => $"{node}",
        };
}
