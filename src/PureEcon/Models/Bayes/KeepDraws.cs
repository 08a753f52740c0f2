namespace PureEcon.Bayes;

/// <summary>The draws of a posterior, or of combinations or margins taken from one, as a dataset with <c>_chain</c> and <c>_index</c>.</summary>
public sealed record KeepDraws : IStep<IHasEstimates, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(IHasEstimates input, Execution? execution = null) =>
        Of(input).Bind(draws => Table(draws.Chains, [.. input.Estimates.Names.Zip(draws.Columns)]));

    internal static Fin<PosteriorDraws> Of(IHasEstimates input) =>
        input.Estimates.Draws is { } draws
            ? draws
            : new NotApplicable("These estimates are not draws from a posterior.", "Fit a Bayesian model first.");

    internal static Fin<Dataset> Table(int chains, (string Name, ValueList<double> Draws)[] columns)
    {
        var rows = columns[0].Draws.Count;
        return Dataset.Of([
            Column.Create("_chain", rows, row => row / (rows / chains) + 1),
            Column.Create("_index", rows, row => row % (rows / chains) + 1),
            .. columns.Select(column => Column.Of(column.Name, column.Draws)),
        ]);
    }
}

/// <summary>The posterior of a function that is C# code. For a formula, use <see cref="NonlinearCombination"/>.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Function">Takes one draw, in the order of the estimates.</param>
public sealed record PosteriorFunction(string Name, Func<ValueList<double>, double> Function)
    : IStep<IHasEstimates, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(IHasEstimates input, Execution? execution = null) =>
        from draws in KeepDraws.Of(input)
        from result in input.Estimates.OfDraws(
            [new("", Name)],
            [
                [
                    .. Enumerable
                        .Range(0, draws.Count)
                        .Select(i => Function([.. draws.Columns.Select(column => column[i])])),
                ],
            ]
        )
        select result with
        {
            Title = "Function of the parameters",
        };
}

/// <summary>Takes a dataset of draws, such as one made elsewhere, as a posterior. Any <c>_chain</c> must be in runs of one length.</summary>
/// <param name="Variables">The quantities.</param>
public sealed record ReadDraws(Terms Variables) : IStep<Dataset, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(Dataset input, Execution? execution = null) =>
        from columns in input
            .Resolve(Variables)
            .Bind(all => all.Each(column => column.Numeric("a draw").Map(_ => column)))
        let runs = input.Contains("_chain")
            ? PanelIndex.RunsOf(input["_chain"], RowSet.All(input.RowCount))
            : [0, input.RowCount]
        let draws = PosteriorDraws.Of(runs.Length - 1, columns.Select(column => column.Values))
        from _ in Check.That(
            draws.IsConsistent
                && runs.Select((start, chain) => start == chain * runs[1]).All(even => even)
                && columns.All(column => column.IsComplete),
            () =>
                new InsufficientData(
                    "Draws need a variable with no missing value, and chains of one length with at least four rows each.",
                    "Check the variables and '_chain'."
                )
        )
        select draws.Summarized([.. columns.Select(column => new Label("", column.Name))], 0.95) with
        {
            Title = "Draws",
        };
}
