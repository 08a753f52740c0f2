namespace PureEcon;

/// <summary>A frame's columns with the effects of some factors removed, without ever forming an indicator.</summary>
internal sealed class Absorption
{
    private readonly Frame frame;
    private readonly FactorProjection projection;
    private readonly Lazy<FactorRank> rank;

    private Absorption(Frame frame, FactorProjection projection)
    {
        (this.frame, this.projection, rank) = (frame, projection, new(() => FactorRank.Of(projection.System)));
        Means = [0, .. projection.Totals.Skip(1).Select(total => total / projection.Totals[0])];
    }

    /// <summary>Each column's weighted mean, from the frame's origins.</summary>
    public double[] Means { get; }

    /// <summary>Each factor's level in each row.</summary>
    public Grouping[] Groupings => projection.Factors;

    /// <summary>The number of independent effects, the constant among them.</summary>
    public int Rank => rank.Value.Value;

    /// <summary>The weighted residuals of each column on the effects. The constant's column is left as it was.</summary>
    public RowStream Residuals => projection.Residuals(frame.Rows).Weigh(frame.Sample.Weights);

    public IEnumerable<Note> Notes =>
        rank.Value.IsExact
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    "Absorb",
                    "With three or more large factors, redundant effects are counted pair by pair, so the residual degrees of freedom may be slightly too few."
                ),
            ];

    /// <summary>The variables of a list of factors to absorb, which may be written with or without <c>i.</c></summary>
    public static Fin<string[]> Names(Terms factors, Dataset data) =>
        from terms in new TermExpansion(data.Names).Expand(factors)
        from names in terms.Each<Term, string>(term =>
            term.Parts is [{ Role: not TermRole.Continuous, Levels.Count: 0, Variable.Shift.IsNone: true } part]
                ? part.Variable.Name
                : new InvalidVariable(
                    $"{term}",
                    $"'{term}' is not a single factor, so it cannot be absorbed.",
                    "Number an interaction's cells with GroupId, and absorb that."
                )
        )
        select names.Distinct().ToArray();

    public static Grouping[] Factors(Sample sample, string[] names)
    {
        var factors = new Grouping[names.Length];
        sample.Execution.ForEach(
            names.Length,
            f => factors[f] = Ordering.Group(sample.Rows, sample.Data[names[f]])
        );
        return factors;
    }

    public static Fin<Absorption> Of(Frame frame, Grouping[] factors) =>
        FactorProjection
            .Of(frame.Rows, factors, frame.Sample.Weights)
            .Map(projection => new Absorption(frame, projection));

    /// <summary>The least-squares problem of the residuals, given the columns' centred sums of squares before absorption.</summary>
    public LeastSquares Problem(double[] originalSquares) =>
        LeastSquares.Of(frame, Residuals) with
        {
            Origins = [.. frame.Origins.Zip(Means, (origin, mean) => origin + mean)],
            OriginalSquares = originalSquares,
            RemovedBecause = "the absorbed effects span it",
        };

    /// <summary>One factor's estimated effects on the outcome, which average zero over the rows.</summary>
    public double[] EffectsOf(int factor, Regression regression)
    {
        var values = projection.Effects[factor].Times(regression.ResidualWeights);
        var mean = Moments.Mean(values, projection.Factors[factor].Totals(frame.Sample.Weights));
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>The sum of the effects of the named factors, which are the last ones, as a formula.</summary>
    public Expr Formula(IReadOnlyList<string> names, Regression regression) =>
        Expr.Sum(
            names
                .Select((name, i) => (name, factor: projection.Factors.Length - names.Count + i))
                .Select(each => new LookupNode(
                    "effect",
                    new(each.name, default),
                    Ordering.Levels(
                        frame.Sample.Rows,
                        frame.Sample.Data[each.name],
                        projection.Factors[each.factor]
                    ),
                    EffectsOf(each.factor, regression)
                ))
        );
}
