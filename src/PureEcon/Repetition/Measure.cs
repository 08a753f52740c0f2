namespace PureEcon;

/// <summary>
/// Takes named numbers from any result, such as an R-squared or a p-value, so that they can be resampled or
/// simulated. They have no standard errors of their own.
/// </summary>
public sealed record Measure<TResult>(ValueList<(string Name, Func<TResult, double> Value)> Statistics)
    : IStep<TResult, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(TResult input, Execution? execution = null) =>
        Estimates.Of(Statistics.Select(each => (each.Name, each.Value(input))));
}

/// <summary>Adds to a pipeline the steps whose type C# cannot infer from a constructor.</summary>
public static class RepetitionExtensions
{
    /// <inheritdoc cref="Measure{TResult}"/>
    public static IStep<Dataset, Estimates> Measure<TResult>(
        this IStep<Dataset, TResult> pipeline,
        params ValueList<(string Name, Func<TResult, double> Value)> statistics
    ) => pipeline.Postestimate(new Measure<TResult>(statistics));

    /// <inheritdoc cref="ByGroup{TResult}"/>
    public static ByGroup<TResult> ByGroup<TResult>(this IStep<Dataset, TResult> pipeline, Terms groups)
        where TResult : Reportable => new(pipeline, groups);
}
