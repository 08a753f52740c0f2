namespace PureEcon.Treatment;

/// <summary>
/// The mean over blocks of the difference between two arms: Stata's <c>atts</c>. The conventional variance takes the
/// blocks and their sizes as given, and lets the outcome's variance differ by block and arm.
/// </summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Treatment">The variable that holds the treatment's level.</param>
/// <param name="Block">The variable that names the blocks.</param>
public sealed record StratifiedEffect(string Outcome, string Treatment, string Block) : Model<StratifiedFit>
{
    /// <inheritdoc cref="MatchingModel.Average"/>
    public TreatmentAverage Average { get; init; } = TreatmentAverage.Effect;

    /// <inheritdoc cref="AdjustmentModel.Control"/>
    public double? Control { get; init; }

    internal override string Title => "Stratified difference in means";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency];

    private protected override Fin<StratifiedFit> Fit(Dataset data, Execution execution)
    {
        if (
            Average == TreatmentAverage.PotentialOutcome
            || Vce is Vce.Clustered or Vce.Autocorrelated or Vce.Nearby
        )
            return new InvalidOption(
                Average == TreatmentAverage.PotentialOutcome ? nameof(Average) : nameof(Vce),
                "A stratified difference has neither potential means nor a sandwich variance.",
                "Use regression adjustment with the blocks as a factor, or resample."
            );
        var binder = new Binder(data);
        return from variables in new[] { Outcome, Treatment, Block }.Each(name => Design.Outcome(name, data))
            from system in IndexSystem.Build(
                this,
                binder,
                [new(Outcome, Terms.None)],
                variables[0],
                [.. variables],
                execution
            )
            from arms in Arms.Two(variables[1], system.Sample, binder, Control)
            from bound in binder.Bind([variables[0], arms.In(arms.Treated), variables[2]], Arithmetic.Model)
            from fit in Inference.Run(
                this,
                system.Indexes[0].Frame,
                rows => Solve(arms, rows.Sample, bound.Evaluate(rows.Sample.Rows, rows.Execution))
            )
            select new StratifiedFit(fit.Inference, fit.Solved.Treated, fit.Solved.Controls);
    }

    private Fin<Solved> Solve(Arms arms, Sample sample, double[][] values)
    {
        Tally Arm(IEnumerable<int> rows, double treated) =>
            Tally.Of(values[0], rows.Where(row => values[1][row] == treated), sample.Weights);
        var all = Enumerable
            .Range(0, sample.Count)
            .GroupBy(row => values[2][row], (_, rows) => (Treated: Arm(rows, 1), Control: Arm(rows, 0)))
            .ToArray();
        var blocks = Array.FindAll(all, block => block.Treated.Count > 0 && block.Control.Count > 0);
        if (blocks.Length == 0)
            return new InsufficientData(
                $"No block of '{Block}' has both arms of '{Treatment}', so they do not overlap.",
                "Use wider blocks."
            );
        var isOnTreated = Average == TreatmentAverage.EffectOnTreated;
        var sizes = Array.ConvertAll(
            blocks,
            block => block.Treated.Count + (isOnTreated ? 0 : block.Control.Count)
        );
        var (total, arrayed) = (
            sizes.Sum(),
            blocks.SelectMany(block => new[] { block.Treated, block.Control }).ToArray()
        );
        static double VarianceOfMean(Tally arm) => arm.Count > 1 ? arm.Squares / (arm.Count - 1) / arm.Count : 0;
        var effect = blocks
            .Zip(sizes, (block, size) => size / total * (block.Treated.Mean - block.Control.Mean))
            .Sum();
        var variance = blocks
            .Zip(
                sizes,
                (block, size) =>
                    Math.Pow(size / total, 2) * (VarianceOfMean(block.Treated) + VarianceOfMean(block.Control))
            )
            .Sum();
        var (one, lacking, single) = (
            Matrix.Identity(1),
            all.Length - blocks.Length,
            arrayed.Count(arm => arm.Count == 1)
        );
        var notes = new List<Note>();
        if (lacking > 0)
            notes.Add(
                new(
                    NoteKind.RowsDropped,
                    Block,
                    Invariant(
                        $"Left out {Spelling.Count(lacking, "block")} with only one arm: {sample.Observations - arrayed.Sum(arm => arm.Count)} of the observations."
                    )
                )
            );
        if (single > 0)
            notes.Add(
                new(
                    NoteKind.Caution,
                    Block,
                    $"A block's arm has a single row {Spelling.Count(single, "time")}, and then adds nothing to the conventional variance."
                )
            );
        var sandwich = new Sandwich(one.Times(variance), one, RowStream.Of(RowTable.Of(one), sample.Execution))
        {
            UnitFrequencies = sample.Frequencies,
        };
        return new Solved(
            new([arms.EffectLabel(arms.Treated, isOnTreated)], [effect], one, one, () => sandwich)
            {
                Notes = [.. notes],
            },
            all.Sum(block => block.Treated.Count),
            all.Sum(block => block.Control.Count)
        );
    }

    private sealed record Solved(Solution Solution, double Treated, double Controls) : ISolved;
}

/// <summary>An effect estimated within blocks.</summary>
public sealed record StratifiedFit : EffectFit
{
    internal StratifiedFit(Inference inference, double treated, double controls)
        : base(inference) => (Treated, Controls) = (treated, controls);

    /// <summary>The treated observations in the sample.</summary>
    public double Treated { get; }

    /// <summary>The controls in the sample.</summary>
    public double Controls { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        [new("Treated", Cell.Count(Treated)), new("Controls", Cell.Count(Controls))];
}
