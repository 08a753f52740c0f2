namespace PureEcon;

/// <summary>A user's delegates as an objective, with central differences for whatever they do not give.</summary>
internal sealed class DelegateObjective(CustomObjective spec, Dataset data) : IObjective
{
    // A step should bend the objective by about this share of its size, which balances rounding against curvature.
    private const double Bend = 1e-8;
    private const double Agreement = 1e-3;

    public double[] Units { get; } = [.. spec.Parameters.Select(_ => 1.0)];

    public double[] TermsAt(double[] point) => [.. spec.Terms(data, [.. point])];

    public Evaluation Evaluate(double[] point, Order order)
    {
        var value = ValueAt(point);
        if (order == Order.Value)
            return new(point, value, [], null);
        var steps = spec.Gradient is null || spec.Hessian is null ? StepsAt(point, value) : [];
        var hessian =
            order == Order.Hessian
                ? spec.Hessian?.Invoke(data, [.. point]) ?? NumericalHessian(point, steps)
                : null;
        return new(point, value, GradientAt(point, steps), hessian);
    }

    public Matrix? OuterProduct(double[] point)
    {
        var scores = Differences(TermsAt, point, StepsAt(point, ValueAt(point)));
        return scores.Columns > 1 ? scores.Times(scores.Transpose()) : null;
    }

    /// <summary>The derivative checker: two calls must agree, and given derivatives must match differences.</summary>
    public Fin<Unit> CheckAt(double[] point)
    {
        var value = ValueAt(point);
        if (!double.IsFinite(value) || value != ValueAt(point))
            return new InvalidOption(
                nameof(spec.Terms),
                "The objective is undefined at the start, or gives two different values there.",
                "Give a feasible start, and keep no state in the function."
            );
        var steps = StepsAt(point, value);
        var gradient = Differences(at => [ValueAt(at)], point, steps);
        return from _ in spec.Gradient is null
                ? Check.Passed
                : Compare(
                    nameof(spec.Gradient),
                    Matrix.OfRows([GradientAt(point, steps)], GradientAt(point, steps).Length).Transpose(),
                    gradient,
                    steps,
                    value
                )
            from __ in spec.Hessian is null
                ? Check.Passed
                : Compare(
                    nameof(spec.Hessian),
                    spec.Hessian(data, [.. point]),
                    NumericalHessian(point, steps),
                    steps,
                    value
                )
            select Unit.Default;
    }

    private Fin<Unit> Compare(string what, Matrix given, Matrix numerical, double[] steps, double value)
    {
        if ((given.Rows, given.Columns) != (numerical.Rows, numerical.Columns))
            return new InvalidOption(
                what,
                $"The {what} does not have one entry for each parameter.",
                "Correct its size."
            );
        for (var i = 0; i < given.Rows; i++)
        for (var j = 0; j < given.Columns; j++)
        {
            var noise = Bend * (1 + Math.Abs(value)) / steps[i] / (what == nameof(spec.Hessian) ? steps[j] : 1);
            if (!(Math.Abs(given[i, j] - numerical[i, j]) <= Agreement * (Math.Abs(numerical[i, j]) + noise)))
                return new InvalidOption(
                    what,
                    Invariant(
                        $"The {what} of '{spec.Parameters[i].Name}' is {given[i, j]:G7} at the start, and differences give {numerical[i, j]:G7}."
                    ),
                    "Correct it, or leave it out."
                );
        }
        return Check.Passed;
    }

    private double ValueAt(double[] point) => Sums.Of(TermsAt(point));

    private double[] GradientAt(double[] point, double[] steps) =>
        spec.Gradient is { } given
            ? [.. given(data, [.. point])]
            : Differences(at => [ValueAt(at)], point, steps).Column(0);

    private Matrix NumericalHessian(double[] point, double[] steps)
    {
        var changes = Differences(at => GradientAt(at, steps), point, steps);
        return changes.Plus(changes.Transpose()).Times(0.5);
    }

    /// <summary>A row for each parameter.</summary>
    private static Matrix Differences(Func<double[], double[]> function, double[] point, double[] steps)
    {
        double[][] rows =
        [
            .. steps.Select(
                (step, j) =>
                    function(Moved(point, j, step))
                        .Zip(function(Moved(point, j, -step)), (above, below) => (above - below) / (2 * step))
                        .ToArray()
            ),
        ];
        return Matrix.OfRows(rows, rows.Min(row => row.Length));
    }

    /// <summary>Each step is grown or shrunk until it bends the objective by the right amount, whatever the parameter's scale.</summary>
    private double[] StepsAt(double[] point, double value)
    {
        const int MaxTries = 12;
        var target = Bend * (1 + Math.Abs(value));
        double StepFor(int j)
        {
            var step = 1e-4 * (Math.Abs(point[j]) + 1e-2);
            for (var attempt = 0; attempt < MaxTries; attempt++)
            {
                var bend =
                    Math.Abs(ValueAt(Moved(point, j, step)) + ValueAt(Moved(point, j, -step)) - 2 * value) / target;
                // A step that grows without bending anything is along a straight stretch, where any step serves.
                if (bend is > 0.1 and < 10 || (bend < 1 && step > 1e3 * (Math.Abs(point[j]) + 1)))
                    break;
                step *= double.IsFinite(bend) ? Math.Clamp(1 / Math.Sqrt(bend), 0.01, 10) : 0.1;
            }
            return step;
        }
        return [.. Enumerable.Range(0, point.Length).Select(StepFor)];
    }

    private static double[] Moved(double[] point, int parameter, double by) =>
        [.. point.Select((value, j) => j == parameter ? value + by : value)];
}
