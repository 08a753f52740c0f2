namespace PureEcon;

/// <summary>
/// The rows of a sample in which an equation applies. Only there must its variables be present, and only there are
/// its factors' levels and its collinearity judged. Elsewhere its index means nothing, so a model's formulas must read
/// it under <c>If(Rows, ...)</c>.
/// </summary>
/// <param name="Rows">Not zero in those rows. Its own variables are required only if the model reads them elsewhere.</param>
/// <param name="Description">Completes the sentence "a row is".</param>
internal sealed record EquationScope(Expr Rows, string Description)
{
    /// <summary>Further formulas of the data that only these rows need.</summary>
    public ValueList<Expr> Reads { get; init; } = [];

    /// <summary>The part of a sample that is in scope, for an equation of a given name.</summary>
    public Fin<Sample> Within(Sample sample, Binder binder, string equation) =>
        from bound in binder.Bind([Rows], Arithmetic.Data)
        let holds = bound.Evaluate(sample.Rows, sample.Execution)[0]
        let positions = Enumerable.Range(0, sample.Count).Where(position => holds[position] != 0).ToArray()
        from _ in Check.That(
            positions.Length > 0,
            () =>
                new EmptySample(
                    $"No complete row is {Description}, so the equation '{equation}' has no observations.",
                    $"Check {Spelling.Quoted(Rows.Variables)}, and the missing values in that equation."
                )
        )
        select sample.OfRows(positions);
}
