namespace PureEcon.Verification;

/// <summary>A way to simulate data in which the true coefficients are known. The same value gives the same data.</summary>
public abstract record DataProcess : IDataSource
{
    /// <summary>The seed of the draws.</summary>
    public long Seed { get; init; }

    /// <summary>The number of independent units: panels, or rows.</summary>
    public int Units { get; init; } = 100;

    /// <summary>The true value of each coefficient, under the name that a fit gives it.</summary>
    public abstract ValueList<(string Term, double Value)> Truth { get; }

    /// <summary>Draws the data.</summary>
    public abstract Fin<Dataset> Simulate();

    /// <summary>This process with one more variable, drawn from a family at indexes that are formulas of the data so far.</summary>
    public DataProcess Draw(
        string name,
        Family family,
        Expr index,
        params ValueList<(string Name, Expr Value)> ancillaries
    ) => Extended.By(this, new DrawStep(name, family, index, ancillaries));

    /// <summary>This process with one more variable, which is standard normal.</summary>
    public DataProcess Normal(string name) => Draw(name, new NormalFamily(), 0, ("lnsigma", 0));

    /// <summary>This process followed by transforms, such as a new variable or a filter.</summary>
    public DataProcess Then(params ValueList<IStep<Dataset, Dataset>> transforms) =>
        Extended.By(this, new TransformStep(new Transforms(transforms)));

    /// <summary>This process with other true values in place of its own.</summary>
    public DataProcess WithTruth(params ValueList<(string Term, double Value)> truth) =>
        Extended.By(this, new TransformStep(new Transforms([]))) with
        {
            Known = truth,
        };

    Fin<Dataset> IDataSource.Simulate(long seed) => (this with { Seed = seed }).Simulate();
}
