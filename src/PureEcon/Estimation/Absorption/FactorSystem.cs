using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>
/// The normal equations of several sets of indicators, with the first and largest set eliminated exactly. What is
/// left, A - C'N⁻¹C, has one unknown for each level of the other factors: A cross-tabulates those with
/// themselves, C the first factor with them, and N holds the first factor's counts.
/// </summary>
internal sealed class FactorSystem
{
    // Forming the reduced matrix pays when it costs no more than this many passes over the rows.
    private const int PassesWorthForming = 64;

    // A level's equation is empty when elimination leaves less than this share of its count.
    private const double EmptyShare = 1e-10;

    private readonly Execution execution;
    private readonly SparseMatrix transposed;

    public FactorSystem(Grouping[] factors, double[]? weights, Execution execution)
    {
        (Factors, this.execution) = (factors, execution);
        Offsets = new int[factors.Length + 1];
        for (var f = 1; f < factors.Length; f++)
            Offsets[f + 1] = Offsets[f] + factors[f].Count;
        Counts = Array.ConvertAll(factors, factor => factor.Totals(weights));
        Tables = Array.ConvertAll(factors, factor => CrossTabulate(factor, weights));
        InverseCounts = Array.ConvertAll(Counts[0], count => 1 / count);
        Floors = [.. Counts.Skip(1).SelectMany(counts => counts).Select(count => EmptyShare * count)];
        transposed = Tables[0].Transpose();

        var cost = Enumerable.Range(0, Tables[0].Rows).Sum(level => Math.Pow(Tables[0].IndexesOf(level).Length, 2));
        Reduced = cost <= (double)PassesWorthForming * factors[0].Codes.Length ? Form() : null;
    }

    public Grouping[] Factors { get; }

    /// <summary>Where each later factor's levels start among the unknowns; the last entry is their number.</summary>
    public int[] Offsets { get; }

    public int Unknowns => Offsets[^1];

    /// <summary>The total weight of each level of each factor.</summary>
    public double[][] Counts { get; }

    public double[] InverseCounts { get; }

    /// <summary>For each unknown, the size below which its pivot is only rounding error.</summary>
    public double[] Floors { get; }

    /// <summary>Each factor's levels by the unknowns: C first, and then the blocks of A.</summary>
    public SparseMatrix[] Tables { get; }

    /// <summary>The reduced matrix, if it was cheap to form.</summary>
    public SparseMatrix? Reduced { get; }

    /// <summary>The product with the reduced matrix, for tables of a given width.</summary>
    public LinearMap Operator(int width)
    {
        var means = new RowTable(Reduced is null ? Factors[0].Count : 0, width);
        return (input, output) =>
        {
            Array.Clear(output.Values);
            if (Reduced is not null)
            {
                Reduced.AddProduct(input, 1, output, execution);
                return;
            }
            for (var f = 1; f < Factors.Length; f++)
                Tables[f].AddProduct(input, 1, output, execution, Offsets[f]);
            Array.Clear(means.Values);
            Tables[0].AddProduct(input, 1, means, execution);
            RowKernels.Scale(means, InverseCounts);
            SubtractFirst(means, output);
        };
    }

    /// <summary>Subtracts from the unknowns' sums what effects of the first factor account for.</summary>
    public void SubtractFirst(RowTable effects, RowTable sums) =>
        transposed.AddProduct(effects, -1, sums, execution);

    /// <summary>The inverse of the reduced matrix's diagonal; zero for a level that the first factor spans.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] InverseDiagonal()
    {
        double[] diagonal = [.. Counts.Skip(1).SelectMany(counts => counts)];
        for (var unknown = 0; unknown < Unknowns; unknown++)
        {
            var levels = transposed.IndexesOf(unknown);
            var counts = transposed.ValuesOf(unknown);
            for (var i = 0; i < levels.Length; i++)
                diagonal[unknown] -= counts[i] * counts[i] * InverseCounts[levels[i]];
            diagonal[unknown] = diagonal[unknown] > Floors[unknown] ? 1 / diagonal[unknown] : 0;
        }
        return diagonal;
    }

    public SparseMatrix Form() => SparseMatrix.Build(Unknowns, transposed.Work, execution, AddReducedRow);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddReducedRow(int unknown, SparseRowBuilder row)
    {
        var factor = Array.FindLastIndex(Offsets, offset => offset <= unknown);
        row.AddRow(Tables[factor], unknown - Offsets[factor], 1);
        var levels = transposed.IndexesOf(unknown);
        var counts = transposed.ValuesOf(unknown);
        for (var i = 0; i < levels.Length; i++)
            row.AddRow(Tables[0], levels[i], -counts[i] * InverseCounts[levels[i]]);
    }

    private SparseMatrix CrossTabulate(Grouping factor, double[]? weights)
    {
        var (items, starts) = factor.Members();
        return SparseMatrix.Build(
            Unknowns,
            starts,
            execution,
            (level, row) =>
            {
                for (var f = 1; f < Factors.Length; f++)
                    row.AddCoded(
                        items.AsSpan(starts[level]..starts[level + 1]),
                        Factors[f].Codes,
                        Offsets[f],
                        weights
                    );
            }
        );
    }
}
