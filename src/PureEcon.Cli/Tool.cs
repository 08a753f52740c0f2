namespace PureEcon.Cli;

/// <summary>The command line: its arguments, and the fold of a script's commands over a session.</summary>
internal static class Tool
{
    private const string Usage = """
        Usage: pureecon run FILE.do [--json]

        Runs a script in Stata's notation. Data paths are relative to the working folder.
          --json   print one JSON object a line, in place of tables
        """;

    public static int Run(string[] arguments, TextWriter output, TextWriter errors)
    {
        switch (arguments)
        {
            case ["run", .. var rest]
                when rest.Where(word => word != "--json").ToArray() is [var path]
                    && !path.StartsWith("--", StringComparison.Ordinal):
                return RunFile(
                    path,
                    rest.Contains("--json") ? new JsonPrinter(output) : new TextPrinter(output),
                    errors
                );
            case ["--help" or "-h" or "help"]:
                output.WriteLine($"{Usage}\n\nCommands: {string.Join(' ', CommandTable.Names)}");
                return 0;
            case ["--version"]:
                output.WriteLine(typeof(Tool).Assembly.GetName().Version!.ToString(3));
                return 0;
            default:
                errors.WriteLine(Usage);
                return 2;
        }
    }

    /// <summary>Stops at the first command that is refused.</summary>
    public static int RunScript(string name, string text, IPrinter printer, TextWriter errors)
    {
        var (session, line, allocated) = (Session.Empty, 0, GC.GetTotalAllocatedBytes());
        try
        {
            foreach (var statement in ScriptReader.Statements(text))
            {
                line = statement.Line;
                if (statement.Problem is { } problem)
                    throw new Refusal(problem);
                if (CommandParser.Parse(Macros.Expand(statement.Text, session)) is not { } command)
                    continue;
                if (command.Name == "exit")
                    break;
                (session, var result) = CommandTable.Run(command, session);
                if (result is not null && !command.IsQuiet)
                    printer.Print(line, statement.Text, result);
                allocated = CollectIfLarge(allocated);
            }
            return 0;
        }
        catch (Refusal refusal)
        {
            errors.WriteLine(Invariant($"{name}:{line}: {refusal.Message}"));
        }
        catch (OutOfMemoryException)
        {
            errors.WriteLine(Invariant($"{name}:{line}: There is not enough memory for this command."));
        }
        catch (Exception bug) when (bug is not IOException)
        {
            errors.WriteLine(
                Invariant(
                    $"{name}:{line}: This is a fault in pureecon, not in the script: {bug.GetType().Name}: {bug.Message}"
                )
            );
        }
        return 1;
    }

    /// <summary>
    /// Between commands few objects are alive, so a collection is nearly free, and the next command reuses this
    /// one's large arrays where it would otherwise fault in fresh memory.
    /// </summary>
    private static long CollectIfLarge(long allocatedAtLastCollection)
    {
        const long Large = 16 << 20;
        if (GC.GetTotalAllocatedBytes() - allocatedAtLastCollection < Large)
            return allocatedAtLastCollection;
        GC.Collect();
        return GC.GetTotalAllocatedBytes();
    }

    private static int RunFile(string path, IPrinter printer, TextWriter errors)
    {
        try
        {
            return RunScript(path, ScriptReader.Decode(File.ReadAllBytes(path)), printer, errors);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            errors.WriteLine($"{path}: {failure.Message}");
            return 1;
        }
    }
}
