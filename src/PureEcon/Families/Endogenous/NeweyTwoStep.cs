namespace PureEcon;

/// <summary>
/// Newey's (1987) minimum chi-squared estimator. A probit or tobit on all exogenous variables Z and the first-stage residuals
/// estimates a = D b, where D holds the regressions of the regressors on Z, and generalized least squares recovers b.
/// </summary>
internal sealed class NeweyTwoStep(Model model, EndogenousEquations equations, Optimization options)
{
    private int Count => equations.Count;

    public Fin<EndogenousSolved> Fit(Dataset data, Execution execution) =>
        from system in equations.Bind(model, new(data), [EndogenousEquations.Scale], execution)
        from survey in equations.Survey(system.Sample, new(data))
        from fit in Inference.Run(
            model,
            system.Indexes[0].Frame,
            frame => Solve(system with { Sample = frame.Sample })
        )
        let inference = fit.Inference with
        {
            Design = system.Design,
        }
        // Under exogeneity the first stage does not affect the control function's own variance.
        let tested = model.EffectiveVce.IsModelBased ? EstimatesOf(fit.Solved.Controlled) : inference.Coefficients
        let test = EndogenousEquations.TestExogeneity(tested, equations.Controls)
        select new EndogenousSolved(inference, system, fit.Solved.Peak, survey, test);

    private Fin<Solved> Solve(IndexSystem system)
    {
        var (binder, main, exogenous) = (new Binder(system.Sample.Data), system.Indexes[0], system.Indexes[1]);
        var reducedForm = exogenous with { Equation = exogenous.Equation with { Offset = main.Equation.Offset } };
        return from first in FirstStep.Of(equations, system, binder)
            from controlled in first.SecondStep(main, options)
            from reduced in first.SecondStep(reducedForm, options)
            from ones in IndexedFormulas.Bind(binder, [1])
            let products = ones.Sum(system, new double[system.Size], [new(0, 1, 1), new(0, 1, 0)])
            from inverse in Invert(products[0])
            from df in new Counting(system.Sample.TotalWeight).ResidualDf(exogenous.Size)
            let stages = new Stages(first, inverse, first.Covariance.Times(system.Sample.TotalWeight / df))
            from peak in Combine(stages, inverse.Times(products[1]), reduced.Peak, controlled.Peak)
            select new Solved(system, peak, controlled);
    }

    /// <summary>The estimate of b is (D'O⁻¹D)⁻¹D'O⁻¹a, where O is the variance of a - D b, to which both steps add.</summary>
    private Fin<Peak> Combine(Stages stages, Matrix regressions, Peak reduced, Peak controlled)
    {
        var (first, totals) = (stages.Step, stages.Step.Split(reduced.Point));
        var preliminary = ControlsOf(totals, controlled.Point);
        var ofReduced = reduced.Inverse.Select([.. Enumerable.Range(0, regressions.Rows)]);
        return from weight in Invert(
                ofReduced.Plus(stages.Inverse, stages.Errors.Between(preliminary, preliminary))
            )
            from variance in Invert(regressions.Transpose().Around(weight))
            let recovery = variance.Times(regressions.Transpose()).Times(weight)
            let slopes = recovery.Times(totals.Slopes)
            let structural = totals with
            {
                Slopes = slopes,
                Controls = ControlsOf(totals, slopes),
            }
            let point = (double[])
                [
                    .. slopes,
                    .. first.Coefficients,
                    .. structural.Controls,
                    .. structural.LogDeviation,
                    first.ScaleAt(structural),
                ]
            let covariance = Covariance(stages, reduced.Inverse, recovery, preliminary, structural)
            select new Peak(point, reduced.Value, covariance, point.Length, controlled.Log, []);
    }

    /// <summary>In the reduced form, a residual also carries the slope of its regressor.</summary>
    private double[] ControlsOf(SecondStepPoint reduced, double[] slopes) =>
        [.. reduced.Controls.Select((total, j) => total - slopes[equations.PositionOf(j)])];

    /// <summary>
    /// Every parameter's error is linear in three that are independent under normality: those of the reduced form,
    /// of the first stages, and of the variance that the residuals explain. The block of b is (D'O⁻¹D)⁻¹.
    /// </summary>
    private Matrix Covariance(
        Stages stages,
        Matrix ofReduced,
        Matrix recovery,
        double[] preliminary,
        SecondStepPoint point
    )
    {
        var (first, exogenous, controls) = (stages.Step, recovery.Columns, point.Controls);
        var explained = first.Covariance.Between(controls, controls);
        var ofExplained = new Matrix(1, 1, [2 * explained * explained / first.System.Sample.TotalWeight]);
        var sources = Matrix.BlockDiagonal([ofReduced, stages.Covariance, ofExplained]);
        Matrix Source(int start, int size) => Matrix.Create(size, sources.Rows, (i, j) => j == start + i ? 1 : 0);
        var (stageErrors, totalErrors) = (Source(ofReduced.Rows, Count * exogenous), Source(exogenous, Count));

        var gapErrors = Enumerable
            .Range(0, Count)
            .Aggregate(
                Source(0, exogenous),
                (sum, j) => sum.Plus(Source(ofReduced.Rows + j * exogenous, exogenous), preliminary[j])
            );
        var slopeErrors = recovery.Times(gapErrors);
        var controlErrors = Matrix.Create(
            Count,
            sources.Rows,
            (i, j) => totalErrors[i, j] - slopeErrors[equations.PositionOf(i), j]
        );
        var deviationError = Source(exogenous + Count, point.LogDeviation.Length);
        var scaleError = new Matrix(1, Count, first.Covariance.Times(controls))
            .Times(controlErrors)
            .Plus(Source(sources.Rows - 1, 1), 0.5)
            .Plus(Source(exogenous + Count, 1), equations.HasScale ? point.ConditionalVariance : 0)
            .Times(1 / first.ScaleAt(point));
        return slopeErrors
            .Above(stageErrors)
            .Above(controlErrors)
            .Above(deviationError)
            .Above(scaleError)
            .Around(sources);
    }

    private static Fin<Matrix> Invert(Matrix matrix) =>
        Triangle
            .OfPositiveDefinite(matrix)
            .Map(triangle => triangle.Inverse())
            .ToFin(
                new InsufficientData(
                    "The instruments are too nearly collinear, or too weak, for the two-step estimator.",
                    "Use other instruments."
                )
            );

    private Estimates EstimatesOf(IndexSolved step)
    {
        var (system, peak) = (step.System, step.Peak);
        return new(
            system.Labels,
            system.Basis.Times(peak.Point),
            system.Basis,
            peak.Inverse,
            double.PositiveInfinity,
            model.ConfidenceLevel
        );
    }

    /// <summary>The first stages, the inverse of Z'Z, and the unbiased covariance of their errors.</summary>
    private sealed record Stages(FirstStep Step, Matrix Inverse, Matrix Errors)
    {
        /// <summary>That of all their coefficients.</summary>
        public Matrix Covariance
        {
            get
            {
                var (each, all) = (Inverse.Rows, Inverse.Rows * Errors.Rows);
                return Matrix.Create(all, all, (i, j) => Errors[i / each, j / each] * Inverse[i % each, j % each]);
            }
        }
    }

    private sealed record Solved(IndexSystem System, Peak Peak, IndexSolved Controlled) : ISolved
    {
        public Solution Solution => System.SolutionAt(Peak, () => WithoutScores());

        /// <summary>The model refuses the variances that would read a bread and scores.</summary>
        private Sandwich WithoutScores() =>
            new(
                Peak.Inverse,
                Matrix.Zero(System.Size, 0),
                RowStream.Of(new RowTable(0, 0), System.Sample.Execution)
            )
            {
                UnitFrequencies = System.Sample.Frequencies,
            };
    }
}
