namespace PureEcon;

/// <summary>The Wald test that all coefficients of some terms are zero, such as <c>i.year</c>: Stata's <c>testparm</c>.</summary>
public sealed record JointTest(Terms Terms) : IStep<ModelFit, TestResult>
{
    /// <summary>Tests that the coefficients equal one another, and not zero.</summary>
    public bool Equal { get; init; }

    /// <inheritdoc/>
    public Fin<TestResult> Run(ModelFit input, Execution? execution = null) =>
        from testable in WaldTest.CheckTestable(input)
        from terms in Design.Expand(Terms, input.Sample.Data)
        let coefficients = input
            .Columns.Where(each => terms.Any(each.Column.BelongsTo))
            .Select(each => Expr.Parameter(input.Coefficients.Names[each.Index]))
            .ToArray()
        from _ in Check.That(
            coefficients.Length > (Equal ? 1 : 0),
            () =>
                new NotApplicable(
                    $"The fit has {Spelling.Count(coefficients.Length, "coefficient")} for '{Terms}'.",
                    "Write the terms as the model has them, with i. before a factor."
                )
        )
        from test in new WaldTest(
            Equal
                ? [new Restriction([.. coefficients])]
                : [.. coefficients.Select(coefficient => (Restriction)coefficient)]
        ).Run(input)
        select test;
}
