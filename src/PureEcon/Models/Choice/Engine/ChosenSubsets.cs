using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PureEcon.Choice;

/// <summary>
/// One thread's conditional logit likelihood: the probability of the chosen rows among all subsets of their number. The sum
/// over subsets is built row by row (Gail, Lubin and Rubinstein 1981), as the distribution of a count of independent
/// successes. An intercept, which cancels, puts that count's mean near the number chosen, so nothing overflows however large
/// the set is. Derivatives cost one vector of regressors for each row and count, and never a matrix.
/// </summary>
/// <param name="point">The coefficients of the first attributes. Any further attribute is an offset.</param>
/// <param name="attributes">The number of attributes.</param>
/// <param name="order">How many derivatives to compute.</param>
internal sealed class ChosenSubsets(double[] point, int attributes, Order order)
{
    /// <summary>The most that a set's rows times its chosen, or its rejected if those are fewer, may come to. Each is a number in memory.</summary>
    public const int MaxCells = 50_000_000;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // A count this unlikely cannot move a sum near one, and would soon be denormal and slow.
    private const double Negligible = 1e-30;

    private readonly double[] coefficients = [.. point, .. Enumerable.Repeat(1.0, attributes - point.Length)];
    private readonly Jet total = new Jets(point.Length, order).Constant(0);
    private readonly RowTable products = GramKernel.Allocate(point.Length);
    private readonly double[] earlier = RowKernels.Padded(new double[point.Length]);

    // For each row: its regressors less the first row's, its factor of the Hessian, and its utility and chances.
    private RowTable regressors = new(0, 1);
    private RowTable factors = new(0, 1);
    private double[] utilities = [];
    private double[] successes = [];
    private double[] failures = [];

    // For each row and count, the chance that the later rows have the successes that the count still lacks.
    private double[] ahead = [];

    // For each count of successes so far, from minus one: its chance, and that times the expected sum of their regressors.
    private double[] behind = [];
    private RowTable sums = new(0, 1);

    /// <summary>A <see cref="GroupTerm"/> of a chooser, whose occasions are independent.</summary>
    public Jet LogProbability(RowTable rows, int first, int count)
    {
        total.Entries.Clear();
        foreach (var set in new ChoiceRows(rows, first, count, attributes))
            Add(set);
        return total;
    }

    [MethodImpl(Hot)]
    private void Add(ChoiceRows set)
    {
        var chosen = 0;
        for (var row = 0; row < set.Count; row++)
            chosen += (int)set.Response(row);
        // Choosing most rows is rejecting few.
        var (marked, size) = 2 * chosen > set.Count ? (0, set.Count - chosen) : (1, chosen);
        if (size == 0)
            return;
        Reserve(set.Count, size);
        Load(set, sign: marked == 1 ? 1 : -1);
        var intercept = Balance(set.Count, size);
        var chance = LookAhead(set.Count, size);

        // A row's chance is that of its likelier outcome, times its odds if it had the other.
        var (log, likelier) = (0.0, 1 / chance);
        for (var row = 0; row < set.Count; row++)
        {
            var odds = (set.Response(row) == marked ? 1 : -1) * (utilities[row] + intercept);
            (log, likelier) = (log + Math.Min(odds, 0), likelier * Math.Max(successes[row], failures[row]));
            if (likelier < Negligible)
                (log, likelier) = (log + Math.Log(likelier), 1);
        }
        total.Value += log + Math.Log(likelier);
        if (order != Order.Value)
            Differentiate(set, marked, size, chance);
    }

    private void Reserve(int count, int size)
    {
        if (utilities.Length < count + 3)
        {
            var room = 2 * count + 3;
            (regressors, factors, sums) = (
                new(room, point.Length),
                new(room, point.Length),
                new(room, point.Length)
            );
            (utilities, successes, failures, behind) = (
                new double[room],
                new double[room],
                new double[room],
                new double[room]
            );
        }
        if (ahead.Length < (count + 1) * (size + 2))
            ahead = new double[(count + 1) * (size + 2) * 5 / 4];
    }

    /// <summary>Only differences matter, and taking them first keeps the digits of attributes far from zero.</summary>
    [MethodImpl(Hot)]
    private void Load(ChoiceRows set, double sign)
    {
        var first = set.Attributes(0);
        for (var row = 0; row < set.Count; row++)
        {
            var own = set.Attributes(row);
            var differences = regressors.Row(row)[..point.Length];
            for (var j = 0; j < differences.Length; j++)
                differences[j] = sign * (own[j] - first[j]);
            utilities[row] = Sums.Dot(differences, coefficients);
            for (var j = differences.Length; j < own.Length; j++)
                utilities[row] += sign * coefficients[j] * (own[j] - first[j]);
        }
    }

    /// <summary>Sets the rows' chances, at an intercept that bisection finds under which the number chosen is a likely count.</summary>
    [MethodImpl(Hot)]
    private double Balance(int count, int size)
    {
        const int MaxBisections = 100;
        var level = Math.Log(size / (double)(count - size));
        var (low, high) = (level, level);
        foreach (var utility in utilities.AsSpan(0, count))
            (low, high) = (Math.Min(low, level - utility), Math.Max(high, level - utility));
        var intercept = level - Sums.Of(utilities.AsSpan(0, count)) / count;
        for (var bisections = 0; ; bisections++, intercept = (low + high) / 2)
        {
            for (var row = 0; row < count; row += 4)
            {
                var index = Vector256.Create(utilities, row) + Vector256.Create(intercept);
                var odds = FastKernels.Exp.Of(-Vector256.Abs(index));
                var likelier = Vector256<double>.One / (Vector256<double>.One + odds);
                var isRare = Vector256.LessThan(index, Vector256<double>.Zero);
                Vector256.ConditionalSelect(isRare, odds * likelier, likelier).CopyTo(successes, row);
                Vector256.ConditionalSelect(isRare, likelier, odds * likelier).CopyTo(failures, row);
            }
            var gap = size - Sums.Of(successes.AsSpan(0, count));
            var deviation = Math.Sqrt(Sums.Dot(successes.AsSpan(0, count), failures));
            if (!(Math.Abs(gap) > 0.25 + deviation) || bisections == MaxBisections)
                return intercept;
            (low, high) = gap > 0 ? (intercept, high) : (low, intercept);
        }
    }

    /// <summary>Fills <see cref="ahead"/> from the last row back, and gives the chance of the number chosen.</summary>
    [MethodImpl(Hot)]
    private double LookAhead(int count, int size)
    {
        var width = size + 2;
        ahead.AsSpan(0, (count + 1) * width).Clear();
        ahead[count * width + size] = 1;
        for (var row = count - 1; row >= 0; row--)
        {
            var here = ahead.AsSpan(row * width, width);
            var next = ahead.AsSpan((row + 1) * width, width);
            var (success, failure) = (successes[row], failures[row]);
            for (int k = Math.Max(0, size - (count - row)), last = Math.Min(size, row); k <= last; k++)
            {
                var chance = failure * next[k] + success * next[k + 1];
                here[k] = chance < Negligible ? 0 : chance;
            }
        }
        return ahead[0];
    }

    /// <summary>
    /// The gradient is the chosen rows' sum of regressors less its expectation, and the Hessian is minus its covariance. Each row's
    /// factor is its covariance with the sum over the earlier rows, plus half of its own variance times its regressors.
    /// </summary>
    [MethodImpl(Hot)]
    private void Differentiate(ChoiceRows set, int marked, int size, double chance)
    {
        var (count, width, lanes) = (set.Count, size + 2, regressors.Lanes);
        behind.AsSpan(0, width).Clear();
        sums.Range(0, width).Clear();
        Array.Clear(earlier);
        behind[1] = 1;
        var (low, high) = (0, 0);
        for (var row = 0; row < count; row++)
        {
            var next = ahead.AsSpan((row + 1) * width, width);
            var (success, failure) = (successes[row], failures[row]);
            var share = success / chance * Sums.Dot(behind.AsSpan(low + 1, high - low + 1), next[(low + 1)..]);
            Sums.AddScaled(total.Gradient, regressors.Row(row), (set.Response(row) == marked ? 1 : 0) - share);
            high = Math.Min(size - 1, high + 1);
            if (order == Order.Hessian)
            {
                var cells = sums.Vectors(0, width);
                for (var lane = 0; lane < lanes; lane++)
                {
                    var (own, joint) = (regressors.Vectors(row)[lane], Vector256<double>.Zero);
                    var fewer = cells[low * lanes + lane];
                    for (var k = low; k <= high; k++)
                    {
                        ref var cell = ref cells[(k + 1) * lanes + lane];
                        joint += next[k + 1] * cell;
                        (fewer, cell) = (cell, failure * cell + success * (fewer + behind[k] * own));
                    }
                    var before = Vector256.Create(earlier, 4 * lane);
                    factors.Vectors(row)[lane] =
                        success / chance * joint + share * ((1 - share) / 2 * own - before);
                    (before + share * own).CopyTo(earlier, 4 * lane);
                }
            }
            for (var k = high; k >= low; k--)
                behind[k + 1] = failure * behind[k + 1] + success * behind[k];
            // Counts that are too unlikely, or too low to reach the number chosen, leave the window.
            while (low < high && (behind[low + 1] < Negligible || low < size - (count - 1 - row)))
                Forget(low++);
            while (low < high && behind[high + 1] < Negligible)
                Forget(high--);
        }
        if (order == Order.Hessian)
            AddHessian(count);
    }

    private void Forget(int count)
    {
        behind[count + 1] = 0;
        sums.Row(count + 1).Clear();
    }

    [MethodImpl(Hot)]
    private void AddHessian(int count)
    {
        Array.Clear(products.Values);
        GramKernel.Add(regressors, factors, count, products, upperOnly: false);
        var hessian = total.Hessian;
        for (var (i, entry) = (0, 0); i < point.Length; i++)
        for (var j = 0; j <= i; j++)
            hessian[entry++] -= products[i, j] + products[j, i];
    }
}
