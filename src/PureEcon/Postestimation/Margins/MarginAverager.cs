namespace PureEcon;

/// <summary>Some rows of the estimation sample to average over, with their weights.</summary>
internal sealed record MarginGroup(ValueList<string> Name, RowSet Rows, double[]? Weights, Execution Execution)
{
    public static Fin<MarginGroup[]> Of(Sample sample, Expr? condition, Terms over) =>
        from keys in sample.Data.Resolve(over)
        from marks in Condition.Mark(new(sample.Data), condition, sample.Execution)
        from groups in condition is null && keys.Count == 0
            ? new MarginGroup[] { new([], sample.Rows, sample.Weights, sample.Execution) }
            : Split(
                sample,
                keys,
                [
                    .. Enumerable
                        .Range(0, sample.Count)
                        .Where(i => marks.Holds[sample.Rows[i]] && keys.All(key => !key.IsMissing(sample.Rows[i]))),
                ]
            )
        select groups;

    /// <summary>The weighted means of formulas over the rows.</summary>
    public Fin<double[]> Means(Binder binder, IReadOnlyList<Expr> formulas, Func<string, double> parameters) =>
        from bound in binder.Bind([1, .. formulas], Arithmetic.Model, withParameters: true)
        let sums = bound
            .Stream(Rows, Partition.OfRows(Rows.Count), Execution, null, parameters)
            .Scale(Weights)
            .Sum()
        select sums.Skip(1).Select(sum => sum / sums[0]).ToArray();

    private static Fin<MarginGroup[]> Split(Sample sample, ValueList<Column> keys, int[] positions)
    {
        if (positions.Length == 0)
            return new EmptySample(
                "No row of the estimation sample is left to average over.",
                "Check the condition and the grouping variables."
            );
        var (items, starts) = Ordering.Group(sample.Rows.At(positions), keys).Members();
        MarginGroup Group(int group)
        {
            var own = Array.ConvertAll(items[starts[group]..starts[group + 1]], item => positions[item]);
            var (rows, weights) = (
                sample.Rows.At(own),
                sample.Weights is null ? null : RowSet.Of(own).Gather(sample.Weights)
            );
            return new(
                [.. keys.Select(key => $"{Expr.Indicator(key.Name, key.LevelAt(rows[0]))}")],
                rows,
                weights,
                sample.Execution
            );
        }
        return MarginPlan
            .Limit(starts.Length - 1)
            .Map(_ => Enumerable.Range(0, starts.Length - 1).Select(Group).ToArray());
    }
}

/// <summary>Averages formulas and their derivatives in the coefficients over groups of rows.</summary>
internal sealed class MarginAverager(Margins request, ModelFit fit)
{
    private const double EstimableTolerance = 1e-5;

    private readonly Binder binder = new(fit.Sample.Data);
    private readonly Func<string, double> values = fit.Coefficients.ValueOf();
    private readonly Expr[] parameters =
    [
        .. fit.Coefficients.Parameters(),
        .. fit.Omissions.Select((_, i) => ModelFit.OmittedCoefficient(i)),
    ];

    public Fin<Estimates> Average(MarginQuery[] queries, MarginGroup[] groups) =>
        from _ in MarginPlan.Limit((double)queries.Length * groups.Length)
        from rows in queries
            .SelectMany(_ => groups, (query, among) => (query, among))
            .Each(each => Average(each.query, each.among))
        let jacobian = Matrix.Create(
            rows.Length,
            fit.Coefficients.Count,
            (i, j) => rows[i].Problem is null ? rows[i].Means[j + 1] : 0
        )
        let estimates = fit.Coefficients.Derive(
            [.. rows.Select(row => row.Label)],
            [.. rows.Select(row => row.Problem is null ? row.Means[0] : Missing.Value)],
            jacobian
        )
        select estimates with
        {
            Notes =
            [
                .. rows.Where(row => row.Problem is not null)
                    .Select(row => new Note(
                        NoteKind.Unavailable,
                        row.Label.FullName,
                        $"The margin {row.Label.FullName} {row.Problem}."
                    )),
            ],
        };

    private Fin<(Label Label, double[] Means, string? Problem)> Average(MarginQuery query, MarginGroup among)
    {
        if (among.Execution.IsCancelled)
            return new Cancelled();
        var cell = string.Join('#', query.Cell.Concat(among.Name));
        var label =
            cell.Length > 0
                ? new Label(query.Slope, cell)
                : new("", query.Slope.Length > 0 ? query.Slope : Label.Constant);
        return from formula in AtMeans(Balanced(query.Formula), among)
            from means in among.Means(binder, [formula, .. Calculus.Gradient(formula, parameters)], values)
            select (label, means, ProblemWith(means));
    }

    private Expr Balanced(Expr formula) =>
        request.AsBalanced
            ? formula.Rewrite(node =>
                node is IndicatorNode indicator && fit.Design.FactorOf(indicator.Source) is { } factor
                    ? 1.0 / factor.Levels.Count
                    : node
            )
            : formula;

    private Fin<Expr> AtMeans(Expr formula, MarginGroup among)
    {
        Expr[] varying = request.AtMeans
            ? [.. formula.Leaves().Where(leaf => leaf is VariableNode or IndicatorNode or LookupNode)]
            : [];
        return varying.Length == 0
            ? formula
            : among
                .Means(binder, varying, values)
                .Map(means =>
                    formula.Substitute(varying.Zip(means, (leaf, mean) => (leaf, (Expr)mean)).ToDictionary())
                );
    }

    /// <summary>A margin is estimable if it would be the same whichever of some collinear terms had been omitted.</summary>
    private string? ProblemWith(double[] means)
    {
        if (!means.All(double.IsFinite))
            return "is undefined in some rows";
        foreach (var (i, omission) in fit.Omissions.Index())
        {
            var (own, implied) = (
                means[1 + fit.Coefficients.Count + i],
                omission.Alias.Select((weight, k) => weight * means[1 + k]).ToArray()
            );
            if (Math.Abs(own - implied.Sum()) > EstimableTolerance * (Math.Abs(own) + implied.Sum(Math.Abs)))
                return $"is not estimable, because it depends on the omitted term '{omission.Column.Name}'";
        }
        return null;
    }
}
