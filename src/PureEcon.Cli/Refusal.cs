namespace PureEcon.Cli;

/// <summary>Ends the script with a message. The library's errors become refusals where a command meets them.</summary>
internal sealed class Refusal(string message) : Exception(message)
{
    /// <summary>The library's error, for a command that can go on after some.</summary>
    public LanguageExt.Common.Error? Error { get; init; }
}

internal static class Refusals
{
    public static T OrRefuse<T>(this LanguageExt.Fin<T> result) =>
        result.IfFail(error => throw new Refusal(error.Message) { Error = error });
}
