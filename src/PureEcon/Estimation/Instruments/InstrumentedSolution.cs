namespace PureEcon;

/// <summary>An estimator that sets some mix of the instruments' products with the residuals to zero.</summary>
/// <param name="Space">The instruments.</param>
/// <param name="Mixed">The regression on the mixed coordinates.</param>
/// <param name="Influence">Maps the orthonormal instruments' products with the errors to the error in the coefficients.</param>
internal sealed record InstrumentedSolution(InstrumentSpace Space, Regression Mixed, Matrix Influence)
{
    /// <summary>LIML's kappa less one, which would be lost in kappa itself.</summary>
    public double KappaExcess { get; private init; }

    /// <summary>The covariance of the moments that GMM was weighted by; null for other estimators.</summary>
    public Matrix? MomentCovariance { get; init; }

    /// <summary>The minimum of GMM's criterion.</summary>
    public double Criterion { get; init; }

    public int Steps { get; init; } = 1;

    /// <summary>Residuals use the regressors themselves, and not their projections.</summary>
    public double[] ResidualWeights => Mixed.ResidualWeights;

    public double ResidualSumOfSquares => InstrumentSpace.Squares(Space.Root, ResidualWeights);

    /// <summary>The part of that which the instruments explain.</summary>
    public double ExplainedSumOfSquares => InstrumentSpace.Squares(Space.Explained, ResidualWeights);

    public bool IsExact => !Space.IsMoreThanRounding(ResidualSumOfSquares, Space.Frame.OutcomeColumn);

    public LinearSolution Linear =>
        new(
            Space.Problem,
            new(
                Mixed.Triangle,
                Space.Frame.Width,
                Space.Frame.OutcomeColumn,
                ResidualSumOfSquares,
                Mixed.CoordinatesOf
            )
        );

    /// <summary>Two-stage least squares.</summary>
    public static Fin<InstrumentedSolution> TwoStage(InstrumentSpace space) =>
        Of(space, space.Explained, space.Explained);

    /// <summary>
    /// Limited-information maximum likelihood: least squares on the explained cross-products less kappa - 1 times
    /// the unexplained ones. The exogenous regressors have none of those, so their rows stay as they are.
    /// </summary>
    public static Fin<InstrumentedSolution> LimitedInformation(InstrumentSpace space) =>
        from twoStage in TwoStage(space)
        let excess = space.Surplus == 0 || twoStage.IsExact
            ? 0
            : space.LeastRatio([.. space.Endogenous, space.Frame.OutcomeColumn])
        from _ in Check.That(
            double.IsFinite(excess),
            () =>
                new InsufficientData(
                    $"The instruments fit '{space.Frame.Outcome}' exactly, so the likelihood has no maximum.",
                    "Use fewer instruments."
                )
        )
        let products = CrossProducts.Of(space.Relevant).Gram.Plus(CrossProducts.Of(space.Unexplained).Gram, -excess)
        let triangle = Triangle.OfGram(products, space.Endogenous, _ => 0)
        let root = triangle
            .Whitener()
            .Times(products.Select(triangle.Kept, [.. Enumerable.Range(0, products.Columns)]))
        from solution in Of(space, space.Included.Above(root), space.Explained)
        select solution with
        {
            KappaExcess = excess,
        };

    /// <summary>The estimator whose normal equations are those of <paramref name="rows"/>.</summary>
    /// <param name="space">The instruments.</param>
    /// <param name="rows">The mixed coordinates.</param>
    /// <param name="weighted">The coordinates on the instruments, times the weight matrix.</param>
    public static Fin<InstrumentedSolution> Of(InstrumentSpace space, Matrix rows, Matrix weighted) =>
        from mixed in space.Regress(rows)
        select new InstrumentedSolution(space, mixed, mixed.Spread(mixed.Inverse).Times(weighted.Transpose()));

    /// <summary>Without the small-sample factors the error variance is over N, and the sandwich is bare.</summary>
    public Fin<Sandwich> Sandwich(Counting counting, bool smallSample) =>
        from df in counting.ResidualDf(Mixed.Rank)
        let divisor = smallSample ? df : counting.Observations
        let modelBased = MomentCovariance is not null
            ? Influence.Around(MomentCovariance).Times((counting.Observations - counting.Absorbed) / divisor)
            : Mixed.Inverse.Times(ResidualSumOfSquares / divisor)
        let bare = Space.Problem.BareSandwich(modelBased, Influence.Times(Space.Whitener), ResidualWeights)
        select smallSample ? counting.Correct(bare, Mixed.Rank) : bare;
}
