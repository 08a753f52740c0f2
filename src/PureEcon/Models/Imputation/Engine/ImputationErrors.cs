namespace PureEcon.Imputation;

internal static class ImputationErrors
{
    /// <summary>Says where a fit failed. A mistake in a name or an option is the same everywhere, and keeps its type.</summary>
    public static Error Within(this Error error, string place) =>
        error switch
        {
            InvalidVariable invalid => new InvalidVariable(
                invalid.Name,
                $"{place} {invalid.Cause}",
                invalid.Remedy
            ),
            AnalysisError failure and (InsufficientData or EmptySample or NotConverged or NotApplicable) =>
                new InsufficientData($"{place} {failure.Cause}", failure.Remedy),
            _ => error,
        };
}
