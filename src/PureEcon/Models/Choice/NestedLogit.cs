namespace PureEcon.Choice;

/// <summary>One level of a nested logit's tree.</summary>
/// <param name="Variable">Names, in each row, the nest that its alternative belongs to.</param>
public sealed record Nesting(string Variable)
{
    /// <summary>Regressors that describe the chooser. Each nest but the base gets a coefficient of each.</summary>
    public Terms Regressors { get; init; } = Terms.None;

    /// <summary>Whether each nest but the base has a constant.</summary>
    public bool Constant { get; init; }

    /// <summary>The base nest, by its value or its label; null for the first.</summary>
    public Level? Base { get; init; }
}

/// <summary>A logit whose errors are correlated within nests of alternatives. <c>Levels</c> go from the top down, and the default base is the first alternative.</summary>
public sealed record NestedLogit(string Outcome, Terms Regressors, ChoiceSets Sets, ValueList<Nesting> Levels)
    : AlternativesModel(Outcome, Regressors, Sets)
{
    /// <summary>Whether utilities are divided by their nest's dissimilarity, as utility maximization requires.</summary>
    public bool Scaled { get; init; } = true;

    internal override string Title => Scaled ? "Nested logit" : "Nested logit, unscaled";

    private protected override IEnumerable<BranchEquations> Equations =>
        Levels
            .Select(
                (level, depth) =>
                    new BranchEquations(level.Variable, level.Regressors, level.Constant, level.Base, depth)
            )
            .Concat(base.Equations);

    private protected override Fin<ChoicePlan>? Extend(ChoiceDesign design, ChoicePlan logit)
    {
        if (
            Levels.Count == 0
            || Levels.Select(level => level.Variable).Append(Sets.Alternative).Distinct().Count() <= Levels.Count
        )
            return new InvalidOption(
                nameof(Levels),
                "A nested logit needs at least one level of nests, each with a variable of its own.",
                "Name the variables that define the nests."
            );
        return from sizes in Enumerable.Range(0, Levels.Count).Each(depth => BranchCounts(design, depth))
            let taus = sizes
                .Select(
                    (counts, depth) =>
                        counts
                            // A nest of one branch is that branch, unless its dissimilarity rescales an alternative's utility.
                            .Select(
                                (count, nest) =>
                                    count == 1 && (Scaled || depth < Levels.Count - 1)
                                        ? null
                                        : new ChoiceParameter(
                                            new(Label.Ancillary, $"{design.Tree[depth].Branches.Names[nest]}_tau"),
                                            1
                                        )
                            )
                            .ToArray()
                )
                .ToArray()
            let free = taus.SelectMany(level => level).OfType<ChoiceParameter>().ToArray()
            from _ in Check.That(
                free.DistinctBy(tau => tau.Label).Count() == free.Length,
                () =>
                    new InvalidOption(
                        nameof(Levels),
                        "Two nests have the same name.",
                        "Give them different labels."
                    )
            )
            let levels = taus.Select(
                (level, depth) =>
                    new TreeLevel(
                        Levels[depth].Variable,
                        design.Tree[depth].Branches.Levels,
                        [.. level.Select(tau => tau?.Formula ?? 1)]
                    )
            )
            select new ChoicePlan(
                logit.Utility with
                {
                    Law = new NestedLaw([.. levels], Scaled),
                },
                [.. logit.Parameters, .. free]
            );
    }

    /// <summary>How many branches each nest of a level has. A branch must lie in one nest.</summary>
    private static Fin<int[]> BranchCounts(ChoiceDesign design, int depth)
    {
        var (sample, upper, lower) = (
            design.Sample.Sample,
            design.Tree[depth].Branches,
            design.Tree[depth + 1].Branches
        );
        var (nests, branches) = (
            Ordering.Group(sample.Rows, sample.Data[upper.Variable]),
            Ordering.Group(sample.Rows, sample.Data[lower.Variable])
        );
        int[] parents = [.. branches.Firsts().Select(position => nests.Codes[position])];
        if (nests.Count < 2)
            return new InvalidVariable(
                upper.Variable,
                $"'{upper.Variable}' defines only one nest.",
                "Leave that level out."
            );
        for (var position = 0; position < sample.Count; position++)
            if (parents[branches.Codes[position]] != nests.Codes[position])
                return new InvalidVariable(
                    upper.Variable,
                    $"'{lower.Names[branches.Codes[position]]}' of '{lower.Variable}' lies in more than one nest of '{upper.Variable}'.",
                    "Put each in one nest, and list the levels from the top down."
                );
        return Enumerable.Range(0, nests.Count).Select(nest => parents.Count(parent => parent == nest)).ToArray();
    }
}
