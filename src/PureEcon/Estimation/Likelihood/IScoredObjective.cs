namespace PureEcon;

/// <summary>An objective that is a weighted sum over the independent units of a sample: its rows, or its groups.</summary>
internal interface IScoredObjective : IObjective
{
    Sample Sample { get; }

    /// <summary>Each unit's weighted score, and which of the stream's columns belong to the parameters.</summary>
    (RowStream Rows, int[] Columns) Scores(double[] point);
}

/// <summary>What follows from the units' scores.</summary>
internal static class ScoredObjectives
{
    public static Matrix OuterProductOfScores(this IScoredObjective objective, double[] point)
    {
        var (rows, columns) = objective.Scores(point);
        return rows.Weigh(UnitWeights(objective.Sample)?.Select(weight => 1 / weight).ToArray())
            .Gram()
            .Select(columns);
    }

    /// <summary>The variance layer's parts, given the inverse of minus the Hessian.</summary>
    public static Sandwich Sandwich(this IScoredObjective objective, double[] point, Matrix inverse)
    {
        var (rows, columns) = objective.Scores(point);
        var bread = IndexedFormulas.Spread(inverse, columns, rows.Width);
        // With B the inverse and M the outer product, B (B M B)⁻ B inverts M within any constraints.
        Matrix InverseOuterProduct()
        {
            var triangle = Triangle.OfGram(
                inverse.Around(objective.OuterProductOfScores(point)),
                Estimates.RankShare
            );
            return inverse.Select([.. Enumerable.Range(0, inverse.Rows)], triangle.Kept).Around(triangle.Inverse());
        }
        return new(inverse, bread, rows)
        {
            UnitFrequencies = objective.Sample.Frequencies is null ? null : UnitWeights(objective.Sample),
            InverseOuterProduct = InverseOuterProduct,
        };
    }

    /// <summary>The objective and its derivatives in the reported coefficients, which <paramref name="inverseBasis"/> maps to working ones.</summary>
    public static Fin<ObjectiveValue> At(
        this IObjective objective,
        Matrix inverseBasis,
        ValueList<double> coefficients
    )
    {
        if (coefficients.Count != inverseBasis.Columns)
            return new InvalidOption(
                nameof(coefficients),
                Invariant($"The fit has {inverseBasis.Columns} coefficients, and {coefficients.Count} were given."),
                "Give one value for each."
            );
        var (at, chain) = (
            objective.Evaluate(inverseBasis.Times(coefficients.AsSpan()), Order.Hessian),
            inverseBasis.Transpose()
        );
        return new ObjectiveValue(at.Value, new(chain.Times(at.Gradient)), chain.Around(at.Hessian!));
    }

    private static double[]? UnitWeights(Sample sample) => sample.IsPanel ? sample.PanelWeights : sample.Weights;
}
