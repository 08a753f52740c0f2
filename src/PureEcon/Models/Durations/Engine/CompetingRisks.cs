namespace PureEcon.Durations;

/// <summary>
/// Fine and Gray's (1999) risk sets. After a competing event a subject stays at risk, weighted by the chance that it would
/// still be uncensored, which the Kaplan-Meier curve of censoring estimates.
/// </summary>
internal sealed class CompetingRisks
{
    private readonly SpellSample records;
    private readonly double[] competed;
    private readonly RiskSets censorings;
    private readonly Grouping censored;
    private readonly double[] sizes;
    private readonly double[] hazards;
    private readonly double[] logUncensored;

    private CompetingRisks(SpellSample records, double[] competed, double[] marks)
    {
        (this.records, this.competed) = (records, competed);
        censorings = RiskSets.Of(records, marks, Grouping.Single(records.Count));
        (censored, sizes) = (censorings.Endings(marks), censorings.Sizes(records.Sample.Weights));
        hazards = [.. sizes.Zip(censored.Totals(records.Sample.Weights), (size, lost) => lost / size)];
        logUncensored = censorings.Cumulated(hazards.Select(hazard => Special.Log1p(-hazard)));
        Count = competed.Select((mark, i) => mark * (records.Sample.Frequencies?[i] ?? 1)).Sum();
    }

    /// <summary>The number of competing events.</summary>
    public double Count { get; }

    /// <summary>Reads the competing events. A resample may repeat a subject, so its records are not checked again.</summary>
    public static Fin<CompetingRisks> Of(SpellSample records, Expr competing, bool isResample)
    {
        var sample = records.Sample;
        if (new Binder(sample.Data).Bind([competing], Arithmetic.Data).Failed(out var bound, out var error))
            return error;
        var competed = bound.Evaluate(sample.Rows, sample.Execution)[0];
        var lastTimes = new double[records.Subjects.Count];
        foreach (var (i, subject) in records.Subjects.Codes.Index())
            lastTimes[subject] = Math.Max(lastTimes[subject], records.End[i]);
        bool IsLast(int i) => records.End[i] == lastTimes[records.Subjects.Codes[i]];
        var positions = Enumerable.Range(0, records.Count);
        bool Contradicts(int i) => competed[i] + records.Failed[i] > (IsLast(i) ? 1 : 0);
        if (positions.FirstOrDefault(Contradicts, -1) is >= 0 and var odd)
            return new InvalidOption(
                nameof(FineGray.Competing),
                Invariant(
                    $"The record in row {sample.Rows[odd] + 1} ends in both a failure and a competing event, or its subject goes on after one."
                ),
                "Let at most one event occur, on the subject's last record."
            );
        if (!isResample && records.LateEntries is > 0 and var late)
            return new NotApplicable(
                $"Late entry or a gap precedes {Spelling.Count(late, "record")}, and the Fine-Gray weights allow for censoring alone.",
                "Fit a Cox model of each cause's hazard."
            );
        return new CompetingRisks(
            records,
            competed,
            [.. positions.Select(i => IsLast(i) ? 1 - competed[i] - records.Failed[i] : 0)]
        );
    }

    /// <summary>The failures' risk sets, with those added who have had a competing event.</summary>
    public RiskSets Extend(RiskSets sets) =>
        sets with
        {
            Sweeps =
            [
                .. sets.Sweeps,
                sets.After(competed) with
                {
                    Factors = (Staying(), [.. sets.Times.Select(Uncensored)]),
                },
            ],
        };

    /// <summary>The scores, with each record's effect through the estimate of the censoring curve.</summary>
    public RowStream Corrected(RowStream scores, PartialLikelihood data, RiskState state)
    {
        // At each censoring time: the sum over earlier competing events, and the weighted hazard that is still to come.
        var earlier = (censorings with { Sweeps = [censorings.After(competed)] })
            .Sum(data.Rows.Scale(state.Risks).Scale(Staying()))
            .AtRisk;
        var (slopes, later, slot) = (state.HazardSlopes(), new double[earlier.Stride], data.Sets.Slots - 1);
        var (jumps, drifts) = (
            new RowTable(censorings.Slots + 1, scores.Width),
            new RowTable(censorings.Slots, scores.Width)
        );
        for (var time = censorings.Slots - 1; time >= 0; time--)
        {
            for (; slot >= 0 && data.Sets.Times[slot] >= censorings.Times[time]; slot--)
                Sums.AddScaled(later, slopes.Row(slot), Uncensored(data.Sets.Times[slot]));
            Sums.AddScaled(jumps.Row(time), earlier.Row(time), -later[0] / sizes[time]);
            Sums.AddScaled(jumps.Row(time), later, earlier[time, 0] / sizes[time]);
            Sums.AddScaled(drifts.Row(time), jumps.Row(time), hazards[time]);
        }
        // The tables hold minus the effect of a censoring, so this is minus its integral against the censoring martingale.
        var zeros = data.Rows.Modify((rows, block) => rows.Range(0, block.Count).Clear());
        var compensated = censorings.LessIntegrals(zeros, drifts).Less(zeros.Subtract(jumps, censored));
        return scores.Less(compensated.Scale(records.Sample.Weights));
    }

    private double[] Staying() => [.. competed.Select((mark, i) => mark == 0 ? 0 : 1 / Uncensored(records.End[i]))];

    /// <summary>The probability of being uncensored just before a time.</summary>
    private double Uncensored(double time)
    {
        var found = Array.BinarySearch(censorings.Times, time);
        return (found >= 0 ? found : ~found) is > 0 and var before ? Math.Exp(logUncensored[before - 1]) : 1;
    }
}
