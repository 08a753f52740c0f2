namespace PureEcon;

/// <summary>
/// Hoffman and Gelman's (2014) No-U-Turn sampler, with Betancourt's (2017) multinomial choice along the trajectory.
/// Momenta are standard normal, and the metric turns them into steps.
/// </summary>
internal sealed class NoUTurn(Surface surface, double targetAcceptance, int maxDepth) : Transition
{
    /// <summary>A trajectory has diverged once its energy is off by this much.</summary>
    private const double LargestError = 1000;

    private Metric metric = Metric.Diagonal([], []);
    private DualAveraging? tuning;
    private double stepSize = 0.5;
    private double startEnergy;
    private (double Sum, int Count) accepted;

    public override double Inertia => 1;

    public override void Reshape(Metric metric) =>
        (this.metric, tuning) = (metric, new(stepSize, targetAcceptance));

    public override void Freeze() => (stepSize, tuning) = (tuning!.Settled, null);

    public override ChainState Step(ChainState state, Draws draws)
    {
        var start = new Phase(state, Normals(draws, metric.Size), metric.Pull(state.Gradient));
        (startEnergy, accepted, Diverged) = (start.Energy, default, false);
        var (whole, isForward) = (new Stretch(start, start, start.Momentum, 0, state), true);
        for (var depth = 0; depth < maxDepth; depth++)
        {
            // A stretch always grows at its last end, so it is turned round when the direction changes.
            if (draws.Uniform() < 0.5)
                (whole, isForward) = (whole with { First = whole.Last, Last = whole.First }, !isForward);
            if (Grow(whole.Last, isForward ? stepSize : -stepSize, depth, draws) is not { } added)
                break;
            var chosen =
                draws.Uniform() < ChanceOf(added.LogWeight - whole.LogWeight) ? added.Chosen : whole.Chosen;
            (whole, var hasTurned) = Join(whole, added, chosen);
            if (hasTurned)
                break;
        }
        Acceptance = accepted.Sum / accepted.Count;
        stepSize = tuning?.Next(Acceptance) ?? stepSize;
        return whole.Chosen;
    }

    /// <summary>The next 2^depth leapfrog steps; null if they diverge or turn back on themselves.</summary>
    private Stretch? Grow(Phase from, double step, int depth, Draws draws)
    {
        if (depth == 0)
        {
            var next = Leapfrog(from, step);
            var gain = startEnergy - next.Energy;
            accepted = (accepted.Sum + ChanceOf(gain), accepted.Count + 1);
            Diverged = !(gain > -LargestError);
            return Diverged ? null : new(next, next, next.Momentum, gain, next.State);
        }
        if (
            Grow(from, step, depth - 1, draws) is not { } near
            || Grow(near.Last, step, depth - 1, draws) is not { } far
        )
            return null;
        var (joined, hasTurned) = Join(
            near,
            far,
            draws.Uniform() < Special.Logistic(far.LogWeight - near.LogWeight) ? far.Chosen : near.Chosen
        );
        return hasTurned ? null : joined;
    }

    /// <summary>Each half is also judged with the other's nearest point, which catches a turn that falls between them.</summary>
    private static (Stretch Joined, bool HasTurned) Join(Stretch near, Stretch far, ChainState chosen)
    {
        static bool Turns(Phase first, Phase last, double[] total) =>
            Sums.Dot(first.Momentum, total) <= 0 || Sums.Dot(last.Momentum, total) <= 0;
        var total = Plus(near.Momenta, far.Momenta, 1);
        return (
            new(near.First, far.Last, total, Special.LogSumExp(near.LogWeight, far.LogWeight), chosen),
            Turns(near.First, far.Last, total)
                || Turns(near.First, far.First, Plus(near.Momenta, far.First.Momentum, 1))
                || Turns(near.Last, far.Last, Plus(far.Momenta, near.Last.Momentum, 1))
        );
    }

    private Phase Leapfrog(Phase from, double step)
    {
        var momentum = Plus(from.Momentum, from.Force, step / 2);
        var state = surface.At(Plus(from.State.Free, metric.Step(momentum), step), withGradient: true);
        var force = metric.Pull(state.Gradient);
        Sums.AddScaled(momentum, force, step / 2);
        return new(state, momentum, force);
    }

    private static double[] Plus(double[] start, double[] direction, double length)
    {
        var sum = (double[])start.Clone();
        Sums.AddScaled(sum, direction, length);
        return sum;
    }

    private sealed record Phase(ChainState State, double[] Momentum, double[] Force)
    {
        public double Energy => Sums.Dot(Momentum, Momentum) / 2 - State.Value;
    }

    /// <summary>Part of a trajectory: its ends, the sum of its momenta, its total weight and the point drawn from it.</summary>
    private sealed record Stretch(Phase First, Phase Last, double[] Momenta, double LogWeight, ChainState Chosen);

    /// <summary>Nesterov's dual averaging of the log step size, with Hoffman and Gelman's constants.</summary>
    private sealed class DualAveraging(double first, double target)
    {
        private readonly double centre = Math.Log(10 * first);
        private double average = Math.Log(first);
        private double shortfall;
        private int count;

        public double Settled => Math.Exp(average);

        public double Next(double acceptance)
        {
            shortfall += (target - acceptance - shortfall) / (++count + 10);
            var log = centre - Math.Sqrt(count) / 0.05 * shortfall;
            average += Math.Pow(count, -0.75) * (log - average);
            return Math.Exp(log);
        }
    }
}
