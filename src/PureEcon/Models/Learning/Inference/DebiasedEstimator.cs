namespace PureEcon.Learning;

/// <summary>Solves an orthogonal score, once or for each split into folds, and hands it to the variance layer.</summary>
/// <param name="Model">The specification.</param>
/// <param name="Labels">The names of the estimates.</param>
/// <param name="CrossFitting">Null to learn on all rows.</param>
/// <param name="Learn">Makes the score on a sample, given any folds.</param>
internal sealed record DebiasedEstimator(
    Model Model,
    ValueList<Label> Labels,
    CrossFitting? CrossFitting,
    Func<Sample, Grouping?, Fin<OrthogonalScore>> Learn
)
{
    /// <summary>The variance's cluster variable, if it has just one. Lassos and folds then work on clusters too.</summary>
    public static string? ClusterOf(Model model) => model.Vce.ClusterVariables is [var only] ? only : null;

    /// <summary>The variables that the variance and the folds need in every row.</summary>
    public static IEnumerable<VariableNode> Needs(Model model, CrossFitting? crossFitting, Dataset data) =>
        model
            .Vce.VariablesIn(data)
            .Concat(crossFitting?.Folds.Variables ?? [])
            .Select(name => new VariableNode(name, default));

    public Fin<(Inference Inference, ValueList<PenalizedPath> Paths, int Folds)> Run(Frame frame) =>
        from _ in CrossFitting?.Validate(Model.Vce) ?? Check.Passed
        from runs in Enumerable
            .Range(0, CrossFitting?.Repetitions ?? 1)
            .Each(repetition => Inference.Run(Model, frame, rows => Solve(rows, repetition)))
        let folds = runs[0].Solved.Folds
        select (
            Averaged([.. runs.Select(run => run.Inference)]),
            runs.SelectMany(
                    (run, repetition) =>
                        run.Solved.Paths.Select(path =>
                            path with
                            {
                                Fold = path.Fold.Map(fold => fold + repetition * folds),
                            }
                        )
                )
                .ToValueList(),
            folds
        );

    private Fin<Solved> Solve(Frame frame, int repetition)
    {
        var (sample, folds) = (frame.Sample, default(Grouping));
        if (
            CrossFitting?.Folds.Within(ClusterOf(Model)).Assign(sample, repetition).Failed(out folds, out var error)
            == true
        )
            return error!;
        if (Learn(sample, folds).Failed(out var score, out error))
            return error;
        var weights = sample.Weights ?? [.. Enumerable.Repeat(1.0, sample.Count)];
        double[] InFold(int fold) => [.. weights.Select((weight, i) => folds!.Codes[i] == fold ? weight : 0)];
        var parts = CrossFitting is { AverageFolds: true }
            ? Enumerable.Range(0, folds!.Count).Select(InFold)
            : [weights];
        return from solutions in parts.Each(part => score.Solve(part).ToFin(Unidentified()))
            let estimates = Mean(solutions)
            select new Solved(
                new(
                    Labels,
                    estimates,
                    Matrix.Identity(Labels.Count),
                    Matrix.Identity(Labels.Count),
                    () => SandwichOf(score, estimates, sample, weights, folds)
                )
                {
                    Columns = frame.Design.Columns,
                    Tested = frame.Design.Columns.Count == 0 ? [] : null,
                },
                score.Paths,
                folds?.Count ?? 0
            );
    }

    /// <summary>As in Stata, cross-fitted sums are averages of the folds' means.</summary>
    private Fin<Sandwich> SandwichOf(
        OrthogonalScore score,
        double[] estimates,
        Sample sample,
        double[] weights,
        Grouping? folds
    )
    {
        var (sizes, count) = (folds?.Totals(weights), sample.Observations);
        var usual = sizes?.Average();
        double[] balance = [.. weights.Select((_, i) => usual / sizes?[folds!.Codes[i]] ?? 1)];
        if (
            score.Slope(estimates, [.. weights.Select((weight, i) => weight * balance[i])]).GeneralInverse()
            is not { } bread
        )
            return Unidentified();
        if (count <= score.Fitted)
            return new InsufficientData(
                "The regressors and the selected controls are as many as the rows, so no variance is left to estimate.",
                "Use more rows, or a larger penalty."
            );
        var scores = RowStream
            .OfColumns(score.Terms(estimates), new double[estimates.Length], sample.Execution)
            .Scale([.. weights.Select((weight, i) => weight * Math.Sqrt(balance[i]))]);
        return new Sandwich(bread.Around(scores.Gram()), bread, scores)
        {
            UnitFrequencies = sample.Frequencies,
            IsBare = score.Fitted == 0,
            SmallSampleFactor = score.Fitted == 0 ? 1 : (count - 1) / (count - score.Fitted),
        };
    }

    /// <summary>The mean estimate, with the mean of each split's variance about it.</summary>
    private static Inference Averaged(Inference[] runs)
    {
        if (runs is [var only])
            return only;
        var (first, mean) = (runs[0], Mean([.. runs.Select(run => run.Solution.Values)]));
        var covariance = Matrix.Create(
            mean.Length,
            mean.Length,
            (i, j) =>
                runs.Average(run =>
                    run.Coefficients.Covariance[i, j]
                    + (run.Solution.Values[i] - mean[i]) * (run.Solution.Values[j] - mean[j])
                )
        );
        return new(
            first.Model,
            first.Frame,
            first.Solution with
            {
                Values = mean,
            },
            first.Variance with
            {
                Working = covariance,
            },
            first.Sandwich
        );
    }

    private static double[] Mean(double[][] vectors) =>
        [.. vectors[0].Select((_, j) => vectors.Average(vector => vector[j]))];

    private InsufficientData Unidentified() =>
        new(
            $"The equations of {Spelling.Quoted(Labels.Select(label => label.Term).Take(5))} have no unique solution: once the controls are partialed out the terms are collinear, or they predict the outcome perfectly.",
            "Leave out a term, or the controls that determine it."
        );

    private sealed record Solved(Solution Solution, ValueList<PenalizedPath> Paths, int Folds) : ISolved;
}
