namespace PureEcon.Verification;

/// <summary>A process with one more step. Its own seed and size are the ones that count.</summary>
internal sealed record Extended(DataProcess Inner, ProcessStep Step, ValueList<(string Term, double Value)> Known)
    : DataProcess
{
    public override ValueList<(string Term, double Value)> Truth => Known;

    /// <summary>The number of steps, which gives each its own draws.</summary>
    private int Depth => Inner is Extended earlier ? earlier.Depth + 1 : 1;

    public static Extended By(DataProcess inner, ProcessStep step) =>
        new(inner, step, inner.Truth) { Seed = inner.Seed, Units = inner.Units };

    // Streams from zero up belong to the units of the innermost process.
    public override Fin<Dataset> Simulate() =>
        (Inner with { Seed = Seed, Units = Units }).Simulate().Bind(data => Step.Apply(data, new(Seed, -Depth)));
}

internal abstract record ProcessStep
{
    public abstract Fin<Dataset> Apply(Dataset data, Draws draws);
}

internal sealed record TransformStep(Transforms Transforms) : ProcessStep
{
    public override Fin<Dataset> Apply(Dataset data, Draws draws) => Transforms.Run(data);
}

internal sealed record DrawStep(
    string Name,
    Family Family,
    Expr Index,
    ValueList<(string Name, Expr Value)> Ancillaries
) : ProcessStep
{
    public override Fin<Dataset> Apply(Dataset data, Draws draws)
    {
        if (
            Family.Ancillaries.FirstOrDefault(index => Ancillaries.All(given => given.Name != index.Name)) is
            { } absent
        )
            return new InvalidOption(
                absent.Name,
                $"The {Family.Name} family needs a value of '{absent.Name}' to draw '{Name}'.",
                "Give one among the ancillaries."
            );
        Expr[] formulas = [Index, .. Ancillaries.Select(each => each.Value)];
        return from computed in data.Fit(
                new Transforms([.. formulas.Select((formula, i) => new Generate(Invariant($"_index{i}"), formula))])
            )
            let drawn = Sample([.. computed.Columns.Skip(data.Columns.Count)], draws)
            from result in drawn.Length > 0 && drawn.Numbers.ToArray().All(double.IsNaN)
                ? new NotApplicable(
                    $"The {Family.Name} family gave no draws of '{Name}'.",
                    "Override its Draw method, and use constant limits."
                )
                : data.With(drawn)
            select result;
    }

    private Column Sample(Column[] indexes, Draws draws)
    {
        var byName = Ancillaries
            .Select((each, i) => (each.Name, indexes[i + 1]))
            .DistinctBy(each => each.Name)
            .ToDictionary();
        return Column.Create(
            Name,
            indexes[0].Length,
            row =>
                Family.Draw(
                    new(
                        indexes[0][row],
                        name => byName.TryGetValue(name, out var values) ? values[row] : Missing.Value
                    ),
                    draws
                )
        );
    }
}
