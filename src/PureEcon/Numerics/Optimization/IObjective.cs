namespace PureEcon;

/// <summary>How many derivatives to compute.</summary>
internal enum Order
{
    Value,
    Gradient,
    Hessian,
}

/// <summary>An objective at a point, with as many derivatives as were asked for.</summary>
internal sealed record Evaluation(double[] Point, double Value, double[] Gradient, Matrix? Hessian)
{
    public bool IsFinite => double.IsFinite(Value) && Gradient.All(double.IsFinite) && Hessian?.IsFinite != false;
}

/// <summary>A function to maximize.</summary>
internal interface IObjective
{
    /// <summary>For each parameter, how far a unit change in it typically moves the model, such as its regressor's spread.</summary>
    double[] Units { get; }

    /// <summary>False if the gradient is that of an approximation which moves with the point, as adaptive quadrature does.</summary>
    bool HasExactGradient => true;

    /// <summary>A value that is not finite marks a point where the objective is undefined.</summary>
    Evaluation Evaluate(double[] point, Order order);

    /// <summary>The sum of the outer products of the observations' scores; null if the objective is only a total.</summary>
    Matrix? OuterProduct(double[] point);
}

/// <summary>An objective on the points <c>origin + directions · free</c>, as a function of the free parameters.</summary>
internal sealed class Subspace(IObjective whole, double[] origin, Matrix directions) : IObjective
{
    private readonly Matrix transposed = directions.Transpose();

    public Matrix Directions => directions;

    public bool HasExactGradient => whole.HasExactGradient;

    public double[] Units { get; } =
    [
        .. Enumerable
            .Range(0, directions.Columns)
            .Select(j => directions.Column(j).Zip(whole.Units, (weight, unit) => Math.Abs(weight) * unit).Max()),
    ];

    public double[] Expand(double[] free)
    {
        var point = directions.Times(free);
        Sums.AddScaled(point, origin, 1);
        return point;
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var at = whole.Evaluate(Expand(point), order);
        return new(
            point,
            at.Value,
            order == Order.Value ? [] : transposed.Times(at.Gradient),
            at.Hessian is null ? null : transposed.Around(at.Hessian)
        );
    }

    public Matrix? OuterProduct(double[] point) =>
        whole.OuterProduct(Expand(point)) is { } products ? transposed.Around(products) : null;
}
