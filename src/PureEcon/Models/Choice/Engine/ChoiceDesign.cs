namespace PureEcon.Choice;

/// <summary>Regressors with a coefficient for each alternative, or each nest, but a base.</summary>
/// <param name="Variable">The variable that names the alternatives or nests.</param>
/// <param name="Regressors">The regressors, which describe the chooser.</param>
/// <param name="Constant">Whether each has a constant.</param>
/// <param name="Base">The base, by value or by label; null for the model's default.</param>
/// <param name="NestLevel">The level of the tree; null for the alternatives.</param>
internal sealed record BranchEquations(
    string Variable,
    Terms Regressors,
    bool Constant,
    Level? Base,
    int? NestLevel
);

/// <summary>The values of a variable in a sample, with their names and how often each is preferred to another.</summary>
internal sealed record Branches(string Variable, LevelSet Levels, string[] Names, double[] Preferred)
{
    public static Branches Of(Column column, ChoiceSample sample, double[] responses, bool isNest)
    {
        var (rows, groups) = (sample.Sample.Rows, Ordering.Group(sample.Sample.Rows, column));
        var preferred = new double[groups.Count];
        for (var set = 0; set < sample.Sets; set++)
        {
            var (start, end) = (sample.SetStarts[set], sample.SetStarts[set + 1]);
            var worst = System.Numerics.Tensors.TensorPrimitives.Min<double>(responses.AsSpan(start..end));
            for (var position = start; position < end; position++)
                preferred[groups.Codes[position]] +=
                    responses[position] > worst ? sample.Sample.Weights?[position] ?? 1 : 0;
        }
        var levels = Ordering.Levels(rows, column, groups);
        // A bare number could name a nest of any level, or an alternative.
        string NameOf(double value) =>
            column.DisplayValue(value) is var shown && isNest && !column.IsText && shown == Spelling.Number(value)
                ? column.Name + shown
                : shown;
        return new(column.Name, levels, Array.ConvertAll(levels.Numbers, NameOf), preferred);
    }

    public Fin<int> Find(Level level) =>
        Math.Max(Levels.IndexOf(level), Array.IndexOf(Names, $"{level}")) is >= 0 and var found
            ? found
            : new InvalidVariable(
                Variable,
                $"'{Variable}' is never {level} in the sample.",
                $"Choose among {Spelling.Quoted(Names.Take(10))}."
            );
}

/// <summary>A choice model's regressors on its sample, less those that do not vary within sets or that others span.</summary>
internal sealed record ChoiceDesign(ChoiceSample Sample, Design Design, ValueList<Omission> Omitted)
{
    private const double CollinearShare = 1e-12;

    /// <summary>Each column's root mean square about the first row of its set.</summary>
    public double[] Units { get; private init; } = [];

    public int?[] NestLevels { get; private init; } = [];

    /// <summary>Whether each column has one coefficient for all alternatives.</summary>
    public bool[] IsCommon { get; private init; } = [];

    /// <summary>The nests of each level from the top, and then the alternatives, each with its base.</summary>
    public (Branches Branches, int Base)[] Tree { get; private init; } = [];

    public IEnumerable<Label> Labels => Design.Columns.Select(column => new Label(column.Equation!, column.Name));

    /// <summary>Every column with a fixed coefficient.</summary>
    public IEnumerable<UtilityTerm> Terms =>
        Labels.Select(
            (label, j) =>
                new UtilityTerm(Design.Columns[j].Formula, Expr.Parameter(label.FullName))
                {
                    NestLevel = NestLevels[j],
                }
        );

    /// <summary>Builds the columns: first the attributes, under the equation <paramref name="name"/>, and then those of each branch.</summary>
    public static Fin<ChoiceDesign> Build(
        ChoiceSample sample,
        Binder binder,
        string name,
        Terms attributes,
        (BranchEquations Equations, Branches Branches, int Base)[] tree
    )
    {
        Fin<Design> DesignOf(Terms terms) =>
            Design
                .Expand(terms, binder.Data)
                .Bind(expanded =>
                    Design.Build(
                        expanded,
                        binder,
                        sample.Sample.Rows,
                        sample.Sample.Frequencies,
                        sample.Sample.Execution
                    )
                );
        return from common in DesignOf(attributes)
            from own in tree.Each(level => DesignOf(level.Equations.Regressors))
            from _ in Check.That(
                common.Columns.Count
                    + tree.Select(
                            (level, i) =>
                                (level.Branches.Levels.Count - 1.0)
                                * (own[i].Columns.Count + (level.Equations.Constant ? 1 : 0))
                        )
                        .Sum()
                    <= Design.MaxColumns,
                () =>
                    new LimitExceeded(
                        "The number of coefficients, with each alternative's own counted,",
                        Design.MaxColumns,
                        "Leave out the constants and the choosers' regressors, or merge alternatives."
                    )
            )
            let columns = common
                .Columns.Select(column => (Column: column with { Equation = name }, NestLevel: default(int?)))
                .Concat(
                    tree.SelectMany(
                        (level, i) =>
                            ByBranch(level.Equations, level.Branches, level.Base, own[i])
                                .Select(column => (column, level.Equations.NestLevel))
                    )
                )
                .ToArray()
            from screened in new ChoiceDesign(
                sample,
                new(
                    [.. columns.Select(each => each.Item1)],
                    [.. own.Prepend(common).SelectMany(each => each.Factors).DistinctBy(factor => factor.Variable)]
                ),
                []
            )
            {
                NestLevels = [.. columns.Select(each => each.Item2)],
                IsCommon = [.. columns.Select((_, j) => j < common.Columns.Count)],
                Tree = [.. tree.Select(level => (level.Branches, level.Base))],
            }.Screened(binder)
            select screened;
    }

    private static IEnumerable<DesignColumn> ByBranch(
        BranchEquations equations,
        Branches branches,
        int baseline,
        Design own
    ) =>
        from branch in Enumerable.Range(0, branches.Levels.Count)
        where branch != baseline
        from column in equations.Constant ? own.Columns.Append(new DesignColumn(Label.Constant, [])) : own.Columns
        select new DesignColumn(
            column.Name,
            [new IndicatorNode(new(equations.Variable, default), branches.Levels[branch]), .. column.Atoms]
        )
        {
            Equation = branches.Names[branch],
        };

    private Fin<ChoiceDesign> Screened(Binder binder)
    {
        if (Labels.CountBy(label => label.FullName).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            return new InvalidVariable(
                repeated,
                $"Two coefficients would be named '{repeated}'.",
                "Give the alternatives and nests different labels."
            );
        if (Design.Columns.Count == 0)
            return new InvalidOption(
                nameof(ChoiceModel.Regressors),
                "The model has neither regressors nor constants.",
                "Add a regressor."
            );
        if (
            binder
                .Bind([.. Design.Columns.Select(column => column.Formula)], Arithmetic.Model)
                .Failed(out var bound, out var error)
        )
            return error;
        var gram = WithinSets(bound).Weigh(Sample.Sample.Weights).Gram();
        if (
            Array.FindIndex(gram.Diagonal(), squares => squares is not (0 or (> 1e-140 and < 1e140)))
            is >= 0
                and var extreme
        )
            return new InvalidVariable(
                Design.Columns[extreme].Name,
                $"'{Design.Columns[extreme].Name}' has values too large or too small to compute variances with.",
                "Rescale it."
            );
        // Constants are tried first, so that collinearity never removes one in favour of a regressor.
        var candidates = Enumerable.Range(0, gram.Rows).OrderBy(j => Design.Columns[j].Name != Label.Constant);
        int[] kept = [.. Triangle.OfGram(gram, candidates, j => CollinearShare * gram[j, j]).Kept.Order()];
        if (kept.Length == 0)
            return new InsufficientData(
                $"Nothing is left to estimate: no regressor varies within a {Sample.Noun} ({Spelling.Quoted(Design.Columns.Take(5).Select(column => column.Name))}).",
                "Use a regressor that differs among a chooser's rows."
            );
        Omission Omit(int j) =>
            new(
                IsCommon[j] ? Design.Columns[j] : Design.Columns[j] with { Name = Labels.ElementAt(j).FullName },
                [],
                gram[j, j] == 0
                    ? $"it does not vary within any {Sample.Noun}"
                    : $"other terms span it within each {Sample.Noun}"
            );
        return this with
        {
            Design = Design with { Columns = [.. kept.Select(j => Design.Columns[j])] },
            Omitted = [.. Enumerable.Range(0, gram.Rows).Except(kept).Select(Omit)],
            Units = [.. kept.Select(j => Math.Sqrt(gram[j, j] / Sample.Sample.TotalWeight))],
            NestLevels = [.. kept.Select(j => NestLevels[j])],
            IsCommon = [.. kept.Select(j => IsCommon[j])],
        };
    }

    /// <summary>Each row less the first of its set, which leaves a column that is constant within sets exactly zero.</summary>
    private RowStream WithinSets(Evaluator columns) =>
        columns
            .Stream(Sample.Sample.Rows, Partition.OfGroups(Sample.SetStarts), Sample.Sample.Execution)
            .Modify((rows, block) => RowKernels.SubtractFirsts(rows, block, Sample.SetStarts));
}
