namespace PureEcon.Learning;

/// <summary>Adds a variable that splits the rows at random into parts, such as a training and a holdout sample.</summary>
/// <param name="Name">The new variable.</param>
/// <param name="Shares">The parts' sizes, in any unit. Rows left over by rounding go to the largest remainders, and among equals to the first.</param>
public sealed record SplitSample(string Name, ValueList<double> Shares) : IStep<Dataset, Dataset>
{
    /// <summary>The variable's value in each part; by default 1, 2 and so on.</summary>
    public ValueList<double> Values { get; init; } = [];

    /// <summary>The rows to split; the variable is missing in the others.</summary>
    public Expr? Where { get; init; }

    /// <summary>Leaves out, too, the rows in which one of these terms is missing.</summary>
    public Terms Complete { get; init; } = Terms.None;

    /// <summary>Splits the clusters of a variable, and keeps each whole.</summary>
    public string? Cluster { get; init; }

    /// <summary>The same seed gives the same split.</summary>
    public long Seed { get; init; }

    /// <summary>A variable of your own random numbers, whose order is then cut into the parts. A cluster takes its first row's.</summary>
    public string? OrderBy { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in input.CheckNewName(Name)
        from __ in Check.That(
            Shares.Count > 0
                && Shares.All(share => share > 0)
                && double.IsFinite(Shares.Sum())
                && (Values.Count == 0 || Values.Count == Shares.Count),
            () =>
                new InvalidOption(
                    nameof(Shares),
                    "The shares must be positive, with one value for each if any are given.",
                    "Correct them."
                )
        )
        from terms in Design.Expand(Complete + Terms.Of(new[] { Cluster, OrderBy }.OfType<string>()), input)
        from sample in new SampleSelection([.. terms.Variables()], Where, null, null).Run(
            new(input.WithoutNotes()),
            execution ?? Execution.Default
        )
        from result in input.With(new(Name, Parts(sample)))
        select result.WithNotes(sample.Notes);

    private double[] Parts(Sample sample)
    {
        var (data, draws) = (sample.Data, new Draws(Seed));
        var units = Cluster is null ? Grouping.Separate(sample.Count) : Ordering.Group(sample.Rows, data[Cluster]);
        var keys = Array.ConvertAll(
            units.Firsts(),
            first => OrderBy is null ? draws.Uniform() : data[OrderBy][sample.Rows[first]]
        );
        var ofUnits = new double[units.Count];
        var ranked = new Queue<int>(Enumerable.Range(0, units.Count).OrderBy(unit => keys[unit]));
        foreach (var (part, size) in Sizes(units.Count).Index())
            for (var i = 0; i < size; i++)
                ofUnits[ranked.Dequeue()] = Values.Count == 0 ? part + 1 : Values[part];
        var values = new double[data.RowCount];
        Array.Fill(values, Missing.Value);
        for (var i = 0; i < sample.Count; i++)
            values[sample.Rows[i]] = ofUnits[units.Codes[i]];
        return values;
    }

    private int[] Sizes(int units)
    {
        var total = Shares.Sum();
        double[] exact = [.. Shares.Select(share => share / total * units)];
        var sizes = Array.ConvertAll(exact, size => (int)size);
        foreach (
            var part in Enumerable
                .Range(0, sizes.Length)
                .OrderByDescending(part => exact[part] % 1)
                .Take(units - sizes.Sum())
        )
            sizes[part]++;
        return sizes;
    }
}
