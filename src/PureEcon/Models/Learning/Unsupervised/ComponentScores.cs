namespace PureEcon.Learning;

/// <summary>
/// Fits principal components and adds their scores to the data, as <c>pc1</c>, <c>pc2</c> and so on. In a pipeline that is
/// being validated, they are fitted to the training rows alone.
/// </summary>
/// <param name="Analysis">The variables, the rows to fit and the number of components.</param>
/// <param name="Prefix">What the new names start with.</param>
public sealed record ComponentScores(PrincipalComponents Analysis, string Prefix = "pc") : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        Analysis.Run(input, execution).Bind(fit => Add(fit, input, execution));

    internal Fin<Dataset> Add(ModelFit fit, Dataset input, Execution? execution) =>
        fit
            .Predictions.Index()
            .Aggregate(
                Fin<Dataset>.Succ(input),
                (some, each) =>
                    some.Bind(data =>
                        new Predict(Invariant($"{Prefix}{each.Index + 1}"), each.Item) { Data = data }.Run(
                            fit,
                            execution
                        )
                    )
            );
}
