namespace PureEcon.Linear;

/// <summary>For each regressor, 1 / (1 - R-squared) from its regression on the others: Stata's <c>estat vif</c>.</summary>
public sealed record VarianceInflation : IStep<LinearRegressionFit, InflationFactors>
{
    /// <summary>Takes sums of squares about zero, and treats any constant as one more regressor.</summary>
    public bool Uncentred { get; init; }

    /// <inheritdoc/>
    public Fin<InflationFactors> Run(LinearRegressionFit input, Execution? execution = null) =>
        from auxiliary in AuxiliaryRegression.Of(input, "Variance inflation", execution)
        from _ in CheckModel(input)
        from products in auxiliary.Products(auxiliary.Regressors, 0, input.Sample.Weights, centered: !Uncentred)
        select Factors(input, products);

    private Fin<Unit> CheckModel(LinearRegressionFit fit) =>
        fit.ModelDegreesOfFreedom == 0 ? new NotApplicable("The model has no regressors.", "Add some.")
        : fit.Squares.HasConstant || Uncentred ? Check.Passed
        : new InvalidOption(
            nameof(Uncentred),
            "A model without a constant has no centered inflation factors.",
            "Ask for uncentered ones."
        );

    private InflationFactors Factors(LinearRegressionFit fit, CrossProducts products)
    {
        int[] columns =
        [
            .. Enumerable.Range(0, fit.ModelDegreesOfFreedom + 1).Skip(fit.Squares.HasConstant ? 0 : 1),
        ];
        var regression = products.Regress(products.Gram.Rows - 1, columns);
        var squares = Uncentred ? products.Gram : products.Centered();
        var inverse = regression
            .Kept.Zip(regression.Inverse.Diagonal(), (column, entry) => (column, entry))
            .ToDictionary();
        // A column that the others span to within rounding is inflated without limit.
        double Factor(int column) =>
            squares[column, column] * inverse.GetValueOrDefault(column, double.PositiveInfinity);
        return new([
            .. columns
                .Where(column => column > 0 || Uncentred)
                .Select(column =>
                    (column == 0 ? Label.Constant : fit.Coefficients.Names[column - 1], Factor(column))
                ),
        ]);
    }
}

/// <summary>The result of <see cref="VarianceInflation"/>.</summary>
public sealed record InflationFactors(ValueList<(string Term, double Factor)> Terms) : Reportable
{
    /// <summary>The mean of the factors.</summary>
    public double Mean => Terms.Average(each => each.Factor);

    private protected override Report Describe() =>
        new("Variance inflation factors")
        {
            Tables =
            [
                new(
                    ["Term", "VIF", "1/VIF"],
                    [
                        .. Terms.Select(each =>
                            ValueList.Create(each.Term, Cell.Fixed(each.Factor, 2), 1 / each.Factor)
                        ),
                    ]
                ),
            ],
            Footer = [new("Mean VIF", Cell.Fixed(Mean, 2))],
        };
}
