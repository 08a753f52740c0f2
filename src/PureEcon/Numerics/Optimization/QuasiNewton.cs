namespace PureEcon;

/// <summary>Steps that need no Hessian: BHHH, and the BFGS and DFP updates, which start from BHHH's matrix.</summary>
internal static class QuasiNewton
{
    // The gain at which Newton's method takes over.
    private const double NearEnough = 1e-7;

    /// <summary>Each point reached, with its step's length, until the steps gain next to nothing.</summary>
    public static IEnumerable<(Evaluation At, double Length)> Steps(
        IObjective objective,
        Evaluation at,
        Technique technique,
        double scale
    )
    {
        var inverse = InverseOuterProduct(objective, at);
        while (true)
        {
            var direction = inverse.Times(at.Gradient);
            if (
                !(Sums.Dot(direction, at.Gradient) > NearEnough * scale)
                || Search(objective, at, direction) is not var (next, length)
            )
                yield break;
            yield return (next, length);
            inverse =
                technique == Technique.Bhhh
                    ? InverseOuterProduct(objective, next)
                    : Updated(inverse, at, next, technique);
            at = next;
        }
    }

    /// <summary>An approximate inverse of minus the Hessian. Without scores, a diagonal in the parameters' units.</summary>
    public static Matrix InverseOuterProduct(IObjective objective, Evaluation at)
    {
        var (units, size) = (objective.Units, Math.Max(1, Math.Abs(at.Value)));
        return Prelude
            .Optional(objective.OuterProduct(at.Point))
            .Bind(products => Triangle.OfPositiveDefinite(products!))
            .Match(
                triangle => triangle.Inverse(),
                () =>
                    Matrix.Create(
                        units.Length,
                        units.Length,
                        (i, j) => i == j ? 1 / (units[i] * units[i] * size) : 0
                    )
            );
    }

    /// <summary>Looks along a line for where the slope is near zero, by secants, and halves where the objective falls.</summary>
    private static (Evaluation At, double Length)? Search(IObjective objective, Evaluation from, double[] direction)
    {
        const int MaxTrials = 50;
        const double FlatEnough = 0.1;
        var (best, length, initial) = ((At: from, Length: 0.0), 1.0, Sums.Dot(from.Gradient, direction));
        for (var trial = 0; trial < MaxTrials; trial++)
        {
            var at = objective.Evaluate(Maximizer.Along(from.Point, direction, length), Order.Gradient);
            if (!at.IsFinite || at.Value <= best.At.Value)
            {
                if (best.Length > 0)
                    break;
                length /= 2;
                continue;
            }
            best = (at, length);
            var slope = Sums.Dot(at.Gradient, direction);
            if (Math.Abs(slope) <= FlatEnough * initial)
                break;
            length *= slope < initial ? Math.Clamp(initial / (initial - slope), 0.25, 8) : 8;
        }
        return best.Length > 0 ? best : null;
    }

    private static Matrix Updated(Matrix inverse, Evaluation from, Evaluation to, Technique technique)
    {
        var (step, fall) = (
            Maximizer.Along(to.Point, from.Point, -1),
            Maximizer.Along(from.Gradient, to.Gradient, -1)
        );
        var (curvature, image) = (Sums.Dot(step, fall), inverse.Times(fall));
        var implied = Sums.Dot(fall, image);
        // An update across a stretch that is not concave would stop the matrix being positive definite.
        if (!(curvature > 0 && implied > 0))
            return inverse;
        double Dfp(int i, int j) => step[i] * step[j] / curvature - image[i] * image[j] / implied;
        double Bfgs(int i, int j) =>
            ((1 + implied / curvature) * step[i] * step[j] - step[i] * image[j] - image[i] * step[j]) / curvature;
        return inverse.Plus(Matrix.Create(step.Length, step.Length, technique == Technique.Dfp ? Dfp : Bfgs));
    }
}
