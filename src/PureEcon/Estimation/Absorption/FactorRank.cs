using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>How many of the indicators of some factors are independent.</summary>
/// <param name="Value">The rank, with the constant among it.</param>
/// <param name="IsExact">If not, the value is an upper bound.</param>
internal readonly record struct FactorRank(int Value, bool IsExact)
{
    /// <summary>The most levels, beyond the largest factor's, for which three or more factors are ranked exactly.</summary>
    public const int DenseLimit = 1000;

    /// <summary>
    /// Two factors lose one indicator for each connected group of their levels. No such rule is known for more, so
    /// small systems are factored, and large ones lose only what some pair of factors shows to be redundant.
    /// </summary>
    public static FactorRank Of(FactorSystem system)
    {
        var factors = system.Factors;
        if (factors.Length > 2 && system.Unknowns <= DenseLimit)
        {
            var (sparse, size) = (system.Reduced ?? system.Form(), system.Unknowns);
            var dense = new double[size * size];
            for (var row = 0; row < size; row++)
            for (var i = 0; i < sparse.IndexesOf(row).Length; i++)
                dense[row * size + sparse.IndexesOf(row)[i]] = sparse.ValuesOf(row)[i];
            return new(
                factors[0].Count
                    + Triangle
                        .OfGram(new(size, size, dense), Enumerable.Range(0, size), j => system.Floors[j])
                        .Rank,
                true
            );
        }
        int Redundant(int later) =>
            Enumerable
                .Range(0, later)
                .Max(earlier =>
                    ConnectedGroups(system.Tables[earlier], system.Offsets[later], factors[later].Count)
                );
        return new(
            factors.Sum(factor => factor.Count) - Enumerable.Range(1, factors.Length - 1).Sum(Redundant),
            factors.Length <= 2
        );
    }

    /// <summary>Union-find over a range of a table's columns, joining those that share a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ConnectedGroups(SparseMatrix table, int offset, int levels)
    {
        int[] parent = [.. Enumerable.Range(0, levels)];
        var groups = levels;
        for (var row = 0; row < table.Rows && groups > 1; row++)
        {
            var joined = -1;
            foreach (var column in table.IndexesOf(row))
            {
                var root = column - offset;
                if (root < 0 || root >= levels)
                    continue;
                while (parent[root] != root)
                    root = parent[root] = parent[parent[root]];
                if (joined < 0)
                    joined = root;
                else if (root != joined)
                    (parent[root], groups) = (joined, groups - 1);
            }
        }
        return groups;
    }
}
