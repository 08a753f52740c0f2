namespace PureEcon;

/// <summary>A way to simulate data from a seed. The same seed must give the same data.</summary>
public interface IDataSource
{
    /// <summary>The true values of those estimates that have one, by name.</summary>
    ValueList<(string Term, double Value)> Truth { get; }

    /// <summary>Draws a dataset.</summary>
    Fin<Dataset> Simulate(long seed);
}

/// <summary>A data source given as a function of random draws.</summary>
public sealed record DataSource(Func<Draws, Fin<Dataset>> Draw) : IDataSource
{
    /// <inheritdoc/>
    public ValueList<(string Term, double Value)> Truth { get; init; } = [];

    /// <inheritdoc/>
    public Fin<Dataset> Simulate(long seed) => Draw(new(seed));
}

/// <summary>Runs an analysis on many simulated datasets, in parallel. Replicate r depends only on the seed and r.</summary>
public sealed record MonteCarlo(IAnalysis<Dataset, IHasEstimates> Analysis) : IStep<IDataSource, Simulation>
{
    /// <summary>The number of datasets.</summary>
    public int Replications { get; init; } = 1000;

    /// <summary>The seed from which each dataset's own is drawn.</summary>
    public long Seed { get; init; }

    /// <summary>The seed of one replicate's dataset, with which to look at that replicate alone.</summary>
    public long SeedOf(int replicate) => new Draws(Seed, replicate).NextSeed();

    /// <inheritdoc/>
    public Fin<Simulation> Run(IDataSource input, Execution? execution = null)
    {
        Fin<(string Name, Estimate Row)[]> Replicate(int index, Execution nested) =>
            from data in input.Simulate(SeedOf(index))
            from estimates in Analysis.RunAndSelect(data, result => result.Estimates, nested)
            select estimates.Names.Zip(estimates, (name, row) => (name, row)).ToArray();
        return from _ in Replicates.CheckCount(Replications)
            from replicates in Replicates.Run("simulation", Replications, execution ?? Execution.Default, Replicate)
            select new Simulation(replicates, input.Truth);
    }
}
