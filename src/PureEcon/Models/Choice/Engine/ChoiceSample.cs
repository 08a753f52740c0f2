namespace PureEcon.Choice;

/// <summary>The variables that arrange rows into choice sets. Without an alternative, a set's rows have no names.</summary>
internal sealed record ChoiceKeys(string Chooser, string? Occasion, string? Alternative)
{
    public string[] OfSet => Occasion is null ? [Chooser] : [Chooser, Occasion];

    public string[] All => Alternative is null ? OfSet : [.. OfSet, Alternative];
}

/// <summary>A sample whose groups are choosers, in order of occasion and alternative, with where each choice set starts.</summary>
internal sealed record ChoiceSample(ChoiceKeys Keys, Sample Sample, int[] SetStarts)
{
    public int Sets => SetStarts.Length - 1;

    /// <summary>What a set is called in messages.</summary>
    public string Noun => Keys.Alternative is null ? "group" : "choice set";

    /// <summary>The rows that meet a condition and have all the values that are needed.</summary>
    /// <param name="keys">The layout.</param>
    /// <param name="binder">Holds the dataset.</param>
    /// <param name="selection">The variables, the condition and the weights.</param>
    /// <param name="keepsPartialSets">Whether a missing value removes only its row, and not the whole set.</param>
    /// <param name="execution">How to run.</param>
    public static Fin<ChoiceSample> Select(
        ChoiceKeys keys,
        Binder binder,
        SampleSelection selection,
        bool keepsPartialSets,
        Execution execution
    )
    {
        static IEnumerable<VariableNode> Named(string[] names) =>
            names.Select(name => new VariableNode(name, default));
        return from complete in (selection with { Required = [.. Named(keys.All), .. selection.Required] }).Run(
                binder,
                execution
            )
            from offered in keepsPartialSets
                ? complete
                : new SampleSelection([.. Named(keys.OfSet)], selection.Where, null, null).Run(binder, execution)
            from whole in Arranged(keys, complete).WithoutPartialSets(offered.Rows)
            from _ in whole.CheckRows()
            select whole;
    }

    public IEnumerable<int> PositionsOf(int set) =>
        Enumerable.Range(SetStarts[set], SetStarts[set + 1] - SetStarts[set]);

    public string NameOf(int set) =>
        $"the {Noun} with {string.Join(" and ", Keys.OfSet.Select(key => $"{key} = {Sample.Data[key].Display(Sample.Rows[SetStarts[set]])}"))}";

    /// <summary>The sample without some sets, and with a note of why.</summary>
    public Fin<ChoiceSample> Without(Func<int, bool> isLeftOut, string subject, string because)
    {
        int[] kept = [.. Enumerable.Range(0, Sets).Where(set => !isLeftOut(set))];
        if (kept.Length == Sets)
            return this;
        if (kept.Length == 0)
            return new EmptySample(
                $"No {Noun} is left: in every one {because}.",
                $"Check '{subject}', and that '{Keys.Chooser}' groups the rows."
            );
        int[] positions = [.. kept.SelectMany(PositionsOf)];
        var note = new Note(
            NoteKind.RowsDropped,
            subject,
            $"Left out {Spelling.Count(Sets - kept.Length, Noun)} ({Spelling.Count(Sample.Count - positions.Length, "row")}) in which {because}."
        );
        return At(Keys, Sample with { Notes = [.. Sample.Notes, note] }, positions);
    }

    public ChoiceCounts Count()
    {
        var (sizes, sets) = (Partition.OfGroups(SetStarts), Enumerable.Range(0, Sets).ToArray());
        var choices = sets.Sum(set => Sample.Frequencies?[SetStarts[set]] ?? 1);
        return new(
            Sample.Frequencies is null ? Sample.Panels : Sums.Of(Sample.PanelWeights),
            choices,
            sets.Min(sizes.SizeOf),
            Sample.Observations / choices,
            sets.Max(sizes.SizeOf)
        );
    }

    private static ChoiceSample Arranged(ChoiceKeys keys, Sample sample)
    {
        var groupings = keys.All.Select(key => Ordering.Group(sample.Rows, sample.Data[key]));
        return At(keys, sample, Ordering.Sort(RowSet.All(sample.Count), groupings).List!);
    }

    private static ChoiceSample At(ChoiceKeys keys, Sample sample, int[] positions)
    {
        var (rows, chooser) = (sample.Rows.At(positions), sample.Data[keys.Chooser]);
        var starts = PanelIndex.RunsOf(chooser, rows);
        var weights = sample.Weights is null ? null : RowSet.Of(positions).Gather(sample.Weights);
        return new(
            keys,
            Sample.Of(sample.Data, rows, chooser, starts, weights, sample.WeightKind, sample.Execution) with
            {
                Notes = sample.Notes,
            },
            keys.Occasion is null
                ? starts
                : [.. starts.Union(PanelIndex.RunsOf(sample.Data[keys.Occasion], rows)).Order()]
        );
    }

    private Fin<ChoiceSample> WithoutPartialSets(RowSet offered)
    {
        if (offered.Count == Sample.Count)
            return this;
        var (sets, sizes) = (
            Ordering.Group(offered, [.. Keys.OfSet.Select(key => Sample.Data[key])]),
            new double[Sample.Data.RowCount]
        );
        var totals = sets.Totals();
        for (var position = 0; position < offered.Count; position++)
            sizes[offered[position]] = totals[sets.Codes[position]];
        return Without(
            set => SetStarts[set + 1] - SetStarts[set] < sizes[Sample.Rows[SetStarts[set]]],
            Keys.Alternative ?? Keys.Chooser,
            "another row has a missing value"
        );
    }

    private Fin<Unit> CheckRows()
    {
        if (Sample.Weights is { } weights && Sample.FirstPanelWhereVaries(weights) is not null)
            return new InvalidOption(
                nameof(Weights),
                $"The weight changes among rows with the same '{Keys.Chooser}'.",
                "Use a weight that is constant within each."
            );
        if (Keys.Alternative is not { } name)
            return Check.Passed;
        var alternative = Sample.Data[name];
        for (var set = 0; set < Sets; set++)
        for (var position = SetStarts[set] + 1; position < SetStarts[set + 1]; position++)
            if (alternative[Sample.Rows[position]] == alternative[Sample.Rows[position - 1]])
                return new InvalidVariable(
                    name,
                    $"'{name}' is {alternative.Display(Sample.Rows[position])} in two rows of {NameOf(set)}.",
                    "Drop the repeat, or name the occasion if a chooser chooses more than once."
                );
        return Check.Passed;
    }
}
