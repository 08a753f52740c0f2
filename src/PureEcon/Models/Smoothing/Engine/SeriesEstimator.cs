namespace PureEcon.Smoothing;

/// <summary>The steps of <see cref="SeriesRegression"/>: choose a size, regress, and average the effects with the regressors held fixed.</summary>
internal sealed class SeriesEstimator(SeriesRegression model, Frame plain, SeriesTerms terms)
{
    private readonly Binder binder = new(plain.Sample.Data);

    public Fin<SeriesRegressionFit> Run() =>
        from scores in Search()
        let size = scores.MinBy(score => score.Criterion)?.Size ?? terms.Sizes[0]
        from frame in FrameOf(size)
        from fit in Inference.Run(model, frame, Solve)
        let squares = SumsOfSquares.Of(fit.Solved.Linear, fit.Solved.Counting)
        from inference in WithEffects(fit.Inference, squares.NotesOn($"{plain.Outcome}"))
        select new SeriesRegressionFit(inference, fit.Inference.Solution.Columns, squares, size)
        {
            Search = [.. scores],
        };

    private static Fin<Solved> Solve(Frame frame) =>
        LeastSquares
            .Of(frame, frame.Rows.Weigh(frame.Sample.Weights))
            .Solve()
            .Map(linear => new Solved(linear, new(frame.Sample.Observations, LargeSample: true)));

    private Fin<Frame> FrameOf(int size) =>
        terms
            .At(size)
            .Bind(columns =>
                Frame.Bind(
                    binder,
                    plain.Sample,
                    plain.Design with
                    {
                        Columns = new(columns),
                    },
                    plain.Outcome,
                    hasConstant: true
                )
            );

    /// <summary>It stops at the first rise. A polynomial gets a second chance, since a symmetric curve needs only every other power.</summary>
    private Fin<List<SeriesScore>> Search()
    {
        var (scores, patience) = (new List<SeriesScore>(), model.Basis is SeriesBasis.Powers ? 2 : 1);
        foreach (var size in terms.Sizes.Length > 1 ? terms.Sizes : [])
        {
            if (plain.Execution.IsCancelled)
                return new Cancelled();
            if (FrameOf(size).Bind(Solve).Bind(Criterion).Failed(out var criterion, out var error))
                return scores.Count > 0 ? scores : error;
            scores.Add(new(size, criterion));
            if (scores.Count - 1 - scores.IndexOf(scores.MinBy(score => score.Criterion)!) >= patience)
                break;
        }
        return scores;
    }

    private Fin<double> Criterion(Solved solved)
    {
        var (n, p, squares) = (
            solved.Counting.Observations,
            solved.Linear.Regression.Rank,
            solved.Linear.ResidualSumOfSquares
        );
        var deviance = -2 * SumsOfSquares.NormalLogLikelihood(squares, n);
        return solved
            .Counting.ResidualDf(p)
            .Map(df =>
                model.Criterion switch
                {
                    SeriesCriterion.CrossValidation => LeftOutSquares(solved.Linear) / n,
                    SeriesCriterion.GeneralizedCrossValidation => squares * n / (df * df),
                    SeriesCriterion.Aic => deviance + 2 * p,
                    SeriesCriterion.Bic => deviance + p * Math.Log(n),
                    _ => squares / n * (1 + 2 * p / n),
                }
            );
    }

    /// <summary>A row's residual without itself is its residual over one less its leverage.</summary>
    private double LeftOutSquares(LinearSolution linear)
    {
        const double Unsupported = 1e-10;
        var (regression, frequencies) = (linear.Regression, plain.Sample.Frequencies);
        var whitened = regression.Spread(regression.Triangle.Whitener());
        return linear
            .Problem.Rows.Transform(whitened.Above(Matrix.OfRows([regression.ResidualWeights], whitened.Columns)))
            .Accumulate(
                1,
                (sum, rows, block) =>
                {
                    for (var i = 0; i < block.Count; i++)
                    {
                        var coordinates = rows.Row(i)[..regression.Rank];
                        var left = 1 - Sums.Dot(coordinates, coordinates) / (frequencies?[block.Start + i] ?? 1);
                        sum[0] +=
                            left > Unsupported
                                ? Math.Pow(rows[i, regression.Rank] / left, 2)
                                : double.PositiveInfinity;
                    }
                }
            )[0];
    }

    /// <summary>Puts the average effects, which are linear in the basis coefficients, before those.</summary>
    private Fin<Inference> WithEffects(Inference inference, Note[] notes)
    {
        var (effects, solution, sample) = (AverageEffect.Of(plain.Design), inference.Solution, plain.Sample);
        var count = solution.Values.Length;
        return from averages in effects.Each(effect =>
                binder
                    .Bind(
                        [
                            .. solution
                                .Columns.Concat(solution.Omitted.Select(omission => omission.Column))
                                .Select(column => effect.On(column.Formula)),
                        ],
                        Arithmetic.Model
                    )
                    .Map(bound =>
                        bound.Stream(sample.Rows, sample.Blocks, sample.Execution).Scale(sample.Weights).Sum()
                    )
            )
            from _ in Check.That(
                effects.Length > 0,
                () => new InsufficientData("No regressor varies in the sample.", "Use one that does.")
            )
            let map = Matrix
                .OfRows(Array.ConvertAll(averages, sums => sums[..count]), count)
                .Times(1 / sample.TotalWeight)
                .Above(Matrix.Identity(count))
            select new Inference(
                model,
                inference.Frame,
                solution with
                {
                    Labels =
                    [
                        .. effects.Select(effect => effect.Label with { Equation = $"{plain.Outcome}" }),
                        .. solution.Labels.Select((_, j) => BasisFit.BasisLabel(j)),
                    ],
                    Values = map.Times(solution.Values),
                    Basis = map.Times(solution.Basis),
                    Notes =
                    [
                        .. notes,
                        .. effects.SelectMany((effect, k) => Unidentified(effect, averages[k], solution.Omitted)),
                    ],
                    Columns = [.. effects.Select(effect => effect.Column)],
                    Omitted =
                    [
                        .. solution.Omitted.Select(omission =>
                            omission with
                            {
                                Alias = [.. new double[effects.Length], .. omission.Alias],
                            }
                        ),
                    ],
                },
                inference.Variance with
                {
                    Basis = map.Times(inference.Variance.Basis),
                    DfByEstimate = null,
                },
                inference.Sandwich
            )
            {
                Design = plain.Design,
            };
    }

    /// <summary>An effect is identified if it moves each omitted term as it does the kept terms that stand for that one.</summary>
    private static Note[] Unidentified(AverageEffect effect, double[] sums, ValueList<Omission> omitted)
    {
        const double Rounding = 1e-5;
        var kept = sums[..^omitted.Count];
        return omitted
            .Where(
                (omission, k) =>
                    Math.Abs(sums[kept.Length + k] - Sums.Dot(omission.Alias, kept)) > Rounding * sums.Max(Math.Abs)
            )
            .Any()
            ?
            [
                new(
                    NoteKind.Caution,
                    effect.Label.Term,
                    $"The data do not identify the effect '{effect.Label.Term}', which depends on omitted terms. Use a smaller basis, or make the regressor additive."
                ),
            ]
            : [];
    }

    private sealed record Solved(LinearSolution Linear, Counting Counting) : ISolved
    {
        public Solution Solution => field ??= Linear.ToSolution(() => Counting);
    }
}
