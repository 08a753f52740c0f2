namespace PureEcon;

/// <summary>BFGS steps from the last few gradients (Liu and Nocedal 1989), for objectives with too many parameters for a matrix.</summary>
internal static class LimitedMemory
{
    private const int Remembered = 20;

    /// <summary>Each point reached, until no step gains.</summary>
    public static IEnumerable<Evaluation> Steps(IObjective objective, Evaluation at)
    {
        var history = new List<(double[] Step, double[] Fall, double Curvature)>();
        while (Search(objective, at, Direction(at.Gradient, history)) is { } next)
        {
            yield return next;
            var (step, fall) = (
                Maximizer.Along(next.Point, at.Point, -1),
                Maximizer.Along(at.Gradient, next.Gradient, -1)
            );
            // A stretch that is not concave says nothing of use, and the earlier ones no longer apply.
            if (Sums.Dot(step, fall) is > 0 and var curvature)
                history.Add((step, fall, curvature));
            else
                history.Clear();
            if (history.Count > Remembered)
                history.RemoveAt(0);
            at = next;
        }
    }

    private static double[] Direction(
        double[] gradient,
        List<(double[] Step, double[] Fall, double Curvature)> history
    )
    {
        double[] direction = [.. gradient];
        var shares = new double[history.Count];
        for (var i = history.Count - 1; i >= 0; i--)
            Sums.AddScaled(
                direction,
                history[i].Fall,
                -(shares[i] = Sums.Dot(history[i].Step, direction) / history[i].Curvature)
            );
        var scale = history is [.., var last]
            ? last.Curvature / Sums.Dot(last.Fall, last.Fall)
            : 1 / Math.Sqrt(Sums.Dot(gradient, gradient));
        direction = Array.ConvertAll(direction, value => value * scale);
        foreach (var (i, (step, fall, curvature)) in history.Index())
            Sums.AddScaled(direction, step, shares[i] - Sums.Dot(fall, direction) / curvature);
        return direction;
    }

    /// <summary>Halves a step until it gains a share of what its slope promises.</summary>
    private static Evaluation? Search(IObjective objective, Evaluation from, double[] direction)
    {
        const double Enough = 1e-4;
        var slope = Sums.Dot(from.Gradient, direction);
        for (var length = 1.0; length > 1e-12 && slope > 0; length /= 2)
            if (
                objective.Evaluate(Maximizer.Along(from.Point, direction, length), Order.Gradient)
                    is { IsFinite: true } at
                && at.Value > from.Value + Enough * length * slope
            )
                return at;
        return null;
    }
}
