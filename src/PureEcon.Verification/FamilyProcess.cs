using FsCheck;

namespace PureEcon.Verification;

/// <summary>
/// Rows with nothing modelled yet, to build a process on. They have <c>id</c>; <c>cluster</c>, which gathers them in
/// threes; and <c>weight</c>, an integer from 1 to 3.
/// </summary>
public sealed record RowProcess : DataProcess
{
    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth => [];

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate()
    {
        var draws = new Draws(Seed);
        return Dataset.Of(
            Column.Create("id", Units, row => row + 1),
            Column.Create("cluster", Units, row => row / 3 + 1),
            Column.Create("weight", Units, _ => 1 + draws.Below(3))
        );
    }
}

/// <summary>
/// An outcome <c>y</c> drawn from a family, at a linear index of independent standard normal regressors <c>x1</c>,
/// <c>x2</c> and so on. The data also have the variables of a <see cref="RowProcess"/>.
/// </summary>
public sealed record FamilyProcess(Family Family) : DataProcess
{
    /// <summary>The index's constant.</summary>
    public double Intercept { get; init; } = 0.5;

    /// <summary>Its slopes, one for each regressor.</summary>
    public ValueList<double> Slopes { get; init; } = [0.5, -0.25];

    /// <summary>The values of the family's ancillary indexes; zero for any that is not listed.</summary>
    public ValueList<(string Name, double Value)> Ancillaries { get; init; } = [];

    /// <summary>The list of all regressors.</summary>
    public Terms Regressors => Terms.Of(SlopesByName.Select(slope => slope.Name));

    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth =>
        [.. SlopesByName, ("_cons", Intercept), .. AllAncillaries.Select(each => ($"/{each.Name}", each.Value))];

    private IEnumerable<(string Name, double Value)> SlopesByName =>
        Slopes.Select((slope, j) => (Invariant($"x{j + 1}"), slope));

    private IEnumerable<(string Name, double Value)> AllAncillaries =>
        Family.Ancillaries.Select(index =>
            (index.Name, Ancillaries.FirstOrDefault(given => given.Name == index.Name).Value)
        );

    /// <summary>An FsCheck generator of processes like this one, with other seeds, sizes and slopes.</summary>
    public Arbitrary<FamilyProcess> Variations() => Generators.Samples(this);

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate() =>
        SlopesByName
            .Aggregate<(string Name, double Value), DataProcess>(
                new RowProcess { Seed = Seed, Units = Units },
                (process, slope) => process.Normal(slope.Name)
            )
            .Draw(
                "y",
                Family,
                Intercept + Expr.Sum(SlopesByName.Select(slope => slope.Value * Expr.Variable(slope.Name))),
                [.. AllAncillaries.Select(each => (each.Name, (Expr)each.Value))]
            )
            .Simulate();
}
