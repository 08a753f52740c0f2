namespace PureEcon.Durations;

/// <summary>
/// How to read the rows of a dataset as records of spells. A record is at risk after its start and up to its end. Where
/// a subject has several records, its origin, entry and exit are the earliest that any of them gives.
/// </summary>
/// <param name="Time">The variable that holds the time at which each record ends.</param>
public sealed record Spells(string Time)
{
    internal const string StartName = "_t0";
    internal const string EndName = "_t";
    internal const string FailedName = "_d";
    internal const string IncludedName = "_st";
    internal const string OriginName = "_origin";

    /// <summary>Holds where a record ends in a failure. A missing value is censored. If null, every record fails.</summary>
    public Expr? Failure { get; init; }

    /// <summary>The variable that gathers records into subjects; null if each row is one.</summary>
    public string? Subject { get; init; }

    /// <summary>The time at which each record begins; by default where the subject's previous one ended.</summary>
    public Expr? Start { get; init; }

    /// <summary>The time at which a subject becomes at risk, from which durations are measured; by default zero.</summary>
    public Expr? Origin { get; init; }

    /// <summary>The time at which a subject comes under observation, if that is after its origin.</summary>
    public Expr? Entry { get; init; }

    /// <summary>
    /// The time at which a subject leaves observation; by default its first failure. Where it is missing the subject stays,
    /// so <c>Missing.Value</c> allows repeated failures.
    /// </summary>
    public Expr? Exit { get; init; }

    /// <summary>The units of time in one unit of duration, such as 365.25 for years of daily dates.</summary>
    public double Scale { get; init; } = 1;

    internal static VariableNode EndVariable { get; } = new(EndName, default);

    /// <summary>The same spells as read from <c>_t0</c>, <c>_t</c> and <c>_d</c>, once they are declared or split.</summary>
    public Spells AsDeclared() =>
        new(EndName)
        {
            Start = Expr.Variable(StartName),
            Failure = Expr.Variable(FailedName),
            Subject = Subject,
            Exit = Subject is null ? null : (Expr)Missing.Value,
        };

    /// <summary>In declared data, holds where an event ends a record before the subject's exit has cut the record short.</summary>
    public Expr Observed(Expr condition) =>
        Exit is null
            ? Holds(condition)
            : Holds(condition) & (Expr.Variable(Time) - DeclaredOrigin) / Scale <= EndVariable;

    /// <summary>Zero, or the column of origins in declared data.</summary>
    internal Expr DeclaredOrigin => Origin is null ? 0 : Expr.Variable(OriginName);

    /// <summary>A record's start, end and failure. They read the data's own variables if they can, so that new data need no declaring.</summary>
    internal (Expr Start, Expr End, Expr Failed) Formulas =>
        this is { Subject: null, Origin: null, Entry: null, Exit: null, Scale: 1 }
            ? (Start ?? 0, Expr.Variable(Time), Failure is null ? 1 : Holds(Failure))
            : (Expr.Variable(StartName), EndVariable, Expr.Variable(FailedName));

    /// <summary>One where an event occurs. A missing value is no event, although it is true in other conditions.</summary>
    internal static Expr Holds(Expr condition) =>
        condition.Variables is [var only]
        && !Expr.Nodes([condition]).Any(node => node is CallNode call && call.Operation == Operations.IsMissing)
            ? condition & !Expr.IsMissing(Expr.Variable(only))
            : condition & !Expr.IsMissing(condition);
}

/// <summary>The size of a sample of spells. Frequency weights count as copies.</summary>
/// <param name="Subjects">The number of subjects.</param>
/// <param name="Failures">The number of failures.</param>
/// <param name="TimeAtRisk">The total length of the records.</param>
public sealed record SpellCounts(double Subjects, double Failures, double TimeAtRisk)
{
    internal Figure[] Figures =>
        [
            new("Subjects", Cell.Count(Subjects)),
            new("Failures", Cell.Count(Failures)),
            new("Time at risk", Cell.Count(TimeAtRisk)),
        ];
}
