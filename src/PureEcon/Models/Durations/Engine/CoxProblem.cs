namespace PureEcon.Durations;

/// <summary>The choices that tell one partial likelihood from another.</summary>
internal sealed record CoxSettings
{
    public Ties Ties { get; init; }

    public Terms Strata { get; init; } = Terms.None;

    public string? SharedBy { get; init; }

    public Expr? Competing { get; init; }

    public Terms TimeVarying { get; init; } = Terms.None;

    public Expr TimeFunction { get; init; } = Spells.EndVariable;
}

/// <summary>
/// A partial likelihood bound to a sample. If some regressors are multiplied by a function of time, its rows are pieces of
/// records, one for each failure time at which the record is at risk. Otherwise they are the records.
/// </summary>
internal sealed record CoxProblem(SpellSample Records, Frame Frame, RiskSets RecordSets, PartialLikelihood Data)
{
    public const string TimeEquation = "tvc";
    private const int MaxPieces = 30_000_000;

    public required Grouping Strata { get; init; }

    /// <summary>Each row's offset, less <see cref="OffsetOrigin"/>.</summary>
    public double[]? Offsets { get; private init; }

    public double OffsetOrigin { get; private init; }

    /// <summary>Each piece's record; null if the rows are the records.</summary>
    public Grouping? Owners { get; private init; }

    public CompetingRisks? Competing { get; private init; }

    /// <summary>The function of time at each slot; null if no regressor is multiplied by it.</summary>
    private double[]? TimeFactors { get; init; }

    public int Size => Frame.Design.Columns.Count;

    public static Fin<CoxProblem> Of(
        PartialLikelihoodModel model,
        SpellSample records,
        Design design,
        bool isResample = false
    )
    {
        var (sample, settings, binder) = (records.Sample, model.Settings, new Binder(records.Sample.Data));
        var competing = default(CompetingRisks);
        if (
            records.CheckHasFailures().Failed(out _, out var error)
            || Frame.Bind(binder, sample, design, 0, hasConstant: true).Failed(out var frame, out error)
            || sample.Data.Resolve(settings.Strata).Failed(out var keys, out error)
            || binder.Bind([model.Offset ?? 0], Arithmetic.Model).Failed(out var offset, out error)
            || (
                settings.Competing is { } rival
                && CompetingRisks.Of(records, rival, isResample).Failed(out competing, out error)
            )
        )
            return error;
        var strata = Ordering.Group(sample.Rows, keys);
        var sets = RiskSets.Of(records, records.Failed, strata);
        var offsets = model.Offset is null ? null : offset.Evaluate(sample.Rows, sample.Execution)[0];
        var origin = offsets?.Average() ?? 0;
        var problem = new CoxProblem(
            records,
            frame with
            {
                Outcome = Spells.EndVariable,
            },
            sets,
            new(
                competing?.Extend(sets) ?? sets,
                frame.Rows,
                records.Failed,
                sample.Weights,
                settings.Ties,
                sample.Frequencies is not null
            )
        )
        {
            Strata = strata,
            Offsets = offsets?.Select(value => value - origin).ToArray(),
            OffsetOrigin = origin,
            Competing = competing,
        };
        return design.Columns.Any(column => column.Equation == TimeEquation) ? problem.InPieces(settings) : problem;
    }

    /// <summary>The state at the coefficients, which may be followed by other parameters.</summary>
    public RiskState At(double[] point, double[]? offsets = null) =>
        new(Data, [0, .. point[..Size], 0], offsets ?? Offsets);

    /// <summary>Regressors as the likelihood sees them at a slot: from their origins, and times any function of time.</summary>
    public double[] Centred(IReadOnlyList<double> regressors, int slot) =>
        [
            .. Frame.Design.Columns.Select(
                (column, j) =>
                    (regressors[j] - Frame.Origins[j + 1])
                    * (column.Equation == TimeEquation ? TimeFactors![slot] : 1)
            ),
        ];

    /// <summary>Sums rows into their records.</summary>
    public RowStream ByRecord(RowStream rows) =>
        Owners is null ? rows : RowStream.Of(rows.SumBy([Owners])[0], rows.Execution);

    public double[] ByRecord(double[] values) => Owners?.Totals(values) ?? values;

    /// <summary>Each record's weighted score, in the frame's columns.</summary>
    public RowStream Scores(RiskState state) =>
        Competing?.Corrected(state.Scores(), Data, state) ?? ByRecord(state.Scores());

    /// <summary>Each record's row less its risk set's mean if it fails, and otherwise zero.</summary>
    public RowTable Schoenfeld(RiskState state) =>
        ByRecord(Data.Rows.Subtract(state.Means(), Data.Endings).Scale(Data.Failed)).Store();

    private Fin<CoxProblem> InPieces(CoxSettings settings)
    {
        var (sets, sample) = (RecordSets, Records.Sample);
        int LengthOf(int record) => sets.End[record] - sets.First[record];
        var positions = Enumerable.Range(0, sample.Count);
        if (positions.Sum(record => (long)LengthOf(record)) > MaxPieces)
            return new LimitExceeded(
                "The number of pairs of a record and a failure time, which regressors that are functions of time need,",
                MaxPieces,
                "Round the times, or split the spells at a few times and interact the regressors with those."
            );
        if (FactorsOf(settings.TimeFunction).Failed(out var factors, out var error))
            return error;
        int[] owners = [.. positions.SelectMany(record => Enumerable.Repeat(record, LengthOf(record)))];
        int[] slots = [.. positions.SelectMany(record => Enumerable.Range(sets.First[record], LengthOf(record)))];
        double[] failed =
        [
            .. owners.Select((record, piece) => slots[piece] == sets.End[record] - 1 ? Records.Failed[record] : 0),
        ];
        var firstVarying = 1 + Frame.Design.Columns.Count(column => column.Equation != TimeEquation);
        var rows = Frame
            .Columns.Stream(
                sample.Rows.At(owners),
                Partition.OfRows(owners.Length),
                sample.Execution,
                Frame.Origins
            )
            .Modify(
                (table, block) =>
                {
                    for (var row = 0; row < block.Count; row++)
                    for (var column = firstVarying; column < table.Width; column++)
                        table[row, column] *= factors[slots[block.Start + row]];
                }
            );
        double[]? ByPiece(double[]? values) => values is null ? null : RowSet.Of(owners).Gather(values);
        return this with
        {
            Data = new(
                sets.OfSingleSlots(slots),
                rows,
                failed,
                ByPiece(sample.Weights),
                settings.Ties,
                sample.Frequencies is not null
            ),
            Offsets = ByPiece(Offsets),
            Owners = new(owners, sample.Count),
            TimeFactors = factors,
        };
    }

    private Fin<double[]> FactorsOf(Expr function) =>
        from times in Dataset.Of(new Column(Spells.EndName, RecordSets.Times))
        let invalid = new InvalidOption(
            nameof(Cox.TimeFunction),
            $"\"{function}\" is not a function of _t alone that is defined at every failure time.",
            "Write it as in ln(_t) or _t > 12."
        )
        from _ in Check.That(function.Variables.All(name => name == Spells.EndName), () => invalid)
        from bound in new Binder(times).Bind([function], Arithmetic.Data)
        let factors = bound.Evaluate(RowSet.All(times.RowCount), Frame.Execution)[0]
        from __ in Check.That(factors.All(double.IsFinite), () => invalid)
        select factors;
}
