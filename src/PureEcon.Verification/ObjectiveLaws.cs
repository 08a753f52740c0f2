using MathNet.Numerics.LinearAlgebra;
using Maximizer = PureEcon.IAnalysis<PureEcon.Dataset, PureEcon.IHasObjective>;

namespace PureEcon.Verification;

/// <summary>Laws of an estimator that maximizes a smooth objective without constraints. All are in units of standard errors.</summary>
public static class ObjectiveLaws
{
    // Central differences over this many standard errors lose about as much to rounding as to curvature.
    private const double Step = 1e-3;
    private const double NumericalTolerance = 1e-4;

    /// <summary>At the estimates the score is zero and the Hessian is negative definite.</summary>
    public static Verdict IsAtMaximum(Maximizer estimator, Dataset data) =>
        Verdict.Of(
            from fit in estimator.RunAndSelect(data, result => result)
            from at in fit.ObjectiveAt(fit.Estimates.Values)
            let units = UnitsOf(at.Hessian)
            let scaled = Matrix<double>.Build.Dense(
                units.Length,
                units.Length,
                (i, j) => at.Hessian[i, j] * units[i] * units[j]
            )
            select Verdict.All([
                .. fit.Estimates.Names.Select(
                    (name, j) =>
                        Verdict.Close(
                            $"The scaled score of {name}",
                            0,
                            at.Gradient[j] * units[j],
                            10 * Laws.Tolerance
                        )
                ),
                Verdict.That(
                    scaled.ForAll(double.IsFinite)
                        && scaled.Evd(Symmetricity.Symmetric).EigenValues.ForAll(value => value.Real < 0),
                    "The Hessian is not negative definite."
                ),
            ])
        );

    /// <summary>Away from the estimates, the gradient and the Hessian equal central differences of the value and the gradient.</summary>
    public static Verdict DerivativesMatchDifferences(Maximizer estimator, Dataset data, long seed = 0)
    {
        var draws = new Draws(seed);
        return Verdict.Of(
            from fit in estimator.RunAndSelect(data, result => result)
            from peak in fit.ObjectiveAt(fit.Estimates.Values)
            let units = UnitsOf(peak.Hessian)
            let point = fit.Estimates.Values.Select((value, j) => value + units[j] * draws.Normal()).ToValueList()
            from at in fit.ObjectiveAt(point)
            select Verdict.All(units.Select((_, j) => MatchAlong(fit, point, at, units, j)))
        );
    }

    private static Verdict MatchAlong(
        IHasObjective fit,
        ValueList<double> point,
        ObjectiveValue at,
        double[] units,
        int j
    )
    {
        Fin<ObjectiveValue> Moved(int side) =>
            fit.ObjectiveAt([.. point.Select((value, i) => i == j ? value + side * Step * units[j] : value)]);
        var names = fit.Estimates.Names;
        return Verdict.Of(
            from above in Moved(1)
            from below in Moved(-1)
            select Verdict.All([
                Verdict.Close(
                    $"The scaled score of {names[j]}",
                    (above.Value - below.Value) / (2 * Step),
                    at.Gradient[j] * units[j],
                    NumericalTolerance
                ),
                .. units.Select(
                    (unit, i) =>
                        Verdict.Close(
                            $"The scaled Hessian of {names[i]} and {names[j]}",
                            (above.Gradient[i] - below.Gradient[i]) * unit / (2 * Step),
                            at.Hessian[i, j] * unit * units[j],
                            NumericalTolerance
                        )
                ),
            ])
        );
    }

    /// <summary>Each coefficient's standard error were the others known.</summary>
    private static double[] UnitsOf(Matrix hessian) =>
        [.. Enumerable.Range(0, hessian.Rows).Select(j => 1 / Math.Sqrt(Math.Abs(hessian[j, j])))];
}
