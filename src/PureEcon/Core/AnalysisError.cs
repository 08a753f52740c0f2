using LanguageExt.Common;

namespace PureEcon;

/// <summary>The base of every error that PureEcon returns: what went wrong, and what to do about it.</summary>
public abstract record AnalysisError : Expected
{
    private protected AnalysisError(string cause, string remedy)
        : base($"{cause} {remedy}", 0, Option<Error>.None) => (Cause, Remedy) = (cause, remedy);

    /// <summary>What went wrong, as a sentence.</summary>
    public string Cause { get; }

    /// <summary>What to do about it, as a sentence.</summary>
    public string Remedy { get; }

    /// <inheritdoc/>
    public sealed override string ToString() => Message;
}

/// <summary>The data have no variable of this name.</summary>
public sealed record UnknownVariable(string Name, Option<string> Nearest)
    : AnalysisError(
        $"There is no variable '{Name}'.",
        Nearest.Match(name => $"Did you mean '{name}'?", "Check the name against the dataset's columns.")
    );

/// <summary>The fit has no coefficient of this name.</summary>
public sealed record UnknownCoefficient(string Name, Option<string> Nearest)
    : AnalysisError(
        $"The fit has no coefficient '{Name}'; base levels and omitted terms have none.",
        Nearest.Match(name => $"Did you mean '{name}'?", "Use a name from the fit's table.")
    );

/// <summary>A variable exists but cannot serve in the role that it was given.</summary>
public sealed record InvalidVariable(string Name, string Cause, string Remedy) : AnalysisError(Cause, Remedy);

/// <summary>An option has a value, or a combination with others, that the step cannot honour.</summary>
public sealed record InvalidOption(string Option, string Cause, string Remedy) : AnalysisError(Cause, Remedy);

/// <summary>An expression or variable list cannot be parsed. <c>Position</c> counts from zero.</summary>
public sealed record InvalidSyntax(string Text, int Position, string Problem)
    : AnalysisError(
        Invariant($"Cannot read \"{Spelling.Shorten(Text)}\": {Problem} at character {Position + 1}."),
        "Correct the text there."
    );

/// <summary>No row is left to work on.</summary>
public sealed record EmptySample(string Cause, string Remedy) : AnalysisError(Cause, Remedy);

/// <summary>The sample has rows, but too few or too little variation for what was asked.</summary>
public sealed record InsufficientData(string Cause, string Remedy) : AnalysisError(Cause, Remedy);

/// <summary>Something needs a panel or time variable, and the dataset declares none.</summary>
public sealed record PanelNotDeclared(string NeededBy, string Needs)
    : AnalysisError($"{NeededBy} needs {Needs}.", "Declare the panel first, with DeclarePanel (xtset).");

/// <summary>Two rows have the same panel and time. <c>Key</c> spells out the repeated values.</summary>
public sealed record RepeatedPanelKey(string Key)
    : AnalysisError(
        $"More than one row has {Key}: time values are repeated within a panel.",
        "Drop or collapse the repeats, or declare the panel without a time variable."
    );

/// <summary>A file is absent, damaged or not of the format that its name says.</summary>
public sealed record UnreadableFile(string Path, string Problem, string Remedy)
    : AnalysisError($"Cannot read '{Path}': {Problem}.", Remedy);

/// <summary>A test, prediction or statistic does not exist for this fit.</summary>
public sealed record NotApplicable(string Cause, string Remedy) : AnalysisError(Cause, Remedy);

/// <summary>An input is past one of the documented limits.</summary>
public sealed record LimitExceeded(string What, long Limit, string Remedy)
    : AnalysisError(Invariant($"{What} is past the limit of {Limit:N0}."), Remedy);

/// <summary>An iteration stopped short of its tolerance. <c>LastIterate</c> holds the parameters reached.</summary>
public sealed record NotConverged(
    string What,
    int Iterations,
    ValueList<(string Name, double Value)> LastIterate,
    string Remedy
) : AnalysisError(Invariant($"{What} did not converge in {Iterations} iterations."), Remedy);

/// <summary>The caller cancelled the work.</summary>
public sealed record Cancelled() : AnalysisError("The work was cancelled.", "Run it again for a result.");
