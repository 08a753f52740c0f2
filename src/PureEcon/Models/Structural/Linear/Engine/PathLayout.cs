namespace PureEcon.Structural;

/// <summary>An entry of the matrix of paths or of the errors' covariance. A mean is a path from variable 0, the constant.</summary>
internal sealed record PathCell(ArrowKind Kind, int To, int From, double? Fixed = null, string? Shared = null)
{
    public bool IsDirected => Kind is ArrowKind.Path or ArrowKind.Mean;

    public (bool, int, int) Place => (IsDirected, To, From);
}

/// <summary>
/// A model's variables and cells, with every default written out. The constant comes first, then the observed exogenous
/// variables, the other observed ones, and the latent ones.
/// </summary>
internal sealed record PathLayout(string[] Names, int ExogenousCount, int ObservedCount, PathCell[] Cells)
{
    private const int MaxVariables = 200;

    /// <summary>Whether the observed exogenous variables' moments are the sample's, and so have no cells.</summary>
    public bool IsConditional { get; private init; } = true;

    public int Size => Names.Length;

    public string[] Observed => Names[1..(ObservedCount + 1)];

    public IEnumerable<int> LatentVariables => Enumerable.Range(ObservedCount + 1, Size - ObservedCount - 1);

    public IEnumerable<PathCell> Paths => Cells.Where(cell => cell.Kind == ArrowKind.Path);

    /// <summary>The variables with paths into them, in the order that they were stated.</summary>
    public int[] Outcomes => [.. Paths.Select(path => path.To).Distinct()];

    public bool IsLatent(int variable) => variable > ObservedCount;

    public bool IsOutcome(int variable) => Paths.Any(path => path.To == variable);

    public static Fin<PathLayout> Of(ValueList<Arrow> arrows, ValueList<string> latents)
    {
        var stated = arrows
            .SelectMany(arrow => arrow.Pairs, (arrow, pair) => (Arrow: arrow, pair.From, pair.To))
            .ToArray();
        var paths = stated.Where(each => each.Arrow.Kind == ArrowKind.Path).ToArray();
        string[] named = [.. stated.SelectMany(each => new[] { each.To, each.From }).Distinct()];
        string[] outcomes = [.. paths.Select(path => path.To).Except(latents)];
        string[] exogenous = [.. named.Except(latents).Except(outcomes)];
        string[] names = [Label.Constant, .. exogenous, .. outcomes, .. latents.Distinct()];
        if (outcomes.Length == 0 || arrows.Any(arrow => !arrow.Pairs.Any()))
            return Invalid("No path leads to an observed variable, or an arrow has no name at one end.", "Add it.");
        if (names.Length > MaxVariables)
            return new LimitExceeded("The number of variables", MaxVariables, "Fit a smaller model.");
        if (latents.Except(paths.Select(path => path.From)).FirstOrDefault() is { } idle)
            return Invalid($"No path leaves the latent variable '{idle}'.", "Give it indicators.");
        return from cells in stated.Each(each =>
                CellOf(each.Arrow, Array.LastIndexOf(names, each.To), Array.LastIndexOf(names, each.From), names)
            )
            let bare = new PathLayout(names, exogenous.Length, exogenous.Length + outcomes.Length, cells)
            from merged in cells.GroupBy(cell => cell.Place).Each(bare.Merged)
            select (bare with { Cells = merged }).Anchored().Completed();
    }

    /// <summary>The model in which only the observed exogenous variables covary.</summary>
    public PathLayout Baseline()
    {
        var unrelated = new PathLayout(
            Names[..(ObservedCount + 1)],
            ExogenousCount,
            ObservedCount,
            [.. Enumerable.Range(ExogenousCount + 1, ObservedCount - ExogenousCount).SelectMany(OwnCells)]
        );
        return IsConditional ? unrelated : unrelated.Unconditional();
    }

    /// <summary>The same model with the exogenous variables' moments as parameters.</summary>
    public PathLayout Unconditional()
    {
        int[] exogenous = [.. Enumerable.Range(1, ExogenousCount)];
        return With([.. exogenous.SelectMany(OwnCells), .. Covariances(exogenous)]) with { IsConditional = false };
    }

    public Label LabelOf(PathCell cell)
    {
        string Source(int variable) => IsOutcome(variable) ? $"e.{Names[variable]}" : Names[variable];
        return cell.Kind switch
        {
            ArrowKind.Mean when !IsOutcome(cell.To) => new("", $"mean({Names[cell.To]})"),
            ArrowKind.Path or ArrowKind.Mean => new(Names[cell.To], Names[cell.From]),
            ArrowKind.Covariance => new("", $"cov({Source(cell.From)},{Source(cell.To)})"),
            _ => new("", $"var({Source(cell.To)})", IntervalScale.Log),
        };
    }

    /// <summary>The variables that paths lead to from one, directly or not.</summary>
    public System.Collections.Generic.HashSet<int> Descendants(int variable)
    {
        var (found, pending) = (new System.Collections.Generic.HashSet<int>(), new Stack<int>([variable]));
        while (pending.TryPop(out var source))
            foreach (var path in Paths.Where(path => path.From == source && path.Fixed != 0 && found.Add(path.To)))
                pending.Push(path.To);
        return found;
    }

    private static InvalidOption Invalid(string cause, string remedy) =>
        new(nameof(LinearStructural.Arrows), cause, remedy);

    private static Fin<PathCell> CellOf(Arrow arrow, int to, int from, string[] names)
    {
        var kind = arrow.Kind == ArrowKind.Covariance && to == from ? ArrowKind.Variance : arrow.Kind;
        return (kind, arrow.Fixed) switch
        {
            (ArrowKind.Path, _) when to == from => Invalid($"'{names[to]}' has a path to itself.", "Remove it."),
            (ArrowKind.Reliability, not (> 0 and <= 1)) => Invalid(
                $"The reliability of '{names[to]}' is not a share.",
                "Give one above 0 and at most 1."
            ),
            (_, double.NaN or double.PositiveInfinity or double.NegativeInfinity) or (ArrowKind.Variance, < 0) =>
                Invalid(
                    $"An arrow to '{names[to]}' is fixed at a value that it cannot have.",
                    "Give a finite number, and for a variance one from zero up."
                ),
            (ArrowKind.Path, _) => new PathCell(kind, to, from, arrow.Fixed, arrow.Shared),
            (ArrowKind.Mean, _) => new PathCell(kind, to, 0, arrow.Fixed, arrow.Shared),
            _ => new PathCell(kind, Math.Max(to, from), Math.Min(to, from), arrow.Fixed, arrow.Shared),
        };
    }

    /// <summary>A cell may be stated twice, if at most one statement restricts it.</summary>
    private Fin<PathCell> Merged(IEnumerable<PathCell> statements) =>
        statements.Where(cell => cell.Fixed is not null || cell.Shared is not null).Distinct().ToArray() switch
        {
            [] => statements.First(),
            [{ Kind: ArrowKind.Reliability, To: var to }] when IsLatent(to) || !IsOutcome(to) => Invalid(
                $"'{Names[to]}' has a reliability, and is not an observed outcome.",
                "Add a path to it from the latent variable that it measures."
            ),
            [var only] => only,
            var several => Invalid(
                $"'{LabelOf(several[0]).FullName}' is restricted in two ways.",
                "Keep one of them."
            ),
        };

    /// <summary>Gives a scale to each latent variable that has none.</summary>
    private PathLayout Anchored()
    {
        var anchors = LatentVariables
            .Where(latent =>
                !Cells.Any(cell =>
                    cell.From == latent
                    && cell.Kind is ArrowKind.Path or ArrowKind.Variance
                    && cell.Fixed is not (null or 0)
                )
            )
            .SelectMany(latent =>
                Paths
                    .Where(path => path.From == latent && path.Fixed is null)
                    .OrderBy(path => IsLatent(path.To))
                    .Take(1)
            )
            .ToHashSet();
        return this with
        {
            Cells = [.. Cells.Select(cell => anchors.Contains(cell) ? cell with { Fixed = 1 } : cell)],
        };
    }

    private PathLayout Completed()
    {
        int[] sources = [.. Enumerable.Range(1, Size - 1).Where(variable => !IsOutcome(variable))];
        var complete = With([
            .. Enumerable.Range(ExogenousCount + 1, Size - ExogenousCount - 1).SelectMany(OwnCells),
            .. Covariances(sources).Where(cell => IsLatent(cell.To)),
        ]);
        // The sample's moments are the estimates only if they are unrestricted, and unrelated to every other parameter.
        bool Involves(PathCell cell) =>
            cell.To <= ExogenousCount
            || (cell.Kind == ArrowKind.Covariance && cell.From <= ExogenousCount && cell.Fixed != 0);
        return complete.Cells.Any(Involves) ? complete.Unconditional() : complete;
    }

    private PathCell[] OwnCells(int variable) =>
        [
            new(ArrowKind.Mean, variable, 0, IsLatent(variable) ? 0 : null),
            new(ArrowKind.Variance, variable, variable),
        ];

    private static IEnumerable<PathCell> Covariances(int[] variables) =>
        variables.SelectMany(
            (first, i) => variables.Skip(i + 1).Select(second => new PathCell(ArrowKind.Covariance, second, first))
        );

    /// <summary>Adds the cells that are not stated, and sorts all as they are reported: equations, means, variances, covariances.</summary>
    private PathLayout With(PathCell[] defaults)
    {
        var outcomes = Outcomes;
        int Rank(PathCell cell) =>
            cell.IsDirected && Array.IndexOf(outcomes, cell.To) is >= 0 and var equation
                ? 2 * equation + (int)cell.Kind
                : 2 * Size + (int)(cell.Kind == ArrowKind.Reliability ? ArrowKind.Variance : cell.Kind);
        return this with
        {
            Cells =
            [
                .. Cells
                    .Concat(defaults)
                    .DistinctBy(cell => cell.Place)
                    .OrderBy(Rank)
                    .ThenBy(cell => cell.IsDirected ? (0, 0) : (cell.From, cell.To)),
            ],
        };
    }
}
