namespace PureEcon;

/// <summary>What the size of a random sample measures.</summary>
public enum SampleUnit
{
    /// <summary>A percentage of the rows, rounded to the nearest row.</summary>
    Percent,

    /// <summary>A number of rows; all of them where there are fewer.</summary>
    Rows,
}

/// <summary>Keeps a simple random sample of the rows, without replacement and in their order.</summary>
public sealed record SampleRows(double Size, SampleUnit Unit = SampleUnit.Percent) : IStep<Dataset, Dataset>
{
    /// <summary>The same seed gives the same sample.</summary>
    public long Seed { get; init; }

    /// <summary>The strata, each of which gives a sample of this size.</summary>
    public Terms By { get; init; } = Terms.None;

    /// <summary>The rows to sample from. All the others are kept.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in Check.That(
            Size >= 0 && (Unit == SampleUnit.Percent ? Size <= 100 : double.IsInteger(Size)),
            () =>
                new InvalidOption(
                    nameof(Size),
                    Invariant($"{Size} is not the size of a sample."),
                    "Give a percentage from 0 to 100, or a whole number of rows."
                )
        )
        from strata in input.GroupBy(By)
        let run = execution ?? Execution.Default
        from marks in Condition.Mark(new(input), Where, run)
        select input
            .Take(RowSet.All(input.RowCount).Where(Choose(strata, marks.Holds)), run)
            .WithNotes(marks.Notes);

    /// <summary>Selection sampling: a row is taken with the chance of rows still wanted over rows still to come.</summary>
    private bool[] Choose(Grouping strata, bool[] eligible)
    {
        var toCome = strata.Totals(Array.ConvertAll(eligible, holds => holds ? 1.0 : 0));
        var wanted = Array.ConvertAll(
            toCome,
            rows => Unit == SampleUnit.Rows ? Size : Math.Floor(rows * Size / 100 + 0.5)
        );
        var (draws, kept) = (new Draws(Seed), new bool[eligible.Length]);
        for (var row = 0; row < kept.Length; row++)
        {
            var stratum = strata.Codes[row];
            kept[row] = !eligible[row] || draws.Below((int)toCome[stratum]--) < wanted[stratum];
            if (kept[row] && eligible[row])
                wanted[stratum]--;
        }
        return kept;
    }
}
