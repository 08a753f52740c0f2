namespace PureEcon.Imputation;

/// <summary>
/// Runs a whole analysis on each imputation, and combines the results by Rubin's rules: Stata's <c>mi estimate</c>. Transforms of
/// imputed variables, and margins or other functions of a fit, belong inside the analysis.
/// </summary>
public sealed record Pool(IAnalysis<Dataset, IHasEstimates> Analysis) : IStep<ImputedData, PooledEstimates>
{
    /// <summary>How many of the imputations to use, from the first; by default all.</summary>
    public int? Imputations { get; init; }

    /// <summary>Takes the complete data's degrees of freedom as infinite.</summary>
    public bool LargeSample { get; init; }

    /// <summary>Pools even if the imputations give different samples, as a condition on an imputed variable does.</summary>
    public bool AllowDifferentSamples { get; init; }

    /// <summary>The coverage of confidence intervals; by default that of the analysis.</summary>
    public double? ConfidenceLevel { get; init; }

    /// <inheritdoc/>
    public Fin<PooledEstimates> Run(ImputedData input, Execution? execution = null) =>
        from _ in Estimates.CheckLevel(ConfidenceLevel ?? 0.95)
        from __ in input.Count < 2
            ? new InsufficientData(
                $"The data have {Spelling.Count(input.Count, "imputation")}, and pooling needs two.",
                "Impute more."
            )
            : ImputationModel.CheckRange(nameof(Imputations), Imputations ?? input.Count, 2, input.Count)
        from runs in Replicates.RunAll(
            "pooling",
            Imputations ?? input.Count,
            execution ?? Execution.Default,
            (index, nested) => Analyse(input, index, nested)
        )
        from results in runs.Each(run => run)
        from cautions in CheckSamples(results)
        from estimates in Combine([.. results.Select(result => result.Estimates)])
        let first = results[0]
        select new PooledEstimates(
            estimates,
            first.Observations.Map(_ => results.Min(each => each.Observations.IfNone(0)))
        )
        {
            ModelTest = estimates.Select(first.Slopes).TestZero("Test that all slopes are zero"),
            Derived = results.All(result => result.Derived.IsSome)
                ? Combine([.. results.SelectMany(result => result.Derived.AsEnumerable())]).ToOption()
                : default,
            Notes =
            [
                .. results.SelectMany(result => result.Notes).DistinctBy(note => (note.Kind, note.Subject)),
                .. cautions,
            ],
        };

    private Fin<Estimates> Combine(Estimates[] all) =>
        RubinRules
            .Combine(all, LargeSample)
            .Bind(pooled => pooled.AtLevel(ConfidenceLevel ?? all[0].ConfidenceLevel));

    /// <summary>Keeps of each result only what pooling needs, so that its dataset can be freed.</summary>
    private Fin<Result> Analyse(ImputedData input, int index, Execution execution) =>
        Analysis
            .RunAndSelect(
                input.Complete(index),
                result =>
                    result is ModelFit fit
                        ? new Result(
                            fit.Coefficients with
                            {
                                Title = fit.Specification.Title,
                            },
                            fit.Observations,
                            fit.Notes
                        )
                        {
                            Slopes =
                                fit.SlopePositions.Count == fit.ModelDegreesOfFreedom ? fit.SlopePositions : [],
                            Derived = fit.Derived,
                            Sample = input.Original.Descendants(fit.Sample.Data, fit.Sample.Rows),
                        }
                        : new Result(
                            result.Estimates,
                            result.Estimates.Observations,
                            (result as Reportable)?.Notes ?? []
                        ),
                execution
            )
            .BiMap(
                result => result,
                error => error.Within(Invariant($"The analysis fails on imputation {index + 1}."))
            );

    private Fin<Note[]> CheckSamples(Result[] results)
    {
        var other = Array.FindIndex(
            results,
            result =>
                result.Observations != results[0].Observations || !result.Sample.SequenceEqual(results[0].Sample)
        );
        var cause = Invariant($"The estimation sample differs between imputations 1 and {other + 1}.");
        return other < 0 ? Array.Empty<Note>()
            : AllowDifferentSamples ? new Note[] { new(NoteKind.Caution, "", $"{cause} The smallest is reported.") }
            : new NotApplicable(
                cause,
                "Choose rows by complete variables, or set AllowDifferentSamples (esampvaryok)."
            );
    }

    private sealed record Result(Estimates Estimates, Option<double> Observations, ValueList<Note> Notes)
    {
        public ValueList<int> Slopes { get; init; } = [];

        public Option<Estimates> Derived { get; init; }

        public bool[] Sample { get; init; } = [];
    }
}
