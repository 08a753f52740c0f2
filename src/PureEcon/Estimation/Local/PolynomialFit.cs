using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>
/// Weighted least squares on the powers of one variable, ready for any outcome. It works with polynomials that are
/// orthonormal under the weights, so that a high order loses no digits. Rows of weight zero get fitted values too.
/// </summary>
internal sealed class PolynomialFit
{
    // Raising a polynomial's degree adds nothing new when less than this share of its square is left.
    private const double SpannedShare = 1e-20;

    private readonly double[] weights;

    // Each orthonormal polynomial at the rows, and its coefficients on the powers of the variable.
    private readonly List<double[]> values = [];
    private readonly List<double[]> powers = [];

    private PolynomialFit(double[] weights) => this.weights = weights;

    public int Order => values.Count - 1;

    /// <summary>Null if too few distinct values have weight.</summary>
    public static PolynomialFit? Of(ReadOnlySpan<double> x, double[] weights, int order)
    {
        var fit = new PolynomialFit(weights);
        for (var degree = 0; degree <= order; degree++)
        {
            var (next, coefficients) = (new double[x.Length], new double[order + 1]);
            if (degree == 0)
                next.AsSpan().Fill(coefficients[0] = 1);
            else
            {
                TensorPrimitives.Multiply(x, fit.values[^1], next);
                fit.powers[^1].AsSpan(0, degree).CopyTo(coefficients.AsSpan(1));
            }
            if (!fit.Append(next, coefficients))
                return null;
        }
        return fit;
    }

    /// <summary>What each row's outcome is multiplied by in the coefficient of a power.</summary>
    public double[] Influence(int power)
    {
        var influence = new double[weights.Length];
        for (var k = power; k <= Order; k++)
            Sums.AddScaled(influence, values[k], powers[k][power]);
        TensorPrimitives.Multiply<double>(influence, weights, influence);
        return influence;
    }

    /// <summary>The coefficients, from the constant up.</summary>
    public double[] Coefficients(ReadOnlySpan<double> y)
    {
        var coefficients = new double[Order + 1];
        for (var k = 0; k <= Order; k++)
            Sums.AddScaled(coefficients, powers[k], Product(values[k], y));
        return coefficients;
    }

    public double[] Residuals(ReadOnlySpan<double> y)
    {
        var residuals = y[..weights.Length].ToArray();
        foreach (var polynomial in values)
            Sums.AddScaled(residuals, polynomial, -Product(polynomial, residuals));
        return residuals;
    }

    public double Leverage(int row)
    {
        var squares = 0.0;
        foreach (var polynomial in values)
            squares += polynomial[row] * polynomial[row];
        return weights[row] * squares;
    }

    /// <summary>The weighted sum of products over the fit's rows.</summary>
    public double Product(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < weights.Length; i++)
            sum += weights[i] * left[i] * right[i];
        return sum;
    }

    /// <summary>A polynomial, or one of its derivatives, at a point.</summary>
    public static double Evaluate(ReadOnlySpan<double> coefficients, double x, int derivative = 0)
    {
        var value = 0.0;
        for (var power = coefficients.Length - 1; power >= derivative; power--)
            value = value * x + coefficients[power] * (Factorial(power) / Factorial(power - derivative));
        return value;
    }

    public static double Factorial(int n) => MathNet.Numerics.SpecialFunctions.Factorial(n);

    private bool Append(double[] next, double[] coefficients)
    {
        var before = Product(next, next);
        // The second sweep removes the rounding that the first one leaves.
        for (var step = 0; step < 2 * values.Count; step++)
        {
            var k = step % values.Count;
            var share = Product(values[k], next);
            Sums.AddScaled(next, values[k], -share);
            Sums.AddScaled(coefficients, powers[k], -share);
        }
        var left = Product(next, next);
        if (!(left > SpannedShare * before))
            return false;
        TensorPrimitives.Divide<double>(next, Math.Sqrt(left), next);
        TensorPrimitives.Divide<double>(coefficients, Math.Sqrt(left), coefficients);
        values.Add(next);
        powers.Add(coefficients);
        return true;
    }
}
