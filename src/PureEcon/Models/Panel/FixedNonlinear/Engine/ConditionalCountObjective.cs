using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>
/// A likelihood of counts given their panels' totals. A panel's rows meet only in their sum of exp(index), so its Hessian in their
/// indexes is diagonal but for one outer product, and a block of panels costs one weighted cross-product.
/// </summary>
/// <param name="Design">The regressors.</param>
/// <param name="Law">The distribution.</param>
/// <param name="Constant">The part of the log likelihood that no parameter enters.</param>
internal sealed record ConditionalCountObjective(EffectsDesign Design, ConditionalCountLaw Law, double Constant)
    : IScoredObjective
{
    public Sample Sample => Design.Frame.Sample;

    public double[] Units => Design.Units;

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (total, kept) = (new Totals(Design.Frame.Width), Design.Kept);
        Design.Frame.Rows.Reduce(
            () => new Pass(this, point),
            (pass, rows, block) => pass.Add(rows, block, order),
            pass => pass.Partial.MoveInto(total)
        );
        return new(
            point,
            Constant + total.Value,
            order == Order.Value ? [] : [.. kept.Select(column => total.Gradient[0, column])],
            order == Order.Hessian ? GramKernel.ToMatrix(total.Hessian).Select(kept) : null
        );
    }

    public (RowStream Rows, int[] Columns) Scores(double[] point) =>
        (Design.Frame.Rows.Modify(() => new Pass(this, point).Score).SumGroups(), Design.Kept);

    public Matrix OuterProduct(double[] point) => this.OuterProductOfScores(point);

    /// <summary>The weighted sum of the logs of the panels' multinomial coefficients, and whether every count is an integer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Sum, bool AreIntegers) Arrangements(Sample sample, double[] counts)
    {
        double[] small = [.. Enumerable.Range(1, 256).Select(count => Special.LogGamma(count))];
        var (sum, areIntegers, starts) = (0.0, true, sample.PanelStarts);
        for (var panel = 0; panel < sample.Panels; panel++)
        {
            var (total, logs) = (0.0, 0.0);
            foreach (var count in counts.AsSpan(starts[panel]..starts[panel + 1]))
                (total, logs, areIntegers) = (
                    total + count,
                    logs + LogFactorial(count, small),
                    areIntegers & double.IsInteger(count)
                );
            sum += (sample.Weights?[starts[panel]] ?? 1) * (LogFactorial(total, small) - logs);
        }
        return (sum, areIntegers);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LogFactorial(double count, double[] small) =>
        double.ConvertToIntegerNative<int>(count) is var whole && whole == count && (uint)whole < small.Length
            ? small[whole]
            : Special.LogGamma(count + 1);

    private sealed class Totals(int width)
    {
        public double Value { get; set; }

        public RowTable Gradient { get; } = new(1, width);

        public RowTable Hessian { get; } = GramKernel.Allocate(width);

        public void MoveInto(Totals total)
        {
            (total.Value, Value) = (total.Value + Value, 0);
            Sums.AddScaled(total.Gradient.Values, Gradient.Values, 1);
            Sums.AddScaled(total.Hessian.Values, Hessian.Values, 1);
            Array.Clear(Gradient.Values);
            Array.Clear(Hessian.Values);
        }
    }

    /// <summary>One thread's work at one point.</summary>
    private sealed class Pass
    {
        private readonly ConditionalCountLaw law;
        private readonly Frame frame;
        private readonly double[] coefficients;
        private readonly CountBlock terms;
        private readonly RowTable scaled;
        private readonly RowTable sums;

        public Pass(ConditionalCountObjective objective, double[] point)
        {
            (law, frame) = (objective.Law, objective.Design.Frame);
            var room = frame.Sample.Blocks.LargestBlock;
            (terms, scaled, sums, Partial) = (
                new(frame.Sample, room),
                new(room, frame.Width),
                new(room, frame.Width),
                new(frame.Width)
            );
            coefficients = RowKernels.Padded(objective.Design.OnRow(point, withOffset: true));
        }

        public Totals Partial { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(RowTable rows, Block block, Order order)
        {
            Partial.Value += Load(rows, block);
            if (order != Order.Value)
                RowKernels.AddWeighted(rows, terms.Slopes.AsSpan(0, block.Count), Partial.Gradient.Vectors(0));
            if (order != Order.Hessian)
                return;
            RowKernels.ScaleInto(rows, terms.Curvatures.AsSpan(0, block.Count), scaled);
            GramKernel.Add(rows, scaled, block.Count, Partial.Hessian, upperOnly: true);
            RowKernels.Scale(rows, terms.Rates.AsSpan(0, block.Count));
            RowKernels.SumGroups(rows, block, frame.Sample.PanelStarts, sums, 0, average: false);
            RowKernels.ScaleInto(sums, terms.Couplings.AsSpan(0, block.Groups), scaled);
            GramKernel.Add(sums, scaled, block.Groups, Partial.Hessian, upperOnly: true);
        }

        public void Score(RowTable rows, Block block)
        {
            Load(rows, block);
            RowKernels.Scale(rows, terms.Slopes.AsSpan(0, block.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double Load(RowTable rows, Block block)
        {
            var (counts, values, stride) = (terms.Counts, rows.Values, rows.Stride);
            for (var (row, at) = (0, frame.OutcomeColumn); row < block.Count; row++, at += stride)
                counts[row] = values[at];
            // Differences keep the digits of a regressor that varies far more between panels than within them.
            if (law.IgnoresLevels)
                RowKernels.SubtractFirsts(rows, block, frame.Sample.PanelStarts);
            RowKernels.Products(rows, block.Count, coefficients, terms.Indexes);
            return law.Differentiate(terms, block);
        }
    }
}
