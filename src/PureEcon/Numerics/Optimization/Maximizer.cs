namespace PureEcon;

/// <summary>Why a maximizer stopped.</summary>
internal enum Stop
{
    /// <summary>The gradient vanishes and the Hessian is negative definite.</summary>
    Converged,

    /// <summary>The objective has stopped rising but the steps stay long: its supremum is at infinity.</summary>
    Drifting,

    /// <summary>The gradient vanishes, but along some direction so does the curvature.</summary>
    Flat,

    /// <summary>No step improves the objective, or the iterations ran out.</summary>
    Failed,

    Cancelled,
}

/// <summary>Where a maximizer stopped. <c>Direction</c> is the one in which it drifts or is flat.</summary>
internal sealed record Maximum(Stop Stop, Evaluation At, double[] Direction, List<Iteration> Log);

/// <summary>Newton's method with step halving, after any other technique has brought it near the maximum.</summary>
internal sealed class Maximizer(IObjective objective, Optimization options, Execution execution)
{
    // A step is long if it moves the model by this much, and has not shrunk if it keeps this share of the last.
    private const double LongStep = 1e-2;
    private const double Unshrunk = 0.9;

    // The gain below which long steps that do not shrink, several in a row, show a drift.
    private const double DriftGain = 1e-9;
    private const int DriftSteps = 3;

    private const int MaxHalvings = 60;

    private readonly List<Iteration> log = [];

    public Maximum Run(double[] start)
    {
        var at = objective.Evaluate(start, options.Technique == Technique.Newton ? Order.Hessian : Order.Gradient);
        Record(at, options.Technique, 0, notConcave: false);
        if (!at.IsFinite)
            return new(Stop.Failed, at, [], log);
        // Gains are judged in log-likelihood units, unless the whole objective is smaller than one of those.
        var scale = Math.Min(1, Math.Abs(at.Value));
        if (options.Technique != Technique.Newton)
        {
            var steps =
                options.Technique == Technique.NelderMead
                    ? Simplex.Steps(objective, at)
                    : QuasiNewton.Steps(objective, at, options.Technique, scale);
            foreach (var (next, length) in steps.TakeWhile(_ => !execution.IsCancelled).Take(options.MaxIterations))
                Record(at = next, options.Technique, length, notConcave: false);
            at = objective.Evaluate(at.Point, Order.Hessian);
        }
        return Newton(at, scale);
    }

    private Maximum Newton(Evaluation at, double scale)
    {
        var (previousLength, drifted) = (double.PositiveInfinity, 0);
        while (at.IsFinite)
        {
            if (execution.IsCancelled)
                return new(Stop.Cancelled, at, [], log);
            var curvature = new Curvature(at.Hessian!);
            var step = curvature.Solve(at.Gradient);
            var (gain, length) = (Sums.Dot(step, at.Gradient), LengthOf(step));
            var staysLong = length > LongStep && length >= Unshrunk * previousLength;
            drifted = staysLong && gain <= DriftGain * scale ? drifted + 1 : 0;
            if (drifted == DriftSteps)
                return new(Stop.Drifting, at, step, log);

            // Only a second look can tell a long first step from a drift.
            var settled =
                gain <= Math.Pow(options.Tolerance, 2) * scale
                && !staysLong
                && (length <= LongStep || double.IsFinite(previousLength));
            if (settled || length <= 1e-13 * LengthOf(at.Point))
            {
                if (curvature.IsConcave)
                    return Finish(at, step, gain);
                step = curvature.Flattest;
                if (!curvature.IsSaddle)
                    return new(Stop.Flat, at, step, log);
            }
            if (log.Count > options.MaxIterations || Climb(at, step, curvature.IsConcave) is not var (next, share))
                break;
            Record(at = next, Technique.Newton, share, !curvature.IsConcave);
            previousLength = length;
        }
        return new(Stop.Failed, at, [], log);
    }

    /// <summary>The last step squares the error, and is too short to be worth another pass over the data or a line in the log.</summary>
    private Maximum Finish(Evaluation at, double[] step, double gain)
    {
        var peak = at with { Point = Along(at.Point, step, 1), Value = at.Value + gain / 2 };
        log[^1] = log[^1] with { Objective = peak.Value, Parameters = new(peak.Point) };
        return new(Stop.Converged, peak, [], log);
    }

    /// <summary>The whole step nearly always serves, so it is tried with its derivatives, and shorter ones without.</summary>
    private (Evaluation Next, double Share)? Climb(Evaluation from, double[] step, bool isConcave)
    {
        // Near the maximum, the gain is below the rounding error of a sum over many rows.
        var floor = from.Value - (isConcave ? 1e-13 * Math.Abs(from.Value) : 0);
        for (var (halvings, share) = (0, 1.0); halvings < MaxHalvings; halvings++, share /= 2)
        {
            var point = Along(from.Point, step, share);
            var trial = objective.Evaluate(point, halvings == 0 ? Order.Hessian : Order.Value);
            if (
                !trial.IsFinite
                || (trial.Value < floor && !(isConcave && halvings == 0 && LevelsOff(from, trial, step)))
            )
                continue;
            if ((halvings == 0 ? trial : objective.Evaluate(point, Order.Hessian)) is { IsFinite: true } next)
                return (next, share);
        }
        return null;
    }

    /// <summary>
    /// Where a row's terms cancel, as with huge counts, rounding hides a small gain, but the slope still shows it. Where the
    /// gradient is not exact, its root is the estimate, and the last standard error or so of the way there may lead downhill.
    /// </summary>
    private bool LevelsOff(Evaluation from, Evaluation trial, double[] step)
    {
        var gain = Sums.Dot(step, from.Gradient);
        return trial.Value
                >= from.Value
                    - 1e-7 * Math.Abs(from.Value)
                    - (objective.HasExactGradient || gain > 1 ? 0 : Math.Sqrt(gain))
            && Math.Abs(Sums.Dot(step, trial.Gradient)) < (objective.HasExactGradient ? gain / 2 : gain);
    }

    public static double[] Along(double[] point, double[] direction, double share)
    {
        double[] moved = [.. point];
        Sums.AddScaled(moved, direction, share);
        return moved;
    }

    private double LengthOf(double[] step) =>
        step.Zip(objective.Units, (change, unit) => Math.Abs(change) * unit).DefaultIfEmpty(0).Max();

    private void Record(Evaluation at, Technique technique, double share, bool notConcave)
    {
        log.Add(new(at.Value, new(at.Point), new(at.Gradient), technique, share, notConcave));
        execution.Progress?.Report(new("iterations", log.Count - 1, options.MaxIterations));
    }
}
