namespace PureEcon.Panel;

/// <summary>Regressors that respond to the errors, and so are instrumented by their own earlier values.</summary>
public sealed record InstrumentedTerms
{
    private InstrumentedTerms(Terms variables, int lags, int? instrumentLags, int firstValidLag) =>
        (Variables, Lags, InstrumentLags, FirstValidLag) = (variables, lags, instrumentLags, firstValidLag);

    internal Terms Variables { get; }

    internal int Lags { get; }

    private int? InstrumentLags { get; }

    private int FirstValidLag { get; }

    /// <summary>Variables that may respond to past errors, but not to the present one.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="lags">How many of their lags are regressors too. The instruments count back from the last of these.</param>
    /// <param name="instrumentLags">The most lags to use as instruments; null for all.</param>
    public static InstrumentedTerms Predetermined(Terms variables, int lags = 0, int? instrumentLags = null) =>
        new(variables, lags, instrumentLags, firstValidLag: 1);

    /// <summary>Variables that may respond to past and present errors.</summary>
    /// <inheritdoc cref="Predetermined" path="/param"/>
    public static InstrumentedTerms Endogenous(Terms variables, int lags = 0, int? instrumentLags = null) =>
        new(variables, lags, instrumentLags, firstValidLag: 2);

    internal InstrumentSet ForDifferences() =>
        InstrumentSet.GmmForDifferences(
            Oldest,
            FirstValidLag,
            InstrumentLags is { } count ? FirstValidLag - 1 + Math.Min(count, PanelCalendar.MaxPeriods) : null
        );

    internal InstrumentSet ForLevels() => InstrumentSet.GmmForLevels(Oldest, FirstValidLag - 1);

    private Terms Oldest => Lags == 0 ? Variables : Variables.Lag(Lags);
}

public sealed partial record DynamicPanel
{
    /// <summary>Arellano and Bond's (1991) difference GMM. Stata's <c>xtabond</c>.</summary>
    /// <param name="outcome">The dependent variable.</param>
    /// <param name="exogenous">Strictly exogenous regressors, whose differences instrument themselves.</param>
    /// <param name="lags">How many lags of the outcome are regressors.</param>
    /// <param name="instrumentLags">The most lags of the outcome to use as instruments; null for all.</param>
    /// <param name="instrumented">Predetermined and endogenous regressors.</param>
    public static DynamicPanel ArellanoBond(
        string outcome,
        Terms exogenous,
        int lags = 1,
        int? instrumentLags = null,
        ValueList<InstrumentedTerms>? instrumented = null
    )
    {
        var own = OwnPast(outcome, instrumentLags);
        ValueList<InstrumentedTerms> others = instrumented ?? [];
        return new(
            outcome,
            Terms.Join([
                Lags(own.Variables, 1, lags),
                .. others.Select(each => Lags(each.Variables, 0, each.Lags)),
                exogenous,
            ]),
            [
                .. others.Prepend(own).Select(each => each.ForDifferences()),
                .. exogenous.IsEmpty ? [] : new[] { InstrumentSet.ForDifferences(exogenous) },
            ]
        )
        {
            CountDifferences = true,
        };
    }

    /// <summary>
    /// Blundell and Bond's (1998) system GMM: <see cref="ArellanoBond"/> and the level equation, with differences of
    /// the outcome and of the instrumented regressors as its instruments. Stata's <c>xtdpdsys</c>.
    /// </summary>
    /// <inheritdoc cref="ArellanoBond" path="/param"/>
    public static DynamicPanel BlundellBond(
        string outcome,
        Terms exogenous,
        int lags = 1,
        int? instrumentLags = null,
        ValueList<InstrumentedTerms>? instrumented = null
    )
    {
        var differences = ArellanoBond(outcome, exogenous, lags, instrumentLags, instrumented);
        InstrumentedTerms[] all = [OwnPast(outcome, instrumentLags), .. instrumented ?? []];
        return differences with
        {
            Instruments = [.. differences.Instruments, .. all.Select(each => each.ForLevels())],
            CountDifferences = false,
        };
    }

    /// <summary>A dot may be a time operator's, or part of a name.</summary>
    private static InstrumentedTerms OwnPast(string outcome, int? instrumentLags) =>
        InstrumentedTerms.Endogenous(
            outcome.Split('.', 2) is [var operators, _] && TimeShift.Parse(operators) is not null
                ? outcome
                : Terms.Of(outcome),
            instrumentLags: instrumentLags
        );

    private static Terms Lags(Terms variables, int first, int last) =>
        last >= first && last <= PanelCalendar.MaxPeriods
            ? variables.Lag([.. Enumerable.Range(first, last - first + 1)])
            : new MalformedTerms(
                $"{variables}",
                new InvalidOption(
                    "lags",
                    Invariant($"'{variables}' cannot have {last} lags among the regressors."),
                    Invariant($"Give a number from {first} to {PanelCalendar.MaxPeriods:N0}.")
                )
            );
}
