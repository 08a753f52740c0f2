namespace PureEcon.Learning;

/// <summary>A pipeline taken apart, so that each fold can repeat its transforms without their learning from held-out outcomes.</summary>
/// <param name="Data">What the pipeline is given, with every row an origin of its own.</param>
/// <param name="Steps">Its transforms, in order.</param>
/// <param name="Learner">Its last step.</param>
/// <param name="Hidden">The outcome, and the variables that the transforms make it from.</param>
internal sealed record LearnerStages(
    Dataset Data,
    IStep<Dataset, Dataset>[] Steps,
    IAnalysis<Dataset, IPredictor> Learner,
    string[] Hidden
)
{
    public static Error RowsLost { get; } =
        new NotApplicable(
            "A step of the pipeline drops, repeats or rebuilds rows that are to be held out, so they cannot be predicted.",
            "Run that step on the data first, and validate the rest."
        );

    public static Fin<LearnerStages> Of(IAnalysis<Dataset, IPredictor> learner, Dataset data, Execution execution)
    {
        var steps = new List<IStep<Dataset, Dataset>>();
        while (learner is IChain { Parts: (IStep<Dataset, Dataset> first, IAnalysis<Dataset, IPredictor> rest) })
        {
            steps.AddRange(Flattened(first));
            learner = rest;
        }
        var stages = new LearnerStages(steps.Count == 0 ? data : data.AsSource(), [.. steps], learner, []);
        return steps.TrueForAll(step => step is ComponentScores || ReadsOneRow(step))
            ? stages
            : stages.FitAll(execution).Map(all => stages with { Hidden = stages.SourcesOf(all.Predictor.Outcome) });
    }

    /// <summary>The outcome as a formula of the data that the last step sees.</summary>
    public static Expr FormulaOf(string outcome, Dataset data) =>
        data.Contains(outcome) ? Expr.Variable(outcome) : outcome;

    /// <summary>Runs the whole pipeline with no row held out.</summary>
    public Fin<(Dataset Prepared, IPredictor Predictor)> FitAll(Execution execution) =>
        from prepared in new Transforms([.. Steps]).Run(Data, execution)
        from predictor in Learner.RunAndSelect(prepared, own => own, execution)
        select (prepared, predictor);

    /// <summary>The split as the last step sees it.</summary>
    public Fin<HeldOutRows> Prepare(HeldOutRows split, Execution execution) =>
        Steps.Aggregate(
            Fin<HeldOutRows>.Succ(split),
            (some, step) => some.Bind(before => Run(step, before, execution))
        );

    private static IEnumerable<IStep<Dataset, Dataset>> Flattened(IStep<Dataset, Dataset> step) =>
        step switch
        {
            Transforms several => several.Steps.SelectMany(Flattened),
            IChain { Parts: (IStep<Dataset, Dataset> first, IStep<Dataset, Dataset> second) } => Flattened(first)
                .Concat(Flattened(second)),
            _ => [step],
        };

    /// <summary>These estimate nothing. Any other row that they read is one that their formula names, as a lag does.</summary>
    private static bool ReadsOneRow(IStep<Dataset, Dataset> step) =>
        step
            is Generate
                or Replace
                or Recode
                or Recast
                or Encode
                or Decode
                or Rename
                or Relabel
                or Keep
                or Drop
                or KeepVariables
                or DropVariables
                or Sort
                or DeclarePanel
                or Merge;

    private string[] SourcesOf(string outcome)
    {
        var names = FormulaOf(outcome, Data).Variables.ToHashSet();
        foreach (var step in Enumerable.Reverse(Steps))
            names.UnionWith(
                step switch
                {
                    Generate made when names.Contains(made.Name) => made.Value.Variables,
                    Replace changed when names.Contains(changed.Name) => changed.Value.Variables,
                    Rename renamed when names.Contains(renamed.To) => [renamed.From],
                    _ => [],
                }
            );
        return [.. names];
    }

    private Fin<HeldOutRows> Run(IStep<Dataset, Dataset> step, HeldOutRows before, Execution execution)
    {
        Column[] hidden =
            ReadsOneRow(step) || step is ComponentScores
                ? []
                : [.. before.Data.Columns.Where(column => Hidden.Contains(column.Name))];
        // A caller may ask for predictions of training rows too, and their outcomes stay.
        var isFitted = before.Data.Descendants(before.Data, before.Training);
        var blanked = Overwritten(
            before.Data,
            hidden,
            before.HeldOut,
            (column, i) => isFitted[before.HeldOut[i]] ? column[before.HeldOut[i]] : Missing.Value
        );
        return from after in step is ComponentScores scores
                ? before.Estimate(scores.Analysis, execution).Bind(fit => scores.Add(fit, before.Data, execution))
                : step.Run(blanked, execution)
            let heldOut = after.Counterparts(before.Data, before.HeldOut)
            from _ in Check.That(Enumerable.Range(0, heldOut.Count).All(i => heldOut[i] >= 0), () => RowsLost)
            select new HeldOutRows(
                Overwritten(after, hidden, heldOut, (column, i) => column[before.HeldOut[i]]),
                RowSet.All(after.RowCount).Where(after.Descendants(before.Data, before.Training)),
                heldOut
            );
    }

    /// <summary>Gives some rows other values, in those of some columns that the data still have.</summary>
    private static Dataset Overwritten(Dataset data, Column[] columns, RowSet rows, Func<Column, int, double> value)
    {
        Column Changed(Column own)
        {
            if (
                Array.Find(columns, column => column.Name == own.Name) is not { } original
                || own.Texts != original.Texts
            )
                return own;
            double[] values = [.. own.Values];
            for (var i = 0; i < rows.Count; i++)
                values[rows[i]] = value(original, i);
            return own.WithValues(values, own.Texts);
        }
        return columns.Length == 0 ? data : data.WithColumns(data.Columns.Select(Changed));
    }
}
