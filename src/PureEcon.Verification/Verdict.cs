using FsCheck;
using FsCheck.Fluent;

namespace PureEcon.Verification;

/// <summary>Whether a law held and, if not, how it failed. A fit that fails is a law that fails.</summary>
public sealed record Verdict(bool Holds, string Explanation)
{
    /// <summary>A law that held.</summary>
    public static Verdict Held { get; } = new(true, "");

    /// <summary>A law that holds if the condition does.</summary>
    public static Verdict That(bool condition, string otherwise) => condition ? Held : new(false, otherwise);

    /// <summary>The verdict of a computation, or its error as a failure.</summary>
    public static Verdict Of(Fin<Verdict> attempt) => attempt.IfFail(error => new(false, error.Message));

    /// <summary>The first failure among several laws.</summary>
    public static Verdict All(params IEnumerable<Verdict> verdicts) =>
        verdicts.FirstOrDefault(verdict => !verdict.Holds, Held);

    /// <summary>That two numbers agree to within a tolerance. NaN agrees with nothing.</summary>
    public static Verdict Close(string what, double expected, double actual, double tolerance) =>
        That(
            Math.Abs(expected - actual) <= tolerance,
            Invariant($"{what} is {actual:G12} where {expected:G12} was expected.")
        );

    /// <summary>The verdict as an FsCheck property, which shows the explanation when it fails.</summary>
    public Property ToProperty() => Holds.ToProperty().Label(Explanation);
}
