namespace PureEcon.Binary;

/// <summary>
/// A probit with first-stage residuals among its regressors. Its scores are stacked with the first stages' normal
/// equations, so that the variance allows for them, and with the error's scale, so that margins do.
/// </summary>
internal sealed class ControlFunctionProbit(InstrumentalProbit model, EndogenousEquations equations)
{
    public Fin<InstrumentalProbitFit> Fit(Dataset data, Execution execution)
    {
        Equation[] indexes = [.. equations.Common, EndogenousEquations.Scale];
        return from fit in new MomentEstimator(model, WeightSteps.One, [], model.Optimization).Fit(
                data,
                indexes,
                instruments: [.. indexes.Select(index => index with { Offset = null })],
                Residuals,
                equations.Outcome,
                SolveInSteps,
                execution
            )
            let system = fit.Solved.Objective.Parameters
            from survey in equations.Survey(system.Sample, new(data))
            let test = EndogenousEquations.TestExogeneity(fit.Inference.Coefficients, equations.Controls)
            select new InstrumentalProbitFit(
                new EndogenousSolved(fit.Inference, system, fit.Solved.Peak, survey, test)
            );
    }

    /// <summary>One for each index, whose regressors are its instruments.</summary>
    private Expr[] Residuals(Func<int, Expr> index)
    {
        Expr[] controls = [.. equations.Endogenous.Select((regressor, j) => regressor - index(1 + j))];
        var explained = Expr.Sum(controls.Select((control, j) => index(1 + controls.Length + j) * control));
        var sign = Expr.If(equations.Outcome, 1, -1);
        var score = sign * Expr.InverseMills(sign * (index(0) + explained));
        var scale = index(1 + 2 * controls.Length);
        return
        [
            score,
            .. controls,
            .. controls.Select(control => score * control),
            1 + explained * explained - scale * scale,
        ];
    }

    /// <summary>The system is exactly identified, so the two steps in turn solve it.</summary>
    private Fin<double[]> SolveInSteps(IndexSystem system, Binder binder) =>
        from _ in equations.Survey(system.Sample, binder)
        from first in FirstStep.Of(equations, system, binder)
        from probit in first.SecondStep(system.Indexes[0], model.Optimization)
        let point = first.Split(probit.Peak.Point)
        select (double[])[.. point.Slopes, .. first.Coefficients, .. point.Controls, first.ScaleAt(point)];
}
