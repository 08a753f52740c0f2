namespace PureEcon.Learning;

/// <summary>A path with the step that was chosen on it.</summary>
internal sealed record Chosen(LassoProblem Problem, Loss Loss, PathPoint[] Points, int Position)
{
    /// <summary>How many steps an earlier stage took.</summary>
    public int Earlier { get; init; }

    public ValueList<Note> Notes { get; init; } = [];

    public Candidate[] Selected => Problem.Selected(Points[Position].Point);

    public LinearRule Penalized => RuleAt(Points[Position]);

    public LinearRule RuleAt(PathPoint point) => new(Problem.Columns, Loss.Unscaled(point.Point));

    public Fin<LinearRule> Refit() => Problem.Refit(Selected).Map(refit => refit.Rule);

    public double Criterion(PathPoint point)
    {
        var (count, deviance) = (Problem.Rows.Count, point.RefittedDeviance ?? point.Deviance);
        return count * (Problem.Family.IsLinear ? Math.Log(deviance) : deviance)
            + point.Point.Skip(1).Count(value => value != 0) * Math.Log(count);
    }
}

/// <summary>Applies a rule for the penalty to any problem on one sample.</summary>
internal sealed record Selector(PenaltyChoice Choice, Grouping? Folds, ValueList<double> Mixings)
{
    /// <summary>Random folds keep a cluster together.</summary>
    public static Fin<Selector> Of(
        PenaltyChoice choice,
        Sample sample,
        string? cluster,
        ValueList<double> mixings
    ) =>
        from _ in choice.Validate(mixings)
        from selector in choice.ItsFolds is { } folds
            ? folds.Within(cluster).Assign(sample).Map(split => new Selector(choice, split, mixings))
            : new Selector(choice, null, mixings)
        select selector;

    public Fin<Chosen> Choose(LassoProblem problem) =>
        Choice switch
        {
            PenaltyChoice.PluggedIn plugin when new PluginPenalty(problem, plugin.Homoskedastic) is var search =>
                search.Run().Map(point => new Chosen(problem, search.Loss, [point], 0)),
            PenaltyChoice.Validated validated => Path(problem, problem.EqualLoadings)
                .Map(path => ByValidation(path, validated.WithinOneError)),
            PenaltyChoice.Adapted => Path(problem, problem.EqualLoadings)
                .Bind(path => Adapt(ByValidation(path, withinOneError: false))),
            PenaltyChoice.Informed informed => Path(problem, problem.EqualLoadings)
                .Map(path => ByCriterion(informed.Refit ? WithRefits(path) : path)),
            _ => Path(problem, problem.EqualLoadings),
        };

    private Fin<Chosen> Path(LassoProblem problem, double[] loadings)
    {
        var search = new PathSearch(problem, Folds, loadings);
        return search
            .Run(Mixings, (Choice as PenaltyChoice.Stated)?.Level)
            .Map(points => new Chosen(problem, search.Whole, points, points.Length - 1));
    }

    private static Chosen ByValidation(Chosen path, bool withinOneError)
    {
        var (position, best) = path.Points.Index().MinBy(each => each.Item.Validation!.Value.Mean);
        var (least, error) = best.Validation!.Value;
        bool SharesMixing(PathPoint point) => point.Penalty.Mixing == best.Penalty.Mixing;
        Note unfinished = new(
            NoteKind.Caution,
            path.Problem.Outcome.Name,
            $"The cross-validated error of '{path.Problem.Outcome.Name}' is least at the smallest penalty on the path, so the penalty does little."
        );
        return path with
        {
            Position = withinOneError
                ? Array.FindIndex(
                    path.Points,
                    point => SharesMixing(point) && point.Validation!.Value.Mean <= least + error
                )
                : position,
            Notes = position > 0 && position == Array.FindLastIndex(path.Points, SharesMixing) ? [unfinished] : [],
        };
    }

    /// <summary>Zou (2006): a second lasso among the chosen columns, each penalized by the inverse of its first coefficient.</summary>
    private Fin<Chosen> Adapt(Chosen first)
    {
        var forced = first.Problem.Forced.Length;
        double[] inverses =
        [
            .. first
                .Points[first.Position]
                .Point.Skip(forced)
                .Where(value => value != 0)
                .Select(value => 1 / Math.Abs(value)),
        ];
        if (inverses.Length == 0)
            return first;
        var mean = inverses.Average();
        return Path(
                first.Problem with
                {
                    Optional = first.Selected,
                },
                [.. new double[forced], .. inverses.Select(each => each / mean)]
            )
            .Map(second =>
                ByValidation(second, withinOneError: false) with
                {
                    Earlier = first.Points.Length,
                    Notes = [],
                }
            );
    }

    private static Chosen ByCriterion(Chosen path) =>
        path with
        {
            Position = path.Points.Index().MinBy(each => path.Criterion(each.Item)).Index,
        };

    private static Chosen WithRefits(Chosen path)
    {
        var (points, last, deviance) = (new List<PathPoint>(), default(Candidate[]), 0.0);
        foreach (var point in path.Points)
        {
            var selected = path.Problem.Selected(point.Point);
            if (last?.SequenceEqual(selected) != true)
                deviance = path
                    .Problem.Refit(last = selected)
                    .Match(refit => refit.Deviance, _ => double.PositiveInfinity);
            points.Add(point with { RefittedDeviance = deviance });
        }
        return path with { Points = [.. points] };
    }
}
