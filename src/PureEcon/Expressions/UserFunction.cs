namespace PureEcon;

/// <summary>A function of numbers that is C# code, and must be pure and safe to call from several threads.</summary>
public delegate double NumberFunction(ReadOnlySpan<double> arguments);

/// <summary>
/// C# code as a function of expressions, for a density, mean or moment that formulas cannot say. Where its derivatives
/// are not given they are central differences, which keep about ten digits, and six for second derivatives.
/// </summary>
public sealed class UserFunction
{
    private const double Step = 1e-4;

    private readonly string name;
    private readonly NumberFunction value;
    private readonly ValueList<NumberFunction?> partials;
    private readonly Operation operation;
    private readonly System.Collections.Concurrent.ConcurrentDictionary<int, UserFunction> derivatives = [];

    /// <summary>Makes a function.</summary>
    /// <param name="name">What to call it when a formula is printed.</param>
    /// <param name="value">Its value; NaN where it is undefined.</param>
    /// <param name="partials">Its derivative in each argument, in order; null, or a shorter list, for those to take numerically.</param>
    public UserFunction(string name, NumberFunction value, params ValueList<NumberFunction?> partials)
    {
        (this.name, this.value, this.partials) = (name, value, partials);
        operation = new(name, Operation.Variadic)
        {
            RowFunction = value,
            Partial = (call, i) => Derivative(i).Of(call.Arguments.AsSpan()),
        };
    }

    /// <summary>The function applied to formulas.</summary>
    public Expr Of(params ReadOnlySpan<Expr> arguments) =>
        operation.Of(arguments.IsEmpty ? [0] : arguments.ToArray());

    /// <summary>Refuses a given derivative that differences contradict at a point, and a function whose two calls there differ.</summary>
    public Fin<Unit> CheckDerivatives(params ValueList<double> point)
    {
        const double Tolerance = 1e-6;
        var at = value(point.AsSpan());
        if (!double.IsFinite(at) || at != value(point.AsSpan()))
            return new InvalidOption(
                name,
                $"{name}() is undefined at {point}, or gives different values there.",
                "Check at a point where it is defined, and keep no state in it."
            );
        for (var i = 0; i < Math.Min(partials.Count, point.Count); i++)
        {
            var numerical = Difference(point.AsSpan(), i);
            if (
                partials[i]?.Invoke(point.AsSpan()) is { } given
                && !(
                    Math.Abs(given - numerical)
                    <= Tolerance * (Math.Abs(numerical) + Math.Abs(at) / (1 + Math.Abs(point[i])))
                )
            )
                return new InvalidOption(
                    name,
                    Invariant(
                        $"The derivative of {name}() in argument {i + 1} is {given:G8} at {point}, and differences give {numerical:G8}."
                    ),
                    "Correct it, or leave it out."
                );
        }
        return Check.Passed;
    }

    private UserFunction Derivative(int argument) =>
        derivatives.GetOrAdd(
            argument,
            i =>
                new(Invariant($"{name}_{i + 1}"), partials.ElementAtOrDefault(i) ?? (point => Difference(point, i)))
        );

    /// <summary>Two central differences, combined so that their leading errors cancel.</summary>
    private double Difference(ReadOnlySpan<double> point, int argument)
    {
        Span<double> moved = stackalloc double[point.Length];
        point.CopyTo(moved);
        var (step, sum) = (Step * (0.1 + Math.Abs(point[argument])), 0.0);
        foreach (var (offset, weight) in (ReadOnlySpan<(int, int)>)[(-2, 1), (-1, -8), (1, 8), (2, -1)])
        {
            moved[argument] = point[argument] + offset * step;
            sum += weight * value(moved);
        }
        return sum / (12 * step);
    }
}
