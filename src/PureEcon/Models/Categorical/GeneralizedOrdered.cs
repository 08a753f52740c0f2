namespace PureEcon.Categorical;

/// <summary>An ordered model whose slopes differ from one threshold to the next: Williams's <c>gologit2</c>.</summary>
public sealed record GeneralizedOrdered(string Outcome, Terms Regressors)
    : OrderedModel<GeneralizedOrderedFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="CumulativeFamily.Link"/>
    public Link Link { get; init; } = Link.Logit;

    /// <inheritdoc cref="GeneralizedOrderedFamily.Parallel"/>
    public Terms Parallel { get; init; } = Terms.None;

    private protected override Family Distribution =>
        new GeneralizedOrderedFamily(Link) { Categories = Categories, Parallel = Parallel };

    private protected override GeneralizedOrderedFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>A fitted <see cref="GeneralizedOrdered"/> model. Its <c>SimplerTest</c> is that of parallel slopes.</summary>
public sealed record GeneralizedOrderedFit : CategoricalFit
{
    internal GeneralizedOrderedFit(FamilySolved solved)
        : base(solved)
    {
        var at = IndexesAt(Index);
        var isNegative = Expr.Join(
            [.. Categories.Select(each => Family.Probability(each, at) < 0)],
            Operations.Or,
            0
        );
        RowsWithNegativeProbability = new Binder(Sample.Data)
            .Bind([isNegative], Arithmetic.Model, withParameters: true)
            .Map(bound =>
                (int)
                    Sums.Of(
                        bound.Evaluate(Sample.Rows, solved.Full.System.Sample.Execution, Coefficients.ValueOf())[0]
                    )
            )
            .IfFail(0);
        if (RowsWithNegativeProbability > 0)
            Notes =
            [
                .. Notes,
                new(
                    NoteKind.Caution,
                    Outcome,
                    $"In {Spelling.Count(RowsWithNegativeProbability, "row")} of the sample, the thresholds cross and a category of '{Outcome}' has a negative probability. Make more regressors parallel, or merge categories."
                ),
            ];
    }

    /// <summary>The number of rows of the sample in which thresholds cross, so that some category's fitted probability is below zero.</summary>
    public int RowsWithNegativeProbability { get; }

    private protected override IEnumerable<Figure> FooterFigures =>
        SimplerTest.AsEnumerable().SelectMany(test => test.Figures("Parallel slopes"));
}
