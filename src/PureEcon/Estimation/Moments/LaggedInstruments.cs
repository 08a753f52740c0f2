namespace PureEcon;

/// <summary>
/// Past values as instruments in a panel, in a column for each period and lag. A value that a row lacks counts as zero,
/// so the row stays in the sample.
/// </summary>
/// <param name="Variables">Continuous variables. Their own lag operators add to the lags.</param>
/// <param name="FirstLag">The most recent lag; negative for a lead.</param>
/// <param name="LastLag">The most distant; null for as far back as the data go.</param>
public sealed record LaggedInstruments(Terms Variables, int FirstLag, int? LastLag = null)
{
    private const string Name = "A list of lagged instruments";

    // The moments' covariance is dense, and is summed over all rows.
    private const int MaxColumns = 1000;

    /// <summary>Makes one column for each lag, which all periods share.</summary>
    public bool Collapse { get; init; }

    /// <summary>A residual's ordinary instruments with the lagged ones after them, less any that are collinear.</summary>
    internal static Fin<LinearIndex> Join(
        LinearIndex stated,
        ValueList<LaggedInstruments> lists,
        bool constant,
        Binder binder
    )
    {
        var (sample, design) = (stated.Frame.Sample, stated.Frame.Design);
        return lists.Count == 0
            ? stated
            : from added in lists.Each(list => list.Columns(sample))
            from frame in Frame.Bind(
                binder,
                sample,
                design with
                {
                    Columns = [.. design.Columns, .. added.SelectMany(columns => columns)],
                },
                0,
                constant
            )
            from index in LinearIndex.Of(
                stated.Equation with
                {
                    Constant = constant,
                },
                frame,
                binder,
                isAncillary: false
            )
            select index;
    }

    private Fin<DesignColumn[]> Columns(Sample sample) =>
        from _ in Check.That(
            Math.Abs((long)FirstLag) <= TimeShift.MaxLag && !(LastLag < FirstLag),
            () =>
                new InvalidOption(
                    nameof(LaggedInstruments),
                    "The first lag of the instruments is past the last, or too large.",
                    "Give the most recent lag first."
                )
        )
        from panel in sample.Data.PanelIndex(Name)
        from __ in Check.That(panel.Key.Time is not null, () => new PanelNotDeclared(Name, "a time variable"))
        from terms in Design.Expand(Variables, sample.Data)
        from variables in terms.Each<Term, VariableNode>(term =>
            term.Parts is [{ IsFactor: false } only]
                ? only.Variable
                : new InvalidVariable(
                    $"{term}",
                    $"'{term}' is not one continuous variable, so it cannot be a lagged instrument.",
                    "Generate its columns first."
                )
        )
        let columns = variables
            .SelectMany(variable => ColumnsOf(variable, sample, panel))
            .Take(MaxColumns + 1)
            .ToArray()
        from ___ in Check.That(
            columns.Length <= MaxColumns,
            () =>
                new LimitExceeded(
                    "The number of lagged instruments",
                    MaxColumns,
                    "Give a last lag, or collapse them."
                )
        )
        select columns;

    private IEnumerable<DesignColumn> ColumnsOf(VariableNode variable, Sample sample, PanelIndex panel)
    {
        var (time, times) = (Expr.Variable(panel.Key.Time!), sample.Data[panel.Key.Time!].Values);
        var earliest = panel.Order.Gather(times).Min();
        double[] periods = [.. sample.Rows.Gather(times).Where(double.IsFinite).Distinct().Order()];
        foreach (var period in Collapse ? periods.TakeLast(1) : periods)
        {
            var reach = Math.Min((period - earliest) / panel.Key.Delta - variable.Shift.Lag, TimeShift.MaxLag);
            for (var lag = FirstLag; lag <= Math.Min(reach, LastLag ?? reach); lag++)
            {
                var past = variable.Lagged(lag);
                var value = Expr.If(Expr.IsMissing(past), 0, past);
                yield return Collapse
                    ? new($"{past}", [value])
                    : new(Invariant($"{past} in {period}"), [time.EqualTo(period), value]);
            }
        }
    }
}
