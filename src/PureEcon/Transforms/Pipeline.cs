using Microsoft.Data.Analysis;

namespace PureEcon;

/// <summary>Two steps in a row, as one step. It is a value, equal to any other made of equal steps.</summary>
public sealed record Chain<TIn, TMiddle, TOut>(IStep<TIn, TMiddle> First, IStep<TMiddle, TOut> Second)
    : IStep<TIn, TOut>,
        IChain
{
    (object First, object Second) IChain.Parts => (First, Second);

    /// <inheritdoc/>
    public Fin<TOut> Run(TIn input, Execution? execution = null) =>
        First.Run(input, execution).Postestimate(Second, execution);
}

/// <summary>A <see cref="Chain{TIn, TMiddle, TOut}"/> of any types, for code that takes pipelines apart.</summary>
internal interface IChain
{
    (object First, object Second) Parts { get; }
}

/// <summary>Transforms applied in order, as one step.</summary>
public sealed record Transforms(ValueList<IStep<Dataset, Dataset>> Steps) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        Steps.Aggregate(Fin<Dataset>.Succ(input), (data, step) => data.Fit(step, execution));
}

/// <summary>
/// Data, Transform, Fit, Postestimate. On data these run their step; the first failure is the result. On a step
/// they build a longer step, which runs when it is given data.
/// </summary>
public static class Pipeline
{
    /// <summary>Starts a pipeline without data.</summary>
    public static IStep<Dataset, Dataset> Transform(
        IStep<Dataset, Dataset> first,
        params ReadOnlySpan<IStep<Dataset, Dataset>> more
    ) => PipelineExtensions.Transform(first, more);
}

/// <inheritdoc cref="Pipeline"/>
public static class PipelineExtensions
{
    /// <summary>Applies transforms in order.</summary>
    public static Fin<Dataset> Transform(this Dataset data, params ReadOnlySpan<IStep<Dataset, Dataset>> steps) =>
        new Transforms([.. steps]).Run(data);

    /// <summary>Applies transforms in order.</summary>
    public static Fin<Dataset> Transform(
        this Fin<Dataset> data,
        params ReadOnlySpan<IStep<Dataset, Dataset>> steps
    ) => data.Fit(new Transforms([.. steps]));

    /// <summary>Applies transforms in order to a copy of the frame.</summary>
    public static Fin<Dataset> Transform(this DataFrame data, params ReadOnlySpan<IStep<Dataset, Dataset>> steps) =>
        Dataset.From(data).Transform(steps);

    /// <summary>Adds transforms to a pipeline without data.</summary>
    public static IStep<Dataset, Dataset> Transform(
        this IStep<Dataset, Dataset> pipeline,
        params ReadOnlySpan<IStep<Dataset, Dataset>> steps
    ) => new Transforms(pipeline is Transforms earlier ? [.. earlier.Steps, .. steps] : [pipeline, .. steps]);

    /// <summary>Runs a model, a description or a whole pipeline.</summary>
    public static Fin<TResult> Fit<TResult>(
        this Dataset data,
        IStep<Dataset, TResult> model,
        Execution? execution = null
    ) => Fin<Dataset>.Succ(data).Fit(model, execution);

    /// <summary>Runs a model, a description or a whole pipeline.</summary>
    public static Fin<TResult> Fit<TResult>(
        this Fin<Dataset> data,
        IStep<Dataset, TResult> model,
        Execution? execution = null
    ) => data.Postestimate(model, execution);

    /// <summary>Runs a model, a description or a whole pipeline on a copy of the frame.</summary>
    public static Fin<TResult> Fit<TResult>(
        this DataFrame data,
        IStep<Dataset, TResult> model,
        Execution? execution = null
    ) => Dataset.From(data).Fit(model, execution);

    /// <summary>Adds a model to a pipeline without data.</summary>
    public static IStep<Dataset, TResult> Fit<TResult>(
        this IStep<Dataset, Dataset> pipeline,
        IStep<Dataset, TResult> model
    ) => pipeline.Postestimate(model);

    /// <summary>Runs a test, prediction or other step on a fit. A step that does not suit the fit does not compile.</summary>
    public static Fin<TResult> Postestimate<TFit, TResult>(
        this Fin<TFit> fit,
        IStep<TFit, TResult> step,
        Execution? execution = null
    ) => fit.Bind(value => execution?.IsCancelled == true ? new Cancelled() : step.Run(value, execution));

    /// <summary>Runs a test, prediction or other step on a fit.</summary>
    public static Fin<TResult> Postestimate<TFit, TNeeded, TResult>(
        this TFit fit,
        IStep<TNeeded, TResult> step,
        Execution? execution = null
    )
        where TFit : Reportable, TNeeded => Fin<TNeeded>.Succ(fit).Postestimate(step, execution);

    /// <summary>Adds a postestimation step to a model or pipeline without data.</summary>
    public static IStep<Dataset, TResult> Postestimate<TFit, TResult>(
        this IStep<Dataset, TFit> pipeline,
        IStep<TFit, TResult> step
    ) => new Chain<Dataset, TFit, TResult>(pipeline, step);
}
