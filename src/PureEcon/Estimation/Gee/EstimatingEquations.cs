namespace PureEcon;

/// <summary>All that estimating equations need to know of a family and its link.</summary>
/// <param name="Mean">The mean, given the index.</param>
/// <param name="Variance">The variance at a scale of one, given the mean.</param>
/// <param name="Deviance">A row's deviance, given the outcome and the mean.</param>
internal sealed record MeanModel(Func<Expr, Expr> Mean, Func<Expr, Expr> Variance, Func<Expr, Expr, Expr> Deviance);

/// <summary>The choices that define a GEE fit, whatever its family.</summary>
internal sealed record GeeOptions(
    MeanModel Family,
    Correlation Correlation,
    bool IgnoreGaps,
    Dispersion Dispersion,
    bool SubtractParameters,
    bool ScaleRobust,
    Stopping Stopping
);

/// <summary>A converged GEE fit.</summary>
internal sealed record GeeSolved(
    Solution Solution,
    WorkingCorrelation Correlation,
    double Scale,
    double Pearson,
    double Deviance,
    double Divisor,
    ValueList<double> Changes
) : ISolved;

/// <summary>
/// Generalized estimating equations (Liang and Zeger 1986) by iterated least squares: estimate the working
/// correlation from the Pearson residuals, remove it from the linearized rows, and regress. The frame's last
/// column is the offset.
/// </summary>
internal sealed class EstimatingEquations
{
    private static readonly Expr Index = new SlotNode(0);

    private readonly Frame frame;
    private readonly GeeOptions options;
    private readonly Evaluator atStart;
    private readonly Evaluator atIndex;

    private EstimatingEquations(Frame frame, GeeOptions options, Evaluator atStart, Evaluator atIndex) =>
        (this.frame, this.options, this.atStart, this.atIndex) = (
            frame.WithRawOutcome(),
            options,
            atStart,
            atIndex
        );

    private enum Output
    {
        Index,
        Slope,
        Residual,
        Deviance,
    }

    /// <summary>Binds the family's formulas, and gives the solver of the frame and its resamples.</summary>
    /// <param name="frame">The rows.</param>
    /// <param name="options">The family and the structure.</param>
    /// <param name="start">The index, offset included, at which to linearize first.</param>
    public static Fin<Func<Frame, Fin<GeeSolved>>> Solver(Frame frame, GeeOptions options, Expr start)
    {
        var (y, mean, binder) = (frame.Outcome, options.Family.Mean(Index), new Binder(frame.Sample.Data));
        var variance = options.Family.Variance(mean);
        // A probability that rounds to its outcome has no variance, and its row says nothing.
        Expr OverDeviation(Expr part) =>
            variance == 1 ? part : Expr.If(variance.EqualTo(0) & y.EqualTo(mean), 0, part / Expr.Sqrt(variance));
        Expr[] formulas =
        [
            Index,
            OverDeviation(mean.Derivative(Index)),
            OverDeviation(y - mean),
            options.Family.Deviance(y, mean),
        ];
        Fin<Evaluator> At(Expr index) =>
            binder.Bind(
                Calculus.Simplify(Expr.Rewrite(formulas, node => node == Index ? index : node)),
                Arithmetic.Model
            );
        return from atStart in At(start)
            from atIndex in At(Index)
            select new Func<Frame, Fin<GeeSolved>>(rows =>
                WorkingCorrelation
                    .Estimator(options.Correlation, rows.Sample, options.IgnoreGaps)
                    .Bind(new EstimatingEquations(rows, options, atStart, atIndex).Iterate)
            );
    }

    private Fin<GeeSolved> Iterate(Func<double[], Fin<WorkingCorrelation>> estimateCorrelation)
    {
        if (Step(null, WorkingCorrelation.None(0)).Failed(out var current, out var error))
            return error;
        var roundingError =
            SumsOfSquares.RoundingShare * current.Problem.Products.Gram[frame.OutcomeColumn, frame.OutcomeColumn];
        var changes = new List<double>();
        while (changes.Count < options.Stopping.MaxIterations)
        {
            if (frame.Execution.IsCancelled)
                return new Cancelled();
            if (
                Standardized(Values(current, Output.Residual), roundingError)
                    .Bind(estimateCorrelation)
                    .Failed(out var correlation, out error)
                || Step(current, correlation).Failed(out var next, out error)
            )
                return error;
            changes.Add(
                next.Regression.Kept.SequenceEqual(current.Regression.Kept)
                    ? Stopping.RelativeChange(current.Values, next.Values)
                    : double.PositiveInfinity
            );
            current = next;
            if (changes[^1] <= options.Stopping.Tolerance)
                return Finish(current, correlation, [.. changes]);
        }
        var reached = current.ToSolution(() => new Counting(0));
        return new NotConverged(
            $"GEE with the {options.Correlation} correlation",
            changes.Count,
            [.. reached.Labels.Select(label => label.Term).Zip(reached.Values)],
            "Allow more iterations, or use a structure with fewer parameters."
        );
    }

    /// <summary>One regression of the working outcome on the regressors, both scaled by the slope of the mean over its deviation.</summary>
    private Fin<LinearSolution> Step(LinearSolution? current, WorkingCorrelation correlation)
    {
        var (outcome, offset) = (frame.OutcomeColumn, frame.Width - 1);
        var linearized = Evaluated(
            current,
            (rows, block, machine, first) =>
            {
                var index = machine.Output((int)Output.Index);
                var slope = machine.Output((int)Output.Slope);
                var residual = machine.Output((int)Output.Residual);
                for (var i = 0; i < index.Length; i++)
                {
                    var row = rows.Row(first + i);
                    row[outcome] = index[i] - row[offset];
                    foreach (ref var value in row)
                        value *= slope[i];
                    row[outcome] += residual[i];
                }
            }
        );
        return LeastSquares.Of(frame, correlation.Whiten(linearized).Weigh(frame.Sample.Weights)).Solve();
    }

    private GeeSolved Finish(LinearSolution linear, WorkingCorrelation correlation, ValueList<double> changes)
    {
        var (sample, regression) = (frame.Sample, linear.Regression);
        var (total, pearson, deviance) = (
            sample.TotalWeight,
            WeightedSquares(Values(linear, Output.Residual)),
            WeightedSum(Values(linear, Output.Deviance))
        );
        var divisor = options.SubtractParameters ? total - regression.Rank : total;
        var scale = options.Dispersion.Of(pearson, deviance, divisor);
        Fin<Sandwich> Variance() =>
            linear
                .Sandwich(new(total, LargeSample: true))
                .Map(sandwich =>
                    sandwich with
                    {
                        ModelBased = regression.Inverse.Times(scale),
                        SmallSampleFactor = options.ScaleRobust ? sandwich.SmallSampleFactor : 1,
                        UnitFrequencies = sample.Frequencies is null ? null : sample.PanelWeights,
                        LeastSquares = null,
                        WithinPanels = null,
                    }
                );
        var solution = linear.ToSolution(Variance);
        return new(
            solution with
            {
                Notes = [.. solution.Notes, .. correlation.Notes],
            },
            correlation,
            scale,
            pearson,
            deviance,
            divisor,
            changes
        );
    }

    private Fin<double[]> Standardized(double[] residuals, double roundingError)
    {
        var squares = WeightedSquares(residuals);
        if (!double.IsFinite(squares))
            return new InsufficientData(
                $"Under the {options.Correlation} correlation, a fitted mean of '{frame.Outcome}' leaves the range that its family allows.",
                "Use a link that keeps it inside, or a structure with fewer parameters."
            );
        var deviation = Math.Sqrt(squares / frame.Sample.TotalWeight);
        return squares > roundingError
            ? Array.ConvertAll(residuals, residual => residual / deviation)
            : new InsufficientData(
                $"The residuals of '{frame.Outcome}' are all zero or undefined, so they have no correlation.",
                "Check that the outcome varies, and that the regressors do not fit it exactly."
            );
    }

    private double WeightedSum(double[] values) =>
        frame.Sample.Weights is { } weights ? Sums.Dot(values, weights) : Sums.Of(values);

    private double WeightedSquares(double[] values) =>
        WeightedSum(Array.ConvertAll(values, value => value * value));

    private double[] Values(LinearSolution at, Output output)
    {
        var values = new double[frame.Sample.Count];
        Evaluated(
                at,
                (_, block, machine, first) => machine.Output((int)output).CopyTo(values.AsSpan(block.Start + first))
            )
            .ForEach((_, _) => { });
        return values;
    }

    /// <summary>The frame's rows, after a visit that sees the family's formulas computed on each stretch of them.</summary>
    private RowStream Evaluated(LinearSolution? at, Action<RowTable, Block, Tape.Machine, int> visit)
    {
        var formulas = at is null ? atStart : atIndex;
        var indexWeights = RowKernels.Padded([
            .. (at?.Regression.FittedWeights ?? new double[frame.Width])[..^1],
            1,
        ]);
        return frame.Rows.Modify(() =>
        {
            var (machine, indexes) = (
                formulas.Open(_ => Missing.Value),
                new double[frame.Sample.Blocks.LargestBlock]
            );
            double[][] stretch = [new double[Partition.BlockRows]];
            return (rows, block) =>
            {
                RowKernels.Products(rows, block.Count, indexWeights, indexes);
                for (var first = 0; first < block.Count; first += Partition.BlockRows)
                {
                    var count = Math.Min(Partition.BlockRows, block.Count - first);
                    indexes.AsSpan(first, count).CopyTo(stretch[0]);
                    formulas.Run(machine, frame.Sample.Rows, block.Start + first, count, stretch);
                    visit(rows, block, machine, first);
                }
            };
        });
    }
}
