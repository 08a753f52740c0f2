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

    Fin<Dataset> IDataSource.Simulate(long seed) => (this with { Seed = seed }).Simulate();
}
