namespace PureEcon;

/// <summary>A frame's columns with the effects of some factors removed, without ever forming an indicator.</summary>
internal sealed class Absorption
{
    // The squared residual is to fall to this share of the effects' own sum of squares.
    private const double Tolerance = 1e-24;

    // A well-connected system is solved in this many steps; past them it pays to build a better preconditioner.
    private const int PlainIterations = 60;
    private const int MaxIterations = 50_000;

    private readonly Frame frame;
    private readonly Grouping[] factors;
    private readonly RowTable[] effects;
    private readonly Lazy<FactorRank> rank;

    private Absorption(
        Frame frame,
        Grouping[] factors,
        RowTable[] effects,
        double[] means,
        Func<FactorRank> rank
    ) => (this.frame, this.factors, this.effects, Means, this.rank) = (frame, factors, effects, means, new(rank));

    /// <summary>Each column's weighted mean, from the frame's origins.</summary>
    public double[] Means { get; }

    /// <summary>The number of independent effects, the constant among them.</summary>
    public int Rank => rank.Value.Value;

    /// <summary>The weighted residuals of each column on the effects. The constant's column is left as it was.</summary>
    public RowStream Residuals =>
        Enumerable
            .Range(0, factors.Length)
            .Aggregate(frame.Rows, (rows, f) => rows.Subtract(effects[f], factors[f]))
            .Weigh(frame.Sample.Weights);

    public IEnumerable<Note> Notes =>
        rank.Value.IsExact
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    "Absorb",
                    "With three or more large factors, redundant effects are counted pair by pair, so the residual degrees of freedom may be slightly too few."
                ),
            ];

    /// <summary>The variables of a list of factors to absorb, which may be written with or without <c>i.</c></summary>
    public static Fin<string[]> Names(Terms factors, Dataset data) =>
        from terms in new TermExpansion(data.Names).Expand(factors)
        from names in terms.Each<Term, string>(term =>
            term.Parts is [{ Role: not TermRole.Continuous, Levels.Count: 0, Variable.Shift.IsNone: true } part]
                ? part.Variable.Name
                : new InvalidVariable(
                    $"{term}",
                    $"'{term}' is not a single factor, so it cannot be absorbed.",
                    "Number an interaction's cells with GroupId, and absorb that."
                )
        )
        select names.Distinct().ToArray();

    public static Grouping[] Factors(Sample sample, string[] names)
    {
        var factors = new Grouping[names.Length];
        sample.Execution.ForEach(
            names.Length,
            f => factors[f] = Ordering.Group(sample.Rows, sample.Data[names[f]])
        );
        return factors;
    }

    public static Fin<Absorption> Of(Frame frame, Grouping[] factors)
    {
        var (weights, execution) = (frame.Sample.Weights, frame.Execution);
        int[] bySize = [.. Enumerable.Range(0, factors.Length).OrderByDescending(f => factors[f].Count)];
        var system = new FactorSystem([.. bySize.Select(f => factors[f])], weights, execution);
        var sums = frame.Rows.Scale(weights).SumBy(system.Factors);
        var totals = RowStream.Of(sums[^1], execution).Sum();
        foreach (var table in sums)
            for (var level = 0; level < table.Rows; level++)
                table[level, 0] = 0;
        return from solved in Solve(system, sums, execution)
            select new Absorption(
                frame,
                factors,
                [.. Enumerable.Range(0, factors.Length).Select(f => solved[Array.IndexOf(bySize, f)])],
                [0, .. totals.Skip(1).Select(total => total / totals[0])],
                () => FactorRank.Of(system)
            );
    }

    /// <summary>The least-squares problem of the residuals, given the columns' centred sums of squares before absorption.</summary>
    public LeastSquares Problem(double[] originalSquares) =>
        LeastSquares.Of(frame, Residuals) with
        {
            Origins = [.. frame.Origins.Zip(Means, (origin, mean) => origin + mean)],
            OriginalSquares = originalSquares,
            RemovedBecause = "the absorbed effects span it",
        };

    /// <summary>One factor's estimated effects on the outcome, which average zero over the rows.</summary>
    public double[] EffectsOf(int factor, Regression regression)
    {
        var values = effects[factor].Times(regression.ResidualWeights);
        var mean = Moments.Mean(values, factors[factor].Totals(frame.Sample.Weights));
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>The sum of the effects of the named factors, which are the last ones, as a formula.</summary>
    public Expr Formula(IReadOnlyList<string> names, Regression regression) =>
        Expr.Sum(
            names
                .Select((name, i) => (name, factor: factors.Length - names.Count + i))
                .Select(each => new LookupNode(
                    "effect",
                    new(each.name, default),
                    Ordering.Levels(frame.Sample.Rows, frame.Sample.Data[each.name], factors[each.factor]),
                    EffectsOf(each.factor, regression)
                ))
        );

    /// <summary>Turns each factor's sums of the columns into its effects on them, in place.</summary>
    private static Fin<RowTable[]> Solve(FactorSystem system, RowTable[] sums, Execution execution)
    {
        var (first, width) = (sums[0], sums[0].Width);
        var targets = new double[width];
        foreach (var (table, counts) in sums.Zip(system.Counts))
            Sums.AddScaled(
                targets,
                RowStream.Of(table, execution).Weigh([.. counts.Select(count => 1 / count)]).Gram().Diagonal(),
                Tolerance
            );

        var right = new RowTable(system.Unknowns, width);
        for (var f = 1; f < sums.Length; f++)
            sums[f].Values.CopyTo(right.Range(system.Offsets[f], sums[f].Rows));
        RowKernels.Scale(first, system.InverseCounts);
        system.SubtractFirst(first, right);

        var inverseDiagonal = system.InverseDiagonal();
        void Jacobi(RowTable input, RowTable output)
        {
            input.Values.CopyTo(output.Values, 0);
            RowKernels.Scale(output, inverseDiagonal);
        }
        var solver = new ConjugateGradients(system.Operator(width), right, targets);
        var solved = system.Reduced is { } matrix
            ? solver.Run(Jacobi, PlainIterations, execution)
                || solver.Run(new PartialElimination(matrix, system.Floors).Apply, MaxIterations, execution)
            : solver.Run(Jacobi, MaxIterations, execution);
        if (!solved)
            return execution.IsCancelled
                ? new Cancelled()
                : new NotConverged(
                    "Absorbing the effects",
                    solver.Iterations,
                    [],
                    "Keep the best-connected part of the data, or absorb fewer factors."
                );

        RowKernels.Scale(first, system.Counts[0]);
        system.Tables[0].AddProduct(solver.Solution, -1, first, execution);
        RowKernels.Scale(first, system.InverseCounts);
        for (var f = 1; f < sums.Length; f++)
            solver.Solution.Range(system.Offsets[f], sums[f].Rows).CopyTo(sums[f].Values);
        return sums;
    }
}
