namespace PureEcon.Panel;

/// <summary>One variable of a GMM-type set. Its lag operators have gone into the lags, so a gap loses no other value.</summary>
/// <param name="Set">The set.</param>
/// <param name="Name">The instruments as the report lists them.</param>
/// <param name="Values">Its levels or its differences, by position in the calendar, with zero for a missing one.</param>
/// <param name="FirstLag">The most recent lag.</param>
/// <param name="LastLag">The oldest.</param>
internal sealed record LaggedSource(
    InstrumentSet.GmmType Set,
    string Name,
    double[] Values,
    int FirstLag,
    int LastLag
);

/// <summary>A model's instrument sets, checked and looked up in the data.</summary>
/// <param name="Calendar">The data's calendar.</param>
/// <param name="Binder">Binds formulas to the data.</param>
/// <param name="Lagged">The GMM-type variables.</param>
/// <param name="Standard">The terms of each standard set.</param>
/// <param name="Gaps">The standard instruments' variables that may be missing.</param>
internal sealed record InstrumentSources(
    PanelCalendar Calendar,
    Binder Binder,
    LaggedSource[] Lagged,
    (InstrumentSet.Standard Set, Term[] Terms)[] Standard,
    (InstrumentSet.Standard Set, Column Column)[] Gaps
)
{
    public static Fin<InstrumentSources> Of(
        DynamicPanel model,
        PanelCalendar calendar,
        Binder binder,
        Execution execution
    ) =>
        from lagged in model
            .Instruments.OfType<InstrumentSet.GmmType>()
            .Distinct()
            .Each(set =>
                from _ in CheckSet(set, model)
                from terms in Design.Expand(set.Variables, binder.Data)
                from sources in terms.Each(term => SourceOf(set, term, calendar, binder, execution))
                select sources
            )
        from standard in model
            .Instruments.OfType<InstrumentSet.Standard>()
            .Distinct()
            .Each(set => Design.Expand(set.Variables, binder.Data).Map(terms => (Set: set, Terms: terms)))
        from _ in CheckRoles(standard)
        from gaps in MayBeMissing(standard, binder.Data)
            .Each(each => binder.Evaluate(each.Variable, execution).Map(column => (each.Set, column)))
        select new InstrumentSources(calendar, binder, [.. lagged.SelectMany(each => each)], standard, gaps);

    private static IEnumerable<(InstrumentSet.Standard Set, VariableNode Variable)> MayBeMissing(
        (InstrumentSet.Standard Set, Term[] Terms)[] standard,
        Dataset data
    ) =>
        from each in standard
        from variable in each.Terms.Variables().Distinct()
        where !variable.Shift.IsNone || !data[variable.Name].IsComplete
        select (each.Set, variable);

    private static Fin<Unit> CheckSet(InstrumentSet.GmmType set, DynamicPanel model) =>
        set.LastLag < set.FirstLag || Math.Abs((long)set.FirstLag) > PanelCalendar.MaxPeriods
            ? new InvalidOption(
                nameof(model.Instruments),
                $"'{set.Variables}' has no {set.Lags} to serve as instruments.",
                "Give a first lag within the data, and a last lag that is no smaller."
            )
        : model.InDeviations && set.Serves == Equations.Level
            ? new InvalidOption(
                nameof(model.Transformation),
                "Forward deviations (fodeviation) cannot be combined with GMM-type instruments for the level equation (lgmmiv).",
                "Use first differences, or leave those instruments out."
            )
        : Check.Passed;

    private static Fin<Unit> CheckRoles((InstrumentSet.Standard Set, Term[] Terms)[] standard) =>
        standard
            .SelectMany(each => each.Terms, (each, term) => (each.Set.Serves, Term: term))
            .GroupBy(use => use.Term.Key)
            .FirstOrDefault(uses => uses.DistinctBy(use => use.Serves).Count() > 1)
            ?.First()
            .Term
            is { } twice
            ? new InvalidVariable(
                $"{twice}",
                $"'{twice}' is a standard instrument in more than one of the lists for differences (div), levels (liv) and both (iv).",
                "Keep it in one."
            )
            : Check.Passed;

    private static double[] ZeroIfMissing(double[] values) =>
        Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);

    private static Fin<LaggedSource> SourceOf(
        InstrumentSet.GmmType set,
        Term term,
        PanelCalendar calendar,
        Binder binder,
        Execution execution
    )
    {
        if (term.Parts is not [{ IsFactor: false, Variable: var variable }])
            return new InvalidVariable(
                $"{term}",
                $"'{term}' is text, a factor or an interaction, and a GMM-type instrument is a numeric variable.",
                "Generate it as a variable first."
            );
        var forLevels = set.Serves == Equations.Level;
        var unlagged = variable with { Shift = new(0, variable.Shift.Differences + (forLevels ? 1 : 0)) };
        var name = forLevels
            ? $"{unlagged.Lagged(variable.Shift.Lag + set.FirstLag)}"
            : Invariant($"L({set.FirstLag}/{(object?)set.LastLag ?? "."}).{variable}");
        return binder
            .Evaluate(unlagged, execution)
            .Map(column => new LaggedSource(
                set,
                set.Collapse ? $"{name} (collapsed)" : name,
                calendar.Order.Gather(column.IsComplete ? column.Values : ZeroIfMissing(column.Values)),
                set.FirstLag + variable.Shift.Lag,
                Math.Min(set.LastLag ?? int.MaxValue, int.MaxValue / 2) + variable.Shift.Lag
            ));
    }
}
