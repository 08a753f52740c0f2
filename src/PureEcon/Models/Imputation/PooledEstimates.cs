namespace PureEcon.Imputation;

/// <summary>What missing values cost one estimate.</summary>
/// <param name="Term">The estimate.</param>
/// <param name="Within">Its mean variance within imputations.</param>
/// <param name="Between">Its variance between them.</param>
/// <param name="RelativeIncrease">The variance that missing values add, over <paramref name="Within"/>.</param>
/// <param name="MissingInformation">The fraction of the information on it that is missing.</param>
public sealed record ImputationVariance(
    string Term,
    double Within,
    double Between,
    double RelativeIncrease,
    double MissingInformation
);

/// <summary>The result of <see cref="Pool"/>. Its tests and combinations have degrees of freedom that allow for the imputations.</summary>
public sealed record PooledEstimates : Reportable, IHasEstimates
{
    internal PooledEstimates(Estimates estimates, Option<double> observations) =>
        (Estimates, Observations) = (estimates, observations);

    /// <summary>The estimates, each with its own degrees of freedom.</summary>
    public Estimates Estimates { get; }

    /// <summary>The number of observations in an imputation, where the analysis says.</summary>
    public Option<double> Observations { get; }

    /// <summary>For a model, the test that all slopes are zero.</summary>
    public Option<TestResult> ModelTest { get; internal init; }

    /// <summary>For a model, the functions of its coefficients that it reports with standard errors.</summary>
    public Option<Estimates> Derived { get; internal init; }

    /// <summary>The number of imputations that were pooled.</summary>
    public int Imputations => Pooling.Imputations;

    /// <summary>The degrees of freedom had nothing been missing; absent for an analysis with z tests.</summary>
    public Option<double> CompleteDegreesOfFreedom =>
        double.IsFinite(Pooling.CompleteDf) ? Pooling.CompleteDf : Option<double>.None;

    /// <summary>The relative increase in variance, averaged over all directions of the estimates.</summary>
    public double AverageRelativeIncrease => Pooling.AverageIncrease();

    /// <summary>The parts of each estimate's variance.</summary>
    public ValueList<ImputationVariance> Variances =>
        [
            .. Estimates.Names.Select(
                (name, j) =>
                    new ImputationVariance(
                        name,
                        Pooling.Within[j, j],
                        Pooling.Between[j, j],
                        Pooling.RelativeIncrease(j),
                        Pooling.MissingInformation(j)
                    )
            ),
        ];

    private PooledVariance Pooling => Estimates.Pooling!;

    private protected override Report Describe() =>
        new($"{Estimates.Title}, pooled over imputations")
        {
            Header =
            [
                new("Imputations", Cell.Count(Imputations)),
                .. Observations.Map(count => new Figure("Observations", Cell.Count(count))),
                .. CompleteDegreesOfFreedom.Map(df => new Figure("Complete-data df", Cell.Count(df))),
                new("Average increase in variance", Cell.Fixed(AverageRelativeIncrease, 4)),
                .. ModelTest.AsEnumerable().SelectMany(test => test.Figures()),
                .. Estimates.Legend,
            ],
            Tables =
            [
                Estimates.ToTable("Term", Derived.IfNoneUnsafe(default(Estimates))),
                new(
                    ["Term", "Within", "Between", "Relative increase", "Missing information"],
                    [
                        .. Variances.Select(each =>
                            ValueList.Create<Cell>(
                                each.Term,
                                each.Within,
                                each.Between,
                                Cell.Fixed(each.RelativeIncrease, 4),
                                Cell.Fixed(each.MissingInformation, 4)
                            )
                        ),
                    ]
                ),
            ],
        };
}
