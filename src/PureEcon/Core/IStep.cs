namespace PureEcon;

/// <summary>One stage of an analysis: a pure function from an input to a result or a typed error.</summary>
/// <typeparam name="TIn">A <c>Dataset</c> for transforms and models, a fit for postestimation.</typeparam>
/// <typeparam name="TOut">The result.</typeparam>
public interface IStep<in TIn, TOut>
{
    /// <summary>Runs the step. <paramref name="execution"/> never changes the result.</summary>
    Fin<TOut> Run(TIn input, Execution? execution = null);
}
