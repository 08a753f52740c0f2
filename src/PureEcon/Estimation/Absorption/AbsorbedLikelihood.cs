namespace PureEcon;

/// <summary>Where a likelihood with absorbed effects was maximized.</summary>
/// <param name="Slopes">The coefficients of the kept regressors.</param>
/// <param name="Effects">Each factor's effects, with the regressors measured from their origins.</param>
/// <param name="Index">Each row's whole index.</param>
/// <param name="Value">The log likelihood.</param>
internal sealed record AbsorbedPoint(double[] Slopes, double[][] Effects, double[] Index, double Value)
{
    public ValueList<Iteration> Log { get; init; } = [];

    /// <summary>If not null, this is no maximum: the marked rows can be predicted perfectly while no other row's index moves.</summary>
    public bool[]? Separated { get; init; }

    /// <summary>The regressors that take part in that separation; none if the effects alone make it.</summary>
    public ValueList<string> Separating { get; init; } = [];
}

/// <summary>The regressors less their projection on the effects, under some weights, and their weighted cross-products.</summary>
internal sealed record ProjectedRows(FactorProjection Projection, RowStream Rows, Matrix Gram);

/// <summary>
/// A concave likelihood of one index that holds regressors and the effects of some factors. Each of Newton's steps is a
/// weighted least-squares problem from which the effects are absorbed, so no indicator is ever formed.
/// </summary>
internal sealed class AbsorbedLikelihood
{
    // Rows count as separated when a step moves them this far, and moves no other by more than a small share of that.
    private const double LongStep = 1e-2;
    private const double StillShare = 1e-7;
    private const double MovingShare = 1e-3;

    // An effect that little depends on gets so many more steps, once all else has settled.
    private const int SlowSteps = 20;
    private const int MaxHalvings = 60;

    private static readonly Expr OutcomeLeaf = Expr.Variable("outcome");
    private static readonly Expr IndexLeaf = Expr.Variable("index");

    private readonly Frame frame;
    private readonly int[] kept;
    private readonly Func<Expr, Expr, Expr> logDensity;
    private readonly double[] offsets;

    /// <param name="frame">The frame, with its outcome raw and after it any offset.</param>
    /// <param name="kept">The regressors' columns that the effects and earlier ones do not span.</param>
    /// <param name="factors">The factors.</param>
    /// <param name="logDensity">A row's term, given its outcome and its index.</param>
    public AbsorbedLikelihood(Frame frame, int[] kept, Grouping[] factors, Func<Expr, Expr, Expr> logDensity)
    {
        (this.frame, this.kept, Factors, this.logDensity) = (frame, kept, factors, logDensity);
        Outcomes = Column(frame.OutcomeColumn);
        offsets =
            frame.Width > frame.OutcomeColumn + 1 ? Column(frame.OutcomeColumn + 1) : new double[Outcomes.Length];
    }

    public Grouping[] Factors { get; }

    public double[] Outcomes { get; }

    /// <summary>Whether an outcome is certain in the limit of its index: far below zero for an outcome of zero, and far above for any other.</summary>
    public Func<double, bool> CanBeCertain { get; init; } = _ => true;

    /// <summary>Formulas of the outcome and the index, in every row.</summary>
    public double[][] Compute(double[] index, Func<Expr, Expr, Expr[]> formulas)
    {
        var tape = Tape.Compile(formulas(OutcomeLeaf, IndexLeaf), Arithmetic.Model);
        Source[] sources = [.. tape.Inputs.Select(leaf => new Source(leaf == IndexLeaf ? index : Outcomes, null))];
        return new Evaluator(tape, sources).Evaluate(RowSet.All(index.Length), frame.Execution);
    }

    /// <summary>The weighted log likelihood, and each row's weighted score and information.</summary>
    public (double Value, double[] Scores, double[] Information) Derivatives(double[] index)
    {
        var columns = Compute(
            index,
            (y, at) =>
            {
                var (term, weight) = (logDensity(y, at), -logDensity(y, at).Derivative(at).Derivative(at));
                // A level whose weights all underflowed would have no equation.
                return [term, term.Derivative(at), Expr.Max(weight, 1e-100)];
            }
        );
        Weighted(columns);
        return (Sums.Of(columns[0]), columns[1], columns[2]);
    }

    /// <summary>Multiplies columns by the sample's weights, in place.</summary>
    public double[][] Weighted(double[][] columns)
    {
        if (frame.Sample.Weights is { } weights)
            foreach (var column in columns)
                System.Numerics.Tensors.TensorPrimitives.Multiply(column, weights, column);
        return columns;
    }

    /// <summary>Removes the effects from the regressors, and from a target that takes the outcome's column.</summary>
    public Fin<ProjectedRows> Project(double[] weights, double[]? target = null)
    {
        var outcome = frame.OutcomeColumn;
        var rows = frame.Rows.Modify(
            (table, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                    table[row, outcome] = target?[block.Start + row] ?? 0;
            }
        );
        return from projection in FactorProjection.Of(rows, Factors, weights)
            let residuals = projection.Residuals(rows)
            select new ProjectedRows(projection, residuals, residuals.Weigh(weights).Gram());
    }

    /// <summary>Starts from a guess at each row's index, which need be no index that the model can have.</summary>
    /// <param name="start">The guess.</param>
    /// <param name="options">The tolerance, on the root mean square of a step in the index, and the iteration limit.</param>
    /// <param name="held">Slopes to hold, so that only the effects are fitted.</param>
    public Fin<AbsorbedPoint> Maximize(double[] start, Optimization options, double[]? held = null)
    {
        var at = new AbsorbedPoint(new double[kept.Length], [], start, double.NegativeInfinity);
        var (_, scores, information) = Derivatives(start);
        var (scale, log, quiet) = (Sums.Of(information), new List<Iteration>(), 0);
        while (log.Count <= options.MaxIterations)
        {
            if (frame.Execution.IsCancelled)
                return new Cancelled();
            if (Step(at.Index, scores, information, held).Failed(out var next, out var error))
                return error;
            if (next.Separated is not null)
                return next;
            var moves = Maximizer.Along(next.Index, at.Index, -1);
            var (longest, gain) = Measure(moves, information);
            if (
                held is null
                && log.Count > 0
                && longest > LongStep
                && Separation(moves, StillShare * longest, longest) is { } separated
            )
                return at with { Separated = separated, Separating = Movers(at, next, MovingShare * longest) };
            quiet = log.Count > 0 && gain <= Math.Pow(options.Tolerance, 2) * scale ? quiet + 1 : 0;
            if (quiet > SlowSteps && Movers(at, next, LongStep) is { Count: > 0 } drifting)
                return new NoFiniteMaximum(drifting);

            var (share, trial) = (1.0, Derivatives(next.Index));
            for (
                var halvings = 0;
                quiet == 0 && !(trial.Value >= at.Value - 1e-10 * Math.Abs(at.Value));
                halvings++
            )
            {
                if (halvings == MaxHalvings || log.Count == 0)
                    return Unfinished(
                        at,
                        log.Count,
                        "No step improves the likelihood. Rescale the outcome, the offset or the regressors."
                    );
                (share, next) = (share / 2, Halfway(at, next));
                trial = Derivatives(next.Index);
            }
            (at, scores, information) = (next with { Value = trial.Value }, trial.Scores, trial.Information);
            log.Add(new(at.Value, new(at.Slopes), [], Technique.Newton, share, NotConcave: false));
            frame.Execution.Progress?.Report(new("iterations", log.Count - 1, options.MaxIterations));
            if (quiet > SlowSteps || (quiet > 0 && longest < LongStep / 100))
                return at with { Log = [.. log] };
        }
        return Unfinished(at, log.Count - 1, "Allow more iterations.");
    }

    /// <summary>The weights on a frame's row whose product with it is the slopes' part of the index.</summary>
    private double[] OnRow(double[] slopes)
    {
        var weights = new double[frame.Width];
        for (var j = 0; j < kept.Length; j++)
            weights[kept[j]] = slopes[j];
        return weights;
    }

    private double[] Column(int column) =>
        frame.Rows.Times([.. Enumerable.Range(0, frame.Width).Select(j => j == column ? 1.0 : 0)]);

    /// <summary>The whole of Newton's step: the regression of the working outcome on the regressors and the effects.</summary>
    private Fin<AbsorbedPoint> Step(double[] index, double[] scores, double[] information, double[]? held)
    {
        var working = new double[index.Length];
        for (var row = 0; row < working.Length; row++)
            working[row] = index[row] - offsets[row] + scores[row] / information[row];
        if (Project(information, working).Failed(out var projected, out var error))
            return error;
        var gram = projected.Gram;
        var triangle = Triangle.OfGram(gram, kept, j => 1e-14 * gram[j, j]);
        if (held is null && triangle.Rank < kept.Length)
            return AlongLostColumn(projected, triangle, index);
        var slopes =
            held ?? triangle.Solve(triangle.SolveTransposed([.. kept.Select(j => gram[j, frame.OutcomeColumn])]));
        var residual = Array.ConvertAll(OnRow(slopes), weight => -weight);
        residual[frame.OutcomeColumn] = 1;
        var effects = Array.ConvertAll(projected.Projection.Effects, table => table.Times(residual));

        // Summed from its parts, since a working outcome can be too large to take its residual from.
        var next = Maximizer.Along(frame.Rows.Times(OnRow(slopes)), offsets, 1);
        foreach (var (codes, own) in Factors.Zip(effects, (factor, own) => (factor.Codes, own)))
            for (var row = 0; row < next.Length; row++)
                next[row] += own[codes[row]];
        return new AbsorbedPoint(slopes, effects, next, Missing.Value);
    }

    /// <summary>A regressor that others nearly span can become collinear before a step proves anything. What they leave of it is then the proof.</summary>
    private Fin<AbsorbedPoint> AlongLostColumn(ProjectedRows projected, Triangle triangle, double[] index)
    {
        var lost = kept.Except(triangle.Kept).First();
        var weights = new double[frame.Width];
        var alias = triangle.Solve(
            triangle.SolveTransposed([.. triangle.Kept.Select(j => projected.Gram[j, lost])])
        );
        for (var j = 0; j < alias.Length; j++)
            weights[triangle.Kept[j]] = -alias[j];
        weights[lost] = 1;
        var left = projected.Rows.Times(weights);
        var longest = left.Max(Math.Abs);
        var still = MovingShare / 10 * longest;
        return
            longest > 0
            && (
                Separation(left, still, longest)
                ?? Separation(Array.ConvertAll(left, move => -move), still, longest)
            )
                is { } separated
            ? new AbsorbedPoint([], [], index, Missing.Value)
            {
                Separated = separated,
                Separating = [frame.NameOf(lost)],
            }
            : new NoFiniteMaximum([frame.NameOf(lost)]);
    }

    private static (double Longest, double Gain) Measure(double[] moves, double[] information)
    {
        var (longest, gain) = (0.0, 0.0);
        for (var row = 0; row < moves.Length; row++)
            (longest, gain) = (
                Math.Max(longest, Math.Abs(moves[row])),
                gain + information[row] * moves[row] * moves[row]
            );
        return (longest, gain);
    }

    /// <summary>
    /// A step is a combination of the regressors and the effects. One that takes some rows towards certainty, and leaves all
    /// others still, proves that no maximum exists (Correia, Guimarães and Zylkin 2019). Newton's steps tend to such a one.
    /// </summary>
    private bool[]? Separation(double[] moves, double still, double longest)
    {
        for (var row = 0; row < moves.Length; row++)
            if (
                Math.Abs(moves[row]) > still
                && !(CanBeCertain(Outcomes[row]) && moves[row] < 0 == (Outcomes[row] == 0))
            )
                return null;
        return Array.ConvertAll(moves, move => Math.Abs(move) > MovingShare * longest);
    }

    /// <summary>The regressors whose part of a step moves some row's index by more than a distance.</summary>
    private ValueList<string> Movers(AbsorbedPoint from, AbsorbedPoint to, double distance) =>
        [
            .. kept.Where(
                    (column, j) => Math.Abs(to.Slopes[j] - from.Slopes[j]) * Column(column).Max(Math.Abs) > distance
                )
                .Take(5)
                .Select(frame.NameOf),
        ];

    private static AbsorbedPoint Halfway(AbsorbedPoint from, AbsorbedPoint to)
    {
        static double[] Mean(double[] a, double[] b) => Maximizer.Along(a, Maximizer.Along(b, a, -1), 0.5);
        return new(
            Mean(from.Slopes, to.Slopes),
            [.. from.Effects.Zip(to.Effects, Mean)],
            Mean(from.Index, to.Index),
            Missing.Value
        );
    }

    private NotConverged Unfinished(AbsorbedPoint at, int iterations, string remedy) =>
        new(
            "The maximization",
            iterations,
            [.. kept.Select(frame.NameOf).Zip(at.Slopes, (name, value) => (name, value))],
            remedy
        );
}
