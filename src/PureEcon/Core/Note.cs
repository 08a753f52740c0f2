namespace PureEcon;

/// <summary>Something that was dropped, omitted or doubtful on the way to a result.</summary>
/// <param name="Kind">What happened, for programs.</param>
/// <param name="Subject">The variable, term or statistic concerned; empty when there is none.</param>
/// <param name="Message">What happened, for people.</param>
public sealed record Note(NoteKind Kind, string Subject, string Message)
{
    /// <inheritdoc/>
    public override string ToString() => Message;
}

/// <summary>The kinds of <see cref="Note"/>.</summary>
public enum NoteKind
{
    /// <summary>Rows or panels were left out of the sample.</summary>
    RowsDropped,

    /// <summary>A term was left out because others, or the absorbed effects, span it.</summary>
    TermOmitted,

    /// <summary>A comparison was true only because a missing value counts as larger than any number.</summary>
    MissingCompared,

    /// <summary>Some results are missing because they are undefined for their rows.</summary>
    MissingProduced,

    /// <summary>A column was given another type than it seemed to have, so that nothing was lost.</summary>
    ColumnConverted,

    /// <summary>A parameter was estimated on the edge of its range.</summary>
    Boundary,

    /// <summary>A covariance matrix was not positive semidefinite.</summary>
    IndefiniteVariance,

    /// <summary>Bootstrap or jackknife replicates gave no estimate.</summary>
    ReplicatesFailed,

    /// <summary>A restriction was implied by the others.</summary>
    RestrictionDropped,

    /// <summary>A statistic cannot be computed from these data.</summary>
    Unavailable,

    /// <summary>A figure rests on an approximation or a convention that may matter here.</summary>
    Caution,

    /// <summary>Markov chains have not mixed, or have diverged, so their draws may not be the posterior's.</summary>
    NotMixed,
}
