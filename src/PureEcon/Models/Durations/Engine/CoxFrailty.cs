namespace PureEcon.Durations;

/// <summary>
/// The likelihood of a Cox model with a shared gamma frailty, in the coefficients and log θ. It is a penalized partial
/// likelihood at its maximum over the groups' log frailties (Therneau and Grambsch 2000, chapter 9). Those are found by
/// Newton's method with conjugate gradients, so no matrix of groups by groups is formed.
/// </summary>
internal sealed class CoxFrailty : IObjective
{
    private const int MaxSteps = 100;
    private const double Settled = 1e-9;
    private const double SolvedShare = 1e-22;

    private readonly CoxObjective plain;
    private readonly CoxProblem problem;
    private readonly Grouping groups;
    private readonly double[] failures;

    // The last solution, from which the next point starts.
    private double[] lastEffects;

    public CoxFrailty(CoxObjective plain, Grouping ofRecords)
    {
        (this.plain, problem, lastEffects) = (plain, plain.Problem, new double[ofRecords.Count]);
        groups = problem.Owners is { } owners
            ? new(Array.ConvertAll(owners.Codes, record => ofRecords.Codes[record]), ofRecords.Count)
            : ofRecords;
        failures = groups.Totals(problem.Data.Failed);
    }

    public double[] Units => [.. plain.Units, 1];

    public Matrix? OuterProduct(double[] point) => null;

    /// <summary>The groups' log frailties at a point, and the risk sets with them; null if there is no maximum.</summary>
    public (double[] Effects, RiskState State)? Solve(double[] point)
    {
        var (precision, effects, longest) = (Math.Exp(-point[^1]), lastEffects, double.PositiveInfinity);
        for (var steps = 0; steps < MaxSteps && !double.IsNaN(longest); steps++)
        {
            var state = problem.At(
                point,
                [.. groups.Codes.Select((group, i) => effects[group] + (problem.Offsets?[i] ?? 0))]
            );
            if (!double.IsFinite(state.Value))
                return null;
            if (longest < Settled)
                return (lastEffects = effects, state);
            var expected = groups.Totals(state.Expected);
            var gradient = Matrix.Create(
                groups.Count,
                1,
                (g, _) => failures[g] - expected[g] - precision * Special.Expm1(effects[g])
            );
            var step = Divide(gradient, state, effects, precision).Column(0);
            longest = step.Select(Math.Abs).Aggregate(0.0, Math.Max);
            // Exponentials make a longer step unsafe.
            effects = Maximizer.Along(effects, step, 1 / Math.Max(1, longest));
        }
        return null;
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        if (Solve(point) is not var (effects, state))
            return new(point, Missing.Value, new double[point.Length], null);
        var (precision, size) = (Math.Exp(-point[^1]), problem.Size);
        var penalty = precision * effects.Sum(effect => effect - Special.Expm1(effect));
        var constant = Constant(point[^1]);
        var value = state.Value + penalty + constant.Value;
        if (order == Order.Value)
            return new(point, value, [], null);

        // The frailties are at their maximum, so they leave the gradient alone and add a Schur complement to the Hessian.
        var partial = plain.WithDerivatives(point, state).At;
        var shared = state.InformationTimes(problem.Data.Rows).SumBy([groups])[0];
        var cross = Matrix.Create(
            groups.Count,
            size + 1,
            (g, j) => j < size ? shared[g, j + 1] : -precision * Special.Expm1(effects[g])
        );
        var response = cross.Transpose().Times(Divide(cross, state, effects, precision));
        var own = Matrix.BlockDiagonal([partial.Hessian!, new Matrix(1, 1, [penalty + constant.Hessian[0]])]);
        return new(
            point,
            value,
            [.. partial.Gradient, constant.Gradient[0] - penalty],
            own.Plus(response, 0.5).Plus(response.Transpose(), 0.5)
        );
    }

    /// <summary>What turns the penalized likelihood into the marginal one, as a function of log θ.</summary>
    private Jet Constant(double logVariance)
    {
        var jets = new Jets(1, Order.Hessian);
        var (total, variable) = (jets.Constant(0), jets.Constant(logVariance));
        variable.Gradient[0] = 1;
        foreach (var (count, copies) in failures.CountBy(count => count).OrderBy(each => each.Key))
            total +=
                copies
                * (FrailtyMoments.LogMoment(FrailtyLaw.Gamma, (int)count, jets.Constant(count), variable) + count);
        return total;
    }

    /// <summary>Solves for the penalized information of the log frailties.</summary>
    private Matrix Divide(Matrix right, RiskState state, double[] effects, double precision)
    {
        var penalties = Array.ConvertAll(effects, effect => precision * Math.Exp(effect));
        double[] scales = [.. groups.Totals(state.Expected).Select((expected, g) => 1 / (expected + penalties[g]))];
        var (blocks, execution) = (problem.Data.Rows.Blocks, problem.Frame.Execution);
        void Multiply(RowTable input, RowTable output)
        {
            var sums = state.InformationTimes(Spread(input, blocks, execution)).SumBy([groups])[0];
            RowKernels.ScaleInto(input, penalties, output);
            Sums.AddScaled(output.Values, sums.Values, 1);
        }
        double[] targets =
        [
            .. Enumerable
                .Range(0, right.Columns)
                .Select(j => SolvedShare * right.Column(j).Select((x, g) => x * x * scales[g]).Sum()),
        ];
        var solver = new ConjugateGradients(Multiply, RowTable.Of(right), targets);
        return solver.Run((input, output) => RowKernels.ScaleInto(input, scales, output), 10 * MaxSteps, execution)
            ? solver.Solution.ToMatrix()
            : right.Times(Missing.Value);
    }

    /// <summary>Each row's group's row of a table.</summary>
    private RowStream Spread(RowTable table, Partition blocks, Execution execution) =>
        new(
            blocks,
            table.Width,
            execution,
            () =>
            {
                var buffer = new RowTable(blocks.LargestBlock, table.Width);
                return index =>
                {
                    for (var row = 0; row < blocks[index].Count; row++)
                        table.Row(groups.Codes[blocks[index].Start + row]).CopyTo(buffer.Row(row));
                    return buffer;
                };
            }
        );
}
