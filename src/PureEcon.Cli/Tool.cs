namespace PureEcon.Cli;

/// <summary>The command line: its arguments, its messages and its exit status.</summary>
internal static class Tool
{
    private const int Interrupted = 130;

    private const string Usage = """
        Usage: pureecon run FILE.do [--json]
               pureecon help [COMMAND]

        Runs a script in Stata's notation. Data paths are relative to the working folder.
          --json   print one JSON object a line, in place of tables
        """;

    public static int Run(string[] arguments, TextWriter output, TextWriter errors, Execution? execution = null)
    {
        switch (arguments)
        {
            case ["run", .. var rest]
                when rest.Where(word => word != "--json").ToArray() is [var path]
                    && !path.StartsWith("--", StringComparison.Ordinal):
                return RunFile(
                    path,
                    rest.Contains("--json") ? new JsonPrinter(output) : new TextPrinter(output),
                    errors,
                    execution
                );
            case ["help", var command]:
                return Help(command, output, errors);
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
    public static int RunScript(
        string name,
        string text,
        IPrinter printer,
        TextWriter errors,
        Execution? execution = null
    )
    {
        execution ??= new();
        var runner = new ScriptRunner(printer, errors, execution);
        try
        {
            runner.Run(text);
            return 0;
        }
        catch (Exception failure) when (failure is not IOException)
        {
            var (status, message) = failure switch
            {
                _ when execution.Cancellation.IsCancellationRequested => (Interrupted, "Interrupted."),
                Refusal => (1, failure.Message),
                OutOfMemoryException => (1, "There is not enough memory for this command."),
                _ => (
                    1,
                    $"This is a fault in pureecon, not in the script: {failure.GetType().Name}: {failure.Message}"
                ),
            };
            (execution.Progress as ProgressLine)?.Clear();
            errors.WriteLine(Invariant($"{name}:{runner.Line}: {message}"));
            return status;
        }
    }

    private static int Help(string word, TextWriter output, TextWriter errors)
    {
        var passages = word == "" ? "" : Manual.About(CommandTable.FullName(word));
        if (passages == "")
        {
            errors.WriteLine($"There is no help for '{word}'. `pureecon --help` lists the commands.");
            return 1;
        }
        output.WriteLine(passages);
        return 0;
    }

    private static int RunFile(string path, IPrinter printer, TextWriter errors, Execution? execution)
    {
        try
        {
            return RunScript(path, ScriptReader.Decode(File.ReadAllBytes(path)), printer, errors, execution);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            errors.WriteLine($"{path}: {failure.Message}");
            return 1;
        }
    }
}
