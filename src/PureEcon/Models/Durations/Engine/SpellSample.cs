using System.Runtime.CompilerServices;

namespace PureEcon.Durations;

/// <summary>A sample of declared data, with each record's start, end and failure by position.</summary>
internal sealed class SpellSample(Spells spells, Sample sample)
{
    public Sample Sample => sample;

    public double[] Start { get; } = sample.Rows.Gather(sample.Data[Spells.StartName].Values);

    public double[] End { get; } = sample.Rows.Gather(sample.Data[Spells.EndName].Values);

    public double[] Failed { get; } = sample.Rows.Gather(sample.Data[Spells.FailedName].Values);

    public int Count => sample.Count;

    public Grouping Subjects => field ??= spells.Subject is null ? Grouping.Separate(Count) : By(spells.Subject);

    /// <summary>The positions of each subject's records in the order of time, and where each subject starts.</summary>
    public (int[] Items, int[] Starts) Histories =>
        spells.Subject is null ? Subjects.Members() : Subjects.Members(Grouping.Of(End).Members().Items);

    /// <summary>The records that begin after time zero and continue no earlier one: late entries, and returns after a gap.</summary>
    public int LateEntries
    {
        get
        {
            var (order, subjects) = (Histories.Items, Subjects.Codes);
            double Previous(int k) => k > 0 && subjects[order[k - 1]] == subjects[order[k]] ? End[order[k - 1]] : 0;
            return Enumerable.Range(0, Count).Count(k => Start[order[k]] > Previous(k));
        }
    }

    /// <summary>The declared data, and a condition that also leaves out the rows that are no part of a spell.</summary>
    public static Fin<(Dataset Data, Expr? Where)> Declare(
        Spells spells,
        Dataset input,
        Expr? where,
        Execution execution
    ) =>
        from data in new DeclareSpells(spells).Run(input, execution)
        let included = data[Spells.IncludedName].Values
        from _ in Check.That(
            included.Contains(1),
            () =>
                new EmptySample(
                    $"No row is part of a spell. {string.Join(' ', data.Notes.Skip(input.Notes.Count))}".Trim(),
                    $"Check '{spells.Time}', the origin and the entry."
                )
        )
        let flag = Expr.Variable(Spells.IncludedName)
        select (
            data,
            !included.Contains(0) ? @where
            : @where is null ? flag
            : @where & flag
        );

    /// <summary>Declares the spells, and selects the records in which some variables are present.</summary>
    public static Fin<SpellSample> Select(
        Spells spells,
        Dataset input,
        IEnumerable<VariableNode> required,
        Expr? where,
        Weights? weights,
        Execution execution
    ) =>
        from declared in Declare(spells, input, @where, execution)
        from sample in new SampleSelection([.. required], declared.Where, weights, null).Run(
            new(declared.Data),
            execution
        )
        select new SpellSample(spells, sample);

    public static IEnumerable<VariableNode> Variables(params IEnumerable<string?> names) =>
        names.OfType<string>().Select(name => new VariableNode(name, default));

    public Grouping By(params IEnumerable<string?> names) =>
        Ordering.Group(sample.Rows, [.. names.OfType<string>().Select(name => sample.Data[name])]);

    /// <summary>Each group's values, as in <c>sex = Female</c>.</summary>
    public string[] NamesOf(Grouping groups, IReadOnlyList<string> variables) =>
        Array.ConvertAll(
            groups.Firsts(),
            first =>
                string.Join(
                    ", ",
                    variables.Select(name => $"{name} = {sample.Data[name].Display(sample.Rows[first])}")
                )
        );

    public SpellSample On(Sample other) => ReferenceEquals(other, sample) ? this : new(spells, other);

    public double Weight(int position) => sample.Weights?[position] ?? 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SpellCounts Counts()
    {
        var (failures, time, copies) = (0.0, 0.0, sample.Frequencies);
        for (var i = 0; i < End.Length; i++)
        {
            failures += (copies?[i] ?? 1) * Failed[i];
            time += (copies?[i] ?? 1) * (End[i] - Start[i]);
        }
        var subjects = spells.Subject is null ? sample.Observations : Subjects.Firsts().Sum(i => copies?[i] ?? 1);
        return new(subjects, failures, time);
    }

    public Fin<Unit> CheckHasFailures() =>
        Check.That(
            Failed.Contains(1),
            () =>
                new InsufficientData(
                    $"The sample has no failures: \"{spells.Failure}\" holds at the end of none of its {Spelling.Count(Count, "record")}.",
                    "Check the condition for a failure, the exit and the sample."
                )
        );
}
