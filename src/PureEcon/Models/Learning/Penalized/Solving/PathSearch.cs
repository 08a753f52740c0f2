namespace PureEcon.Learning;

/// <summary>One solution on a path, in standardized coefficients.</summary>
internal sealed record PathPoint(Penalty Penalty, double[] Point, double Deviance)
{
    /// <summary>The mean deviance of held-out rows, with its standard error over the folds.</summary>
    public (double Mean, double Error)? Validation { get; init; }

    /// <summary>The deviance that the information criterion uses, if not the penalized fit's own.</summary>
    public double? RefittedDeviance { get; init; }
}

/// <summary>Solves a problem over a grid of penalties, in the whole sample and without each fold.</summary>
internal sealed class PathSearch(LassoProblem problem, Grouping? folds, double[] loadings)
{
    private const int GridSize = 100;

    /// <summary>Folds run this far down the grid between looks at whether their error has turned up.</summary>
    private const int StageLength = 20;

    private readonly Func<int?, Loss> losses = problem.Losses(folds ?? Grouping.Single(problem.Rows.Shares.Length));

    public Loss Whole => field ??= losses(null);

    /// <summary>Each mixing's path in turn, down to a penalty if one is given.</summary>
    public Fin<PathPoint[]> Run(IReadOnlyList<double> mixings, double? last = null)
    {
        if (problem.Check(Whole).Failed(out _, out var error))
            return error;
        var forced = new PenalizedSolver(Whole);
        if (!forced.Solve(new(double.PositiveInfinity, 1, loadings)))
            return problem.NoMinimum();
        var steepest = loadings
            .Select((loading, j) => loading == 0 ? 0 : Math.Abs(forced.Slope[j]) / loading)
            .Max();
        double Top(double mixing) => steepest / Math.Max(mixing, 0.001);
        var ratio = problem.Optional.Length > problem.Rows.Count ? 1e-2 : 1e-4;
        double[] grid =
        [
            .. mixings.Select(Top).OrderDescending().SkipLast(1),
            .. Enumerable
                .Range(0, GridSize)
                .Select(j => Top(mixings.Max()) * Math.Pow(ratio, j / (GridSize - 1.0))),
        ];
        return mixings
            .OrderDescending()
            .Each(mixing =>
            {
                var levels = grid.Where(level => level <= Top(mixing) && !(level <= last))
                    .Distinct()
                    .Concat(last is { } end ? [end] : []);
                return Descend(levels.Select(level => new Penalty(level, mixing, loadings)), forced, last is null)
                    .Bind(path => folds is null ? path : Validated(path, folds));
            })
            .Map(paths => paths.SelectMany(path => path).ToArray());
    }

    /// <summary>Unless it must reach the end, a path stops where a lower penalty explains hardly more.</summary>
    private Fin<PathPoint[]> Descend(IEnumerable<Penalty> penalties, PenalizedSolver forced, bool mayStop)
    {
        var (solver, path, explained) = (new PenalizedSolver(Whole, forced.Point), new List<PathPoint>(), 0.0);
        foreach (var penalty in penalties)
        {
            if (problem.Execution.IsCancelled)
                return new Cancelled();
            if (!solver.Solve(penalty))
                return mayStop && path.Count > 0 ? path.ToArray() : problem.NoMinimum();
            path.Add(new(penalty, solver.Point, 2 * solver.Value));
            var share = 1 - solver.Value / forced.Value;
            if (mayStop && explained > 0 && (share - explained < 1e-5 * explained || share > 1 - 1e-9))
                break;
            explained = share;
        }
        return path.ToArray();
    }

    private Fin<PathPoint[]> Validated(PathPoint[] path, Grouping split)
    {
        var totals = split.Totals(problem.Rows.Shares);
        int[] used = [.. Enumerable.Range(0, split.Count).Where(fold => totals[fold] > 0)];
        var (starts, failures) = (new double[]?[used.Length], new Error?[used.Length]);
        var errors = Array.ConvertAll(path, _ => new double[used.Length]);
        var validated = new List<PathPoint>();
        for (var first = 0; first < path.Length && !HasTurnedUp(validated); first += StageLength)
        {
            var end = Math.Min(path.Length, first + StageLength);
            problem.Execution.ForEach(used.Length, RunStage);
            if (failures.FirstOrDefault(failure => failure is not null) is { } error)
                return error;
            for (var step = first; step < end && !HasTurnedUp(validated); step++)
            {
                var mean = Sums.Of(errors[step]);
                var variance = used.Select(
                        (fold, k) => totals[fold] * Math.Pow(errors[step][k] / totals[fold] - mean, 2)
                    )
                    .Sum();
                validated.Add(path[step] with { Validation = (mean, Math.Sqrt(variance / (used.Length - 1))) });
            }
            problem.Execution.Progress?.Report(new("Penalties", end, path.Length));

            void RunStage(int k)
            {
                var loss = losses(used[k]);
                if (
                    (problem.Execution.IsCancelled ? new Cancelled() : problem.Check(loss)).Failed(
                        out _,
                        out failures[k]
                    )
                )
                    return;
                var solver = new PenalizedSolver(loss, starts[k]);
                for (var step = first; step < end; step++)
                    errors[step][k] = solver.Solve(path[step].Penalty)
                        ? loss.HeldOut(solver.Point)
                        : double.PositiveInfinity;
                starts[k] = solver.Point;
            }
        }
        return validated.ToArray();
    }

    /// <summary>Stata's rule: three later errors, or five in an index model, are a thousandth above the least.</summary>
    private bool HasTurnedUp(List<PathPoint> path)
    {
        double[] errors = [.. path.Select(point => point.Validation!.Value.Mean)];
        var least = errors.DefaultIfEmpty().Min();
        return errors.SkipWhile(error => error != least).Count(error => error > 1.001 * least)
            >= (problem.Family.IsLinear ? 3 : 5);
    }
}
