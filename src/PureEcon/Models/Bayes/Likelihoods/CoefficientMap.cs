namespace PureEcon.Bayes;

/// <summary>
/// A likelihood's coefficients as functions of the parameters that get priors. A coefficient that is a log is given by its
/// parameter's, and one that constraints determine by the others.
/// </summary>
/// <param name="Free">The coefficient that each parameter stands for.</param>
/// <param name="Powers">For a parameter whose log the likelihood reads, what multiplies that log; otherwise zero.</param>
/// <param name="Origin">The coefficients when the free ones are zero.</param>
/// <param name="Directions">How they move with each free one.</param>
internal sealed record CoefficientMap(int[] Free, double[] Powers, double[] Origin, Matrix Directions)
{
    private readonly Matrix transposed = Directions.Transpose();

    public bool IsConstrained => Free.Length < Origin.Length;

    /// <summary>The coefficients, followed by any effects as they are.</summary>
    public double[] Apply(double[] read)
    {
        var values = (double[])read.Clone();
        for (var j = 0; j < Free.Length; j++)
            if (Powers[j] != 0)
                values[j] = Powers[j] * Math.Log(read[j]);
        if (!IsConstrained)
            return values;
        var coefficients = Directions.Times(values.AsSpan(0, Free.Length));
        Sums.AddScaled(coefficients, Origin, 1);
        return [.. coefficients, .. values.AsSpan(Free.Length)];
    }

    public LogDensity Around(LogDensity likelihood) =>
        (read, gradient) =>
        {
            var coefficients = Apply(read);
            var own = gradient is null ? null : new double[coefficients.Length];
            var value = likelihood(coefficients, own);
            if (own is not null && IsConstrained)
                own = [.. transposed.Times(own.AsSpan(0, Origin.Length)), .. own.AsSpan(Origin.Length)];
            for (var j = 0; own is not null && j < own.Length; j++)
                gradient![j] += j < Powers.Length && Powers[j] != 0 ? own[j] * Powers[j] / read[j] : own[j];
            return value;
        };

    /// <summary>Each coefficient as a formula of the parameters.</summary>
    public Expr[] Formulas(Func<int, Expr> parameter)
    {
        Expr[] free = [.. Powers.Select((power, j) => power == 0 ? parameter(j) : power * Expr.Log(parameter(j)))];
        Expr Scaled(double factor, Expr part) => factor == 1 ? part : factor * part;
        return
        [
            .. Origin.Select(
                (origin, i) =>
                    Expr.Sum(
                        Enumerable
                            .Range(0, free.Length)
                            .Where(j => Directions[i, j] != 0)
                            .Select(j => Scaled(Directions[i, j], free[j]))
                            .Concat(origin == 0 ? [] : [origin])
                    )
            ),
        ];
    }
}
