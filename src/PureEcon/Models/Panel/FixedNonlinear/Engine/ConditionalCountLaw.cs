using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>One thread's room for a block of panels' counts, indexes, and weighted derivatives in the indexes.</summary>
internal sealed class CountBlock(Sample sample, int room)
{
    public double[] Counts { get; } = new double[room];

    public double[] Indexes { get; } = new double[room];

    /// <summary>The exponentials of the indexes.</summary>
    public double[] Rates { get; } = new double[room];

    public double[] Slopes { get; } = new double[room];

    /// <summary>The diagonal part of the Hessian.</summary>
    public double[] Curvatures { get; } = new double[room];

    /// <summary>For each panel, what multiplies the outer product of its rates in the Hessian.</summary>
    public double[] Couplings { get; } = new double[room];

    /// <summary>Where one of a block's panels starts and ends in it, and its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End, double Weight) Panel(Block block, int panel)
    {
        var start = sample.PanelStarts[block.FirstGroup + panel];
        return (
            start - block.Start,
            sample.PanelStarts[block.FirstGroup + panel + 1] - block.Start,
            sample.Weights?[start] ?? 1
        );
    }

    public void SetRates(Block block) =>
        FastKernels.Of<FastKernels.Exp>(Indexes, [], [], Rates.AsSpan(0, block.Count));
}

/// <summary>The distribution of a panel's counts given their total (Hausman, Hall and Griliches 1984).</summary>
internal abstract class ConditionalCountLaw
{
    public static ConditionalCountLaw Poisson { get; } = new Multinomial();

    public static ConditionalCountLaw NegativeBinomial { get; } = new DirichletMultinomial();

    /// <summary>Whether adding a number to all of a panel's indexes changes nothing.</summary>
    public virtual bool IgnoresLevels => false;

    /// <summary>Fills in a block's rates and derivatives, and gives its log likelihood without the multinomial coefficients.</summary>
    public abstract double Differentiate(CountBlock terms, Block block);

    private sealed class Multinomial : ConditionalCountLaw
    {
        public override bool IgnoresLevels => true;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double Differentiate(CountBlock terms, Block block)
        {
            // Measured from the panel's first, an index past this could overflow a square of the rates' sum.
            const double Largest = 100;
            var (counts, indexes, rates, slopes, curvatures) = (
                terms.Counts,
                terms.Indexes,
                terms.Rates,
                terms.Slopes,
                terms.Curvatures
            );
            for (var panel = 0; panel < block.Groups; panel++)
            {
                var (start, end, _) = terms.Panel(block, panel);
                var top = 0.0;
                for (var row = start; row < end; row++)
                    top = double.MaxNative(top, indexes[row]);
                for (var row = start; top > Largest && row < end; row++)
                    indexes[row] -= top;
            }
            terms.SetRates(block);
            var value = 0.0;
            for (var panel = 0; panel < block.Groups; panel++)
            {
                var (start, end, weight) = terms.Panel(block, panel);
                var (total, rate, fit) = (0.0, 0.0, 0.0);
                for (var row = start; row < end; row++)
                    (total, rate, fit) = (total + counts[row], rate + rates[row], fit + counts[row] * indexes[row]);
                var effect = weight * total / rate;
                for (var row = start; row < end; row++)
                {
                    curvatures[row] = -effect * rates[row];
                    slopes[row] = weight * counts[row] + curvatures[row];
                }
                terms.Couplings[panel] = effect / rate;
                value += weight * (fit - total * Math.Log(rate));
            }
            return value;
        }
    }

    private sealed class DirichletMultinomial : ConditionalCountLaw
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double Differentiate(CountBlock terms, Block block)
        {
            terms.SetRates(block);
            var (counts, rates, value) = (terms.Counts, terms.Rates, 0.0);
            for (var panel = 0; panel < block.Groups; panel++)
            {
                var (start, end, weight) = terms.Panel(block, panel);
                var whole = Rising(Sums.Of(rates.AsSpan(start..end)), Sums.Of(counts.AsSpan(start..end)));
                for (var row = start; row < end; row++)
                {
                    var own = Rising(rates[row], counts[row]);
                    terms.Slopes[row] = weight * rates[row] * (own.Slope - whole.Slope);
                    terms.Curvatures[row] = terms.Slopes[row] + weight * rates[row] * rates[row] * own.Curvature;
                    value += weight * own.Log;
                }
                terms.Couplings[panel] = -weight * whole.Curvature;
                value -= weight * whole.Log;
            }
            return value;
        }

        /// <summary>
        /// log Γ(x + count) - log Γ(x) with two derivatives, for the price of three logarithms: factors are multiplied out until
        /// Stirling's series holds, and the leading terms of its difference are taken in closed form.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static (double Log, double Slope, double Curvature) Rising(double x, double count)
        {
            const double SeriesFrom = 20;
            var (product, slope, curvature) = (1.0, 0.0, 0.0);
            for (; count >= 1 && x < SeriesFrom; x++, count--)
                (product, slope, curvature) = (product * x, slope + 1 / x, curvature - 1 / (x * x));
            var log = Math.Log(product);
            if (count == 0)
                return (log, slope, curvature);
            if (x < SeriesFrom)
                return (
                    log + Special.LogRising(0, x, count),
                    slope + Special.LogRising(1, x, count),
                    curvature + Special.LogRising(2, x, count)
                );
            var (end, growth) = (x + count, Special.Log1p(count / x));
            var (near, far, fall) = (Remainder(1 / x), Remainder(1 / end), count / x / end);
            return (
                log + (x - 0.5) * growth + count * (Math.Log(end) - 1) + (far.Log - near.Log),
                slope + growth + fall / 2 + (far.Slope - near.Slope),
                curvature - fall - fall * (1 / x + 1 / end) / 2 + (far.Curvature - near.Curvature)
            );
        }

        /// <summary>What Stirling's formula leaves out of log Γ, and its derivatives, at the reciprocal of a number.</summary>
        private static (double Log, double Slope, double Curvature) Remainder(double inverse)
        {
            var s = inverse * inverse;
            return (
                inverse * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))),
                -s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s / 240))),
                s * inverse * (1.0 / 6 - s * (1.0 / 30 - s * (1.0 / 42 - s / 30)))
            );
        }
    }
}
