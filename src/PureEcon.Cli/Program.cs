using PureEcon;
using PureEcon.Cli;

Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var interruption = new CancellationTokenSource();

// The first Ctrl-C asks the work to stop, and a second ends the process.
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
};
var execution = new Execution
{
    Cancellation = interruption.Token,
    Progress = Console.IsErrorRedirected ? null : new ProgressLine(Console.Error, TimeProvider.System),
};
return Tool.Run(args, Console.Out, Console.Error, execution);
