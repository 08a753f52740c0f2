using FsCheck;

namespace PureEcon.Properties;

public sealed class DataWorkLaws
{
    /// <summary>A sorted, balanced panel with labels, text, and missing values of several kinds.</summary>
    private static Dataset Panel(int seed)
    {
        var draws = new Draws(seed);
        var periods = 1 + draws.Below(12);
        var rows = periods * (1 + draws.Below(20));
        double[] values = [-1.5, 0, 1, 2, Missing.Value, Missing.Tagged('a')];
        string[] texts = ["", "a", "B", "é"];
        return Dataset
            .Of(
                Column.Create("id", rows, row => row / periods),
                Column.Create("t", rows, row => row % periods),
                Column.Create("x", rows, _ => values[draws.Below(values.Length)]) with
                {
                    Label = "X",
                    ValueLabels = new((1, "one")),
                },
                Column.OfText("s", Enumerable.Range(0, rows).Select(_ => texts[draws.Below(texts.Length)]))
            )
            .ThrowIfFail();
    }

    private static Dataset After(Dataset data, params IStep<Dataset, Dataset>[] steps) =>
        data.Transform(steps).ThrowIfFail();

    [Law]
    public void Long_undoes_wide(int seed) =>
        Assert.Equal(
            Panel(seed),
            After(
                Panel(seed),
                new Sort("x"),
                new ReshapeWide(["x", "s"], "id", "t"),
                new ReshapeLong(["x", "s"], "id", "t")
            )
        );

    [Law]
    public void Merging_undoes_a_split_by_variables(int seed)
    {
        var texts = After(Panel(seed), new Sort("x"), new DropVariables("x"));

        Assert.Equal(Panel(seed), After(Panel(seed), new DropVariables("s"), new Merge(texts, "id t")));
    }

    [Law]
    public void Appending_undoes_a_split_by_rows(int seed)
    {
        var rest = After(Panel(seed), new Drop("x > 0"));

        Assert.Equal(Panel(seed), After(Panel(seed), new Keep("x > 0"), new Append([rest]), new Sort("id t")));
    }

    [Law]
    public void Decoding_undoes_encoding(int seed) =>
        Assert.Equal(
            Panel(seed),
            After(
                Panel(seed),
                new Encode("s", "code"),
                new DropVariables("s"),
                new Decode("code", "s"),
                new DropVariables("code")
            )
        );

    [Law]
    public void Expanding_and_filling_in_only_add_rows(int seed, bool expand)
    {
        var sample = After(Panel(seed), new SampleRows(60) { Seed = seed });
        IStep<Dataset, Dataset> adding = expand
            ? new Expand("x") { Indicator = "added" }
            : new FillIn("id t") { Indicator = "added" };

        Assert.Equal(sample, After(sample, adding, new Drop("added"), new DropVariables("added")));
    }

    [Law]
    public void Each_stratum_gives_the_rows_asked_for(int seed, PositiveInt size)
    {
        var sample = After(Panel(seed), new SampleRows(size.Get, SampleUnit.Rows) { By = "t", Seed = seed });
        var periods = Panel(seed).Columns[1].Numbers.ToArray().CountBy(time => time);

        Assert.Equal(
            periods.Select(period => Math.Min(period.Value, size.Get)),
            sample.Columns[1].Numbers.ToArray().Order().CountBy(time => time).Select(period => period.Value)
        );
    }
}
