namespace PureEcon.Durations;

/// <summary>A fitted partial likelihood on its data again, for residuals and baselines. A fit does not keep these.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Problem">Its likelihood.</param>
/// <param name="State">The risk sets at the estimates.</param>
/// <param name="LogFrailties">Each record's group's; null without a frailty.</param>
internal sealed record FittedRisks(ModelFit Fit, CoxProblem Problem, RiskState State, double[]? LogFrailties)
{
    public SpellSample Records => Problem.Records;

    public double[] Slopes => [.. Fit.Coefficients.Values.Take(Problem.Size)];

    public Matrix Covariance => Fit.Coefficients.Covariance.Select([.. Enumerable.Range(0, Problem.Size)]);

    /// <summary>Each slot's share of the step to a product-limit survivor function: minus the log of the chance of lasting through it.</summary>
    public double[] ProductLimitSteps => field ??= SolveSteps();

    /// <summary>Refuses data in which the likelihood is not the fit's, since their risk sets would be others.</summary>
    public static Fin<FittedRisks> Of(ModelFit fit, Dataset data, Execution execution)
    {
        var model = (PartialLikelihoodModel)fit.Specification;
        var design = fit.Design with { Columns = [.. fit.Columns.Select(each => each.Column)] };
        if (
            model
                .Select(data, execution)
                .Bind(records => CoxProblem.Of(model, records, design))
                .Failed(out var problem, out var error)
        )
            return error;
        double[] point = [.. fit.Coefficients.Values];
        var (state, effects) = (problem.At(point), default(double[]));
        var value = state.Value;
        if (model.Settings.SharedBy is { } shared)
        {
            var groups = problem.Records.By(shared);
            var frailty = new CoxFrailty(new(problem), groups);
            value = frailty.Evaluate(point, Order.Value).Value;
            if (frailty.Solve(point) is var (byGroup, solved))
                (state, effects) = (solved, RowSet.Of(groups.Codes).Gather(byGroup));
        }
        return Math.Abs(value - ((ILikelihoodFit)fit).LogLikelihood) <= 1e-6 + 1e-10 * Math.Abs(value)
            ? new FittedRisks(fit, problem, state, effects)
            : new NotApplicable(
                "Residuals and baselines need the records that were fitted, and these data have others.",
                "Give the estimation data, or fit the model again."
            );
    }

    /// <summary>What multiplies a slot's hazard for some regressors and an offset.</summary>
    public double RiskOf(IReadOnlyList<double> regressors, double offset, int slot) =>
        Math.Exp(Sums.Dot(Problem.Centred(regressors, slot), Slopes) + offset - Problem.OffsetOrigin);

    /// <summary>Schoenfeld's residuals times the number of failures and the covariance, plus the coefficient.</summary>
    public double[] ScaledSchoenfeld(RowTable residuals, int term)
    {
        var (failures, slope) = (Problem.Data.Observed[0], Slopes[term]);
        return Array.ConvertAll(
            residuals.Times([0, .. Covariance.Row(term), 0]),
            value => slope + failures * value
        );
    }

    /// <summary>Kalbfleisch and Prentice's equation: the failures' sum of risk / (1 - exp(-step · relative risk)) is the total risk.</summary>
    private double[] SolveSteps()
    {
        var data = Problem.Data;
        var (members, starts) = data.Endings.Members();
        var failing = data.Endings.Totals(State.Risks);
        double StepAt(int slot)
        {
            var (total, events) = (State.Total(slot), data.SlotEvents[slot]);
            if (failing[slot] >= total * (1 - 1e-13))
                return double.PositiveInfinity;
            if (starts[slot + 1] - starts[slot] == 1)
                return -Special.Log1p(-failing[slot] / total) * events / failing[slot];
            double Excess(double step)
            {
                var sum = -total;
                foreach (var i in members.AsSpan(starts[slot]..starts[slot + 1]))
                    sum -= State.Risks[i] / Special.Expm1(-step * State.Risks[i] / (data.Weights?[i] ?? 1));
                return sum;
            }
            return Roots.Between(Excess, events / total, events / (total - failing[slot]));
        }
        return [.. Enumerable.Range(0, data.Sets.Slots).Select(StepAt)];
    }
}
