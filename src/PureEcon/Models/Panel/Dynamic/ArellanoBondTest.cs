namespace PureEcon.Panel;

/// <summary>
/// Arellano and Bond's (1991) tests that the differenced errors are uncorrelated at each order. Independent errors in
/// levels give correlation at order one and at no other. Stata's <c>estat abond</c>.
/// </summary>
public sealed record ArellanoBondTest : IStep<DynamicPanelFit, SerialCorrelationTests>
{
    private const int MaxOrder = 100;

    /// <summary>The last order to test; null for the model's own <see cref="DynamicPanel.SerialCorrelationOrder"/>.</summary>
    public int? HighestOrder { get; init; }

    /// <inheritdoc/>
    public Fin<SerialCorrelationTests> Run(DynamicPanelFit input, Execution? execution = null) =>
        HighestOrder is { } order
            ? CheckOrder(order, least: 1).Map(_ => Of(input, order, execution ?? Execution.Default))
            : input.SerialCorrelation;

    internal static Fin<Unit> CheckOrder(int order, int least) =>
        Check.That(
            order >= least && order <= MaxOrder,
            () =>
                new InvalidOption(
                    nameof(HighestOrder),
                    Invariant($"Serial correlation cannot be tested up to order {order}."),
                    Invariant($"Give an order from {least} to {MaxOrder}.")
                )
        );

    internal static SerialCorrelationTests Of(DynamicPanelFit fit, int highestOrder, Execution execution)
    {
        var model = fit.Solved.System.Model;
        var homoskedastic = !model.TwoStep && model.EffectiveVce == Vce.Conventional;
        if (highestOrder == 0)
            return new([]);
        if (homoskedastic && model.IsSystem)
            return new([.. Enumerable.Repeat(Option<TestResult>.None, highestOrder)])
            {
                Notes =
                [
                    Unavailable(
                        "AR",
                        "A one-step system's conventional variance ignores the panel effect in the level equation. Use a robust variance, or two steps."
                    ),
                ],
            };
        var statistics = SerialCorrelationSums.Statistics(
            fit.Solved,
            fit.Coefficients.Covariance,
            highestOrder,
            homoskedastic ? fit.ErrorVariance : null,
            execution
        );
        return new([
            .. statistics.Select(
                (statistic, i) =>
                    statistic.Map(z => TestResult.Normal($"Arellano-Bond test for {NameOf(i + 1)}", z)).ToOption()
            ),
        ])
        {
            Notes =
            [
                .. statistics
                    .Index()
                    .Where(each => each.Item.IsFail)
                    .Select(each => Unavailable(NameOf(each.Index + 1), ((Error)each.Item).Message)),
                .. fit.ClusterCaution,
            ],
        };
    }

    internal static string NameOf(int order) => Invariant($"AR({order})");

    private static Note Unavailable(string test, string reason) =>
        new(NoteKind.Unavailable, test, $"There is no {test} test. {reason}");
}

/// <summary>The result of <see cref="ArellanoBondTest"/>.</summary>
/// <param name="Tests">The test of each order, from one. A note explains any that is absent.</param>
public sealed record SerialCorrelationTests(ValueList<Option<TestResult>> Tests) : Reportable
{
    /// <summary>The test of one order, or why there is none.</summary>
    public Fin<TestResult> OfOrder(int order) =>
        Tests
            .ElementAtOrDefault(order - 1)
            .Match(
                Fin<TestResult>.Succ,
                () =>
                    new NotApplicable(
                        $"There is no {ArellanoBondTest.NameOf(order)} test.",
                        order > Tests.Count ? "Ask for a higher order." : "The result's notes give the reason."
                    )
            );

    private protected override Report Describe()
    {
        static ValueList<Cell> Line(Option<TestResult> test, int index) =>
            [
                ArellanoBondTest.NameOf(index + 1),
                Cell.Fixed(test.Match(present => present.Statistic, Missing.Value), 4),
                Cell.Fixed(test.Match(present => present.PValue, Missing.Value), 4),
            ];
        return new("Arellano-Bond tests that the differenced errors are uncorrelated")
        {
            Tables = [new(["Order", "z", "p-value"], [.. Tests.Select(Line)])],
        };
    }
}
