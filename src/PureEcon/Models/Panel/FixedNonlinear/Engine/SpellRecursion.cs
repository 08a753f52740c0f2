namespace PureEcon.Panel;

/// <summary>
/// One thread's probability of each spell's outcomes among all sequences with as many successes, under the quadratic exponential
/// model. The sum over sequences is built period by period, for each count of successes and latest outcome.
/// After the outcome, a row holds its lag, whether it ends a spell, and the offset.
/// </summary>
internal sealed class SpellRecursion(EffectsDesign design, double[] point, Order order)
{
    public const int LagColumn = 1;

    private readonly Jets jets = new(point.Length, order);
    private readonly int outcome = design.Frame.OutcomeColumn;
    private (Jet Failure, Jet Success)[] sums = [];

    /// <summary>A <see cref="GroupTerm"/> of a panel.</summary>
    public Jet LogProbability(RowTable rows, int first, int count)
    {
        jets.Mark = 0;
        var (total, dependence) = (jets.Constant(0), jets.Constant(point[0]));
        if (order != Order.Value)
            dependence.Gradient[0] = 1;
        var mark = jets.Mark;
        for (int start = first, row = first; row < first + count; row++, jets.Mark = mark)
        {
            if (rows[row, outcome + 2] == 0)
                continue;
            total.Assign(total + OfSpell(rows, start, row + 1, dependence));
            start = row + 1;
        }
        return total;
    }

    private Jet OfSpell(RowTable rows, int start, int end, Jet dependence)
    {
        var successes = 0;
        for (var row = start; row < end; row++)
            successes += rows[row, outcome] != 0 ? 1 : 0;
        if (sums.Length <= successes)
            sums = new (Jet, Jet)[2 * successes + 1];
        for (var k = 0; k <= successes; k++)
            sums[k] = (jets.Constant(double.NegativeInfinity), jets.Constant(double.NegativeInfinity));
        (rows[start, outcome + 1] != 0 ? sums[0].Success : sums[0].Failure).Value = 0;

        var observed = jets.Constant(0);
        var mark = jets.Mark;
        for (var row = start; row < end; row++, jets.Mark = mark)
        {
            var index = IndexOf(rows.Row(row), rows.Row(start));
            if (rows[row, outcome] != 0)
                observed.Assign(rows[row, outcome + 1] != 0 ? observed + index + dependence : observed + index);
            // Lower counts can no longer reach the number of successes.
            for (var k = Math.Min(successes, row - start + 1); k >= Math.Max(0, successes - (end - 1 - row)); k--)
            {
                sums[k].Failure.Assign(Either(sums[k].Failure, sums[k].Success));
                if (k == 0)
                    sums[0].Success.Value = double.NegativeInfinity;
                else
                    sums[k].Success.Assign(Either(sums[k - 1].Failure, sums[k - 1].Success + dependence) + index);
            }
        }
        return observed - Either(sums[successes].Failure, sums[successes].Success);
    }

    /// <summary>The index without the lag, less that of the spell's first row, which cancels.</summary>
    private Jet IndexOf(ReadOnlySpan<double> row, ReadOnlySpan<double> first)
    {
        var index = jets.Constant(row[outcome + 3] - first[outcome + 3]);
        for (var j = 1; j < point.Length; j++)
        {
            var difference = row[design.Kept[j]] - first[design.Kept[j]];
            index.Value += point[j] * difference;
            if (order != Order.Value)
                index.Gradient[j] = difference;
        }
        return index;
    }

    /// <summary>The log of a sum, either of whose terms may be of no sequence at all.</summary>
    private static Jet Either(Jet a, Jet b) =>
        double.IsNegativeInfinity(a.Value) ? b
        : double.IsNegativeInfinity(b.Value) ? a
        : Jet.LogSumExp(a, b);
}
