namespace PureEcon;

/// <summary>One stage of an analysis: a pure function from an input to a result or a typed error.</summary>
/// <typeparam name="TIn">A <c>Dataset</c> for transforms and models, a fit for postestimation.</typeparam>
/// <typeparam name="TOut">The result.</typeparam>
public interface IStep<in TIn, TOut> : IAnalysis<TIn, TOut>
{
    /// <summary>Runs the step. <paramref name="execution"/> never changes the result.</summary>
    Fin<TOut> Run(TIn input, Execution? execution = null);

    Fin<TResult> IAnalysis<TIn, TOut>.RunAndSelect<TResult>(
        TIn input,
        Func<TOut, TResult> select,
        Execution? execution
    ) => Run(input, execution).Map(select);
}

/// <summary>
/// A step seen through a base type of its result, which <c>Fin</c> does not allow: any model or pipeline that gives
/// estimates is an <c>IAnalysis&lt;Dataset, IHasEstimates&gt;</c>. Implement <see cref="IStep{TIn, TOut}"/>, not this.
/// </summary>
public interface IAnalysis<in TIn, out TOut>
{
    /// <summary>Runs the step, and takes something from its result.</summary>
    Fin<TResult> RunAndSelect<TResult>(TIn input, Func<TOut, TResult> select, Execution? execution = null);
}
