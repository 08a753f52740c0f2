namespace PureEcon.Choice;

/// <summary>
/// Margins of a choice model: each alternative's share, and its response to a variable of the chooser or, in turn, of each
/// alternative. The attributes are packed into one formula, so that scenarios and levels are set as in any other model.
/// </summary>
internal sealed class ChoiceMargins(Utility utility, ModelFit fit, Margins request, Execution execution)
{
    private const string Outcome = "_outcome";

    private readonly Binder binder = new(request.Data ?? fit.Sample.Data);
    private readonly Expr packed = Expr.Sum(utility.Terms.Select((term, j) => new SlotNode(j) * term.Attribute));
    private readonly Margins plain = request with { Slopes = Terms.None };

    private bool InLogs =>
        !request.Slopes.IsEmpty && request.SlopeKind is SlopeKind.Elasticity or SlopeKind.ProportionalInResponse;

    private VariableNode Alternative => new(utility.Keys.Alternative!, default);

    public Fin<Estimates> Run(Prediction kind)
    {
        if (kind != Prediction.Choice || utility.Alternatives is null || request.Unconditional)
            return new NotApplicable(
                request.Unconditional
                    ? "Choice margins have no unconditional variance."
                    : $"The prediction {kind} has no margins in this model.",
                request.Unconditional ? "Bootstrap the pipeline over choosers." : $"Use {fit.UsualMargin}."
            );
        return from cells in new MarginPlan(plain, fit, packed).Queries()
            from sample in Population()
            from groups in Groups(sample.Sample)
            from variables in Variables()
            from _ in MarginPlan.Limit(
                Math.Pow(utility.Alternatives.Count, request.Slopes.IsEmpty ? 1 : 2)
                    * cells.All.Length
                    * groups.Length
                    * Math.Max(1, variables.Length)
            )
            from parts in groups.Each(among =>
                (
                    request.Slopes.IsEmpty
                        ? Shares(cells.All, among.Sample)
                        : variables.Each(part => Effects(part, cells.All, sample, among.Sample)).Map(Flat)
                ).Map(rows => rows.Select(row => row with { Cell = [.. row.Cell, .. among.Cell] }).ToArray())
            )
            let margins = Flat(parts)
            select fit.Coefficients.Derive(
                [.. margins.Select(row => new Label(row.Slope, CellLevel.NameOf(row.Cell)) { Cell = row.Cell })],
                [.. margins.Select(row => row.Linearized[0])],
                Matrix.OfRows([.. margins.Select(row => row.Linearized[1..])], fit.Coefficients.Count)
            ) with
            {
                Title = request.Slopes.IsEmpty ? "Predicted shares" : "Effects on the shares",
                Legend = [.. cells.Legend, .. Legend(sample.Sample)],
                MainEquation = "",
                Observations = sample.Sample.Observations,
                Notes = request.Data is null ? [] : sample.Sample.Notes,
            };
    }

    private static Row[] Flat(Row[][] parts) => [.. parts.SelectMany(part => part)];

    private static CellLevel Numbered(string factor, int position) =>
        CellLevel.Of(new(new(factor, default), position + 1));

    private IEnumerable<Figure> Legend(Sample sample) =>
        utility.Alternatives!.All.Select(
            (level, i) =>
                new Figure(
                    Invariant($"Alternative {i + 1}"),
                    level.Text ?? sample.Data[Alternative.Name].DisplayValue(level.Number)
                )
        );

    private Fin<ChoiceSample> Population()
    {
        if (request.Data is not null)
            return ChoiceProbabilities.SampleOf(
                utility,
                fit,
                binder,
                request.Where,
                fit.Specification.Weights,
                execution
            );
        const string Marker = "(in the sample)";
        var marked = Expr.Variable(Marker);
        return from data in binder.Data.With(fit.InSample(binder.Data, Marker))
            from sample in ChoiceProbabilities.SampleOf(
                utility,
                fit,
                new(data),
                request.Where is null ? marked : marked & request.Where,
                fit.Specification.Weights,
                execution
            )
            select sample;
    }

    private Fin<(ValueList<CellLevel> Cell, Sample Sample)[]> Groups(Sample sample) =>
        from keys in sample.Data.Resolve(request.Over)
        from _ in keys.Each(key =>
            Check.That(
                sample.FirstPanelWhereVaries(sample.Rows.Gather(key.Values)) is null,
                () =>
                    new InvalidVariable(
                        key.Name,
                        $"'{key.Name}' is missing for a chooser, or changes within one.",
                        "Average over groups of choosers."
                    )
            )
        )
        let members = Ordering.Group(sample.UnitRows, keys).Members()
        select members
            .Starts.SkipLast(1)
            .Select((start, i) => sample.OfUnits(members.Items[start..members.Starts[i + 1]], execution))
            .Select(own =>
                (
                    keys.Select(key => CellLevel.Of(new(new(key.Name, default), key.LevelAt(own.Rows[0]))))
                        .ToValueList(),
                    own
                )
            )
            .ToArray();

    private Fin<TermPart[]> Variables() =>
        request.Slopes is TermPattern { Pattern: "*" }
            ? ChoiceProbabilities
                .VariablesOf(fit.Design.Columns.Select(column => column.Formula))
                .Except(ChoiceProbabilities.VariablesOf([Alternative, .. utility.Law.Keys]))
                .Select(variable => new TermPart(variable, TermRole.Unstated, null, []))
                .ToArray()
            : new TermExpansion(fit.Sample.Data.Names)
                .Expand(request.Slopes)
                .Map(terms => terms.SelectMany(term => term.Parts).Distinct().ToArray());

    private Fin<Row[]> Shares(MarginQuery[] cells, Sample among) =>
        cells
            .Each(cell =>
                from attributes in Unpacked(cell.Formula, among)
                from shares in Averager(among).Levels(attributes)
                select shares
                    .Select((share, i) => new Row("", [Numbered(Outcome, i), .. cell.Cell], share))
                    .ToArray()
            )
            .Map(Flat);

    private Fin<Row[]> Effects(TermPart part, MarginQuery[] cells, ChoiceSample all, Sample among) =>
        from column in binder.Evaluate(part.Variable, execution)
        let targets = TargetsOf(all, all.Sample.Rows.Gather(column.Values))
        from effects in fit.Design.FactorOf(part.Variable) is { } factor
            ? Changes(factor, part.Levels, cells, targets, among)
            : Derivatives(part.Variable, cells, targets, among)
        select effects;

    /// <summary>Where a variable is changed: in all of a chooser's rows if it describes the chooser, and otherwise in each alternative in turn.</summary>
    private Target[] TargetsOf(ChoiceSample all, double[] values) =>
        Enumerable
            .Range(0, all.Sets)
            .All(set =>
                !values
                    .AsSpan(all.SetStarts[set]..all.SetStarts[set + 1])
                    .ContainsAnyExcept(values[all.SetStarts[set]])
            )
            ? [new([], 1)]
            :
            [
                .. utility.Alternatives!.All.Select(
                    (level, i) => new Target([Numbered(Alternative.Name, i)], new IndicatorNode(Alternative, level))
                ),
            ];

    private Fin<Row[]> Derivatives(VariableNode variable, MarginQuery[] cells, Target[] targets, Sample among)
    {
        var kind = request.SlopeKind is SlopeKind.Elasticity or SlopeKind.ProportionalInVariable
            ? SlopeKind.ProportionalInVariable
            : SlopeKind.Derivative;
        return from slopes in new MarginPlan(
                request with
                {
                    Slopes = $"{variable}",
                    SlopeKind = kind,
                },
                fit,
                packed
            ).Queries()
            from rows in cells
                .Index()
                .Each(cell =>
                    from attributes in Unpacked(cell.Item.Formula, among)
                    from change in Unpacked(slopes.All[cell.Index].Formula, among)
                    from effects in Averager(among)
                        .Slopes(
                            attributes,
                            [
                                .. targets.Select(target =>
                                    Calculus.Simplify([.. change.Select(each => target.Rows * each)])
                                ),
                            ]
                        )
                    select effects
                        .Select(
                            (effect, i) =>
                                new Row(
                                    $"{variable}",
                                    [
                                        Numbered(Outcome, i / targets.Length),
                                        .. targets[i % targets.Length].Cell,
                                        .. cell.Item.Cell,
                                    ],
                                    effect
                                )
                        )
                        .ToArray()
                )
            select Flat(rows);
    }

    private Fin<Row[]> Changes(
        Factor factor,
        ValueList<Level> chosen,
        MarginQuery[] cells,
        Target[] targets,
        Sample among
    )
    {
        Fin<double[][]> SharesAt(Level level, int cell, Target target)
        {
            var (name, value) = ($"{factor.Variable}", level.Text is { } text ? Expr.Text(text) : level.Number);
            var held = plain with
            {
                At =
                    request.At.Count == 0
                        ? [Scenario.Of(name, value)]
                        : [.. request.At.Select(scenario => scenario.And(name, value))],
            };
            return from queries in new MarginPlan(held, fit, packed).Queries()
                from changed in Unpacked(queries.All[cell].Formula, among)
                from others in Unpacked(cells[cell].Formula, among)
                from shares in Averager(among)
                    .Levels([.. changed.Select((attribute, j) => Expr.If(target.Rows, attribute, others[j]))])
                select shares;
        }
        // The usual plan names the changes, and refuses what a factor cannot have.
        var baseline = factor.IsExhaustive ? factor.Levels[Math.Max(factor.Base, 0)] : -1;
        return from named in new MarginPlan(
                new() { Slopes = $"{factor.Variable}", SlopeKind = request.SlopeKind },
                fit,
                packed
            ).Queries()
            let levels = factor.Levels.All.Where(level =>
                (chosen.Count == 0 || chosen.Contains(level))
                && named.All.Any(query => query.Slope == $"{new IndicatorNode(factor.Variable, level)}")
            )
            from rows in (
                from level in levels
                from cell in cells.Index()
                from target in targets
                select (level, cell, target)
            ).Each(each =>
                from before in SharesAt(baseline, each.cell.Index, each.target)
                from after in SharesAt(each.level, each.cell.Index, each.target)
                select after
                    .Select(
                        (share, i) =>
                            new Row(
                                $"{new IndicatorNode(factor.Variable, each.level)}",
                                [Numbered(Outcome, i), .. each.target.Cell, .. each.cell.Item.Cell],
                                Maximizer.Along(share, before[i], -1)
                            )
                    )
                    .ToArray()
            )
            select Flat(rows);
    }

    private ChoiceShares Averager(Sample among) => new(utility, fit, binder, among, InLogs);

    private Fin<Expr[]> Unpacked(Expr formula, Sample among) =>
        AtMeans(formula, among)
            .Map(held => Calculus.Gradient(held, [.. utility.Terms.Select((_, j) => new SlotNode(j))]));

    /// <summary>A variable is held at its mean in each alternative.</summary>
    private Fin<Expr> AtMeans(Expr formula, Sample among)
    {
        var branches = ChoiceProbabilities.VariablesOf([Alternative, .. utility.Law.Keys]);
        Expr[] varying =
        [
            .. formula
                .Leaves()
                .Where(leaf =>
                    leaf is VariableNode or IndicatorNode
                    && !ChoiceProbabilities.VariablesOf([leaf]).Any(branches.Contains)
                ),
        ];
        if (!request.AtMeans || varying.Length == 0)
            return formula;
        var (column, groups) = (
            among.Data[Alternative.Name],
            Ordering.Group(among.Rows, among.Data[Alternative.Name])
        );
        return from bound in binder.Bind([1, .. varying], Arithmetic.Model)
            let sums = bound
                .Stream(among.Rows, Partition.OfRows(among.Count), execution)
                .Scale(among.Weights)
                .SumBy([groups])[0]
            let levels = Ordering.Levels(among.Rows, column, groups)
            select formula.Substitute(
                varying
                    .Index()
                    .ToDictionary(
                        leaf => leaf.Item,
                        leaf =>
                            (Expr)
                                new LookupNode(
                                    "mean",
                                    Alternative,
                                    levels,
                                    [
                                        .. Enumerable
                                            .Range(0, groups.Count)
                                            .Select(i => sums[i, leaf.Index + 1] / sums[i, 0]),
                                    ]
                                )
                    )
            );
    }

    /// <summary>A margin, followed in <c>Linearized</c> by its gradient.</summary>
    private sealed record Row(string Slope, ValueList<CellLevel> Cell, double[] Linearized);

    private sealed record Target(ValueList<CellLevel> Cell, Expr Rows);
}
