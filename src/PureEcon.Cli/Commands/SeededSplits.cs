using PureEcon.Learning;

namespace PureEcon.Cli;

/// <summary>
/// Splits rows as Stata does from <c>rseed()</c>: one uniform for each row of the sample, in order, from the 64-bit
/// Mersenne Twister of Matsumoto and Nishimura. The library gets the result as a column.
/// </summary>
internal static class SeededSplits
{
    private const string Uniforms = "_uniform";
    private const string FoldColumn = "_fold";

    /// <summary>Runs a split in the order of Stata's uniforms.</summary>
    public static Dataset InStataOrder(this SplitSample split, Dataset data, int seed)
    {
        var marks = data.Transform(split with { Name = Uniforms, Shares = [1], Values = [] })
            .Bind(marked => marked.Column(Uniforms))
            .OrRefuse();
        using var stream = Stream(seed).GetEnumerator();
        double[] uniforms =
        [
            .. Enumerable
                .Range(0, data.RowCount)
                .Select(row => !marks.IsMissing(row) && stream.MoveNext() ? stream.Current : 0),
        ];
        return data.With(Column.Of(Uniforms, uniforms))
            .Transform(split with { OrderBy = Uniforms }, new DropVariables(Terms.Of(Uniforms)))
            .OrRefuse();
    }

    /// <summary>Stata's folds for a sample: blocks of the ranking for a lasso, and dealt in turn for cross-fitting.</summary>
    public static (Dataset Data, Folds Folds) FoldsOf(
        Call call,
        Terms variables,
        int count,
        int seed,
        string? cluster,
        bool inTurn
    )
    {
        var weight = call.Weights()?.Value;
        var usable = weight is null ? null : !Expr.IsMissing(weight) & weight > 0;
        var split = new SplitSample(
            FoldColumn,
            [.. Enumerable.Repeat(1.0, Math.Clamp(count, 1, Math.Max(call.Data.RowCount, 1)))]
        )
        {
            Where = call.Where is { } condition && usable is not null ? condition & usable : call.Where ?? usable,
            Complete = variables,
            Cluster = cluster,
        };
        // With a part for every row of the data, the first ones get a unit each, so a part's number is its rank.
        ValueList<double> ranks =
        [
            .. Enumerable
                .Range(0, inTurn ? call.Data.RowCount : 0)
                .Select(rank => (double)(rank % split.Shares.Count)),
        ];
        var dealt = inTurn ? split with { Shares = [.. ranks.Select(_ => 1.0)], Values = ranks } : split;
        return count < 2 || count > call.Data.RowCount
            ? (call.Data, Folds.Random(count))
            : (dealt.InStataOrder(call.Data, seed).WithoutNotes(), Folds.Of(FoldColumn));
    }

    private static IEnumerable<double> Stream(int seed)
    {
        const int Size = 312;
        const int Middle = 156;
        const ulong Lower = 0x7FFFFFFF;
        var state = new ulong[Size];
        state[0] = (ulong)seed;
        for (var i = 1; i < Size; i++)
            state[i] = unchecked(6364136223846793005 * (state[i - 1] ^ (state[i - 1] >> 62)) + (ulong)i);
        for (var i = 0; ; i = (i + 1) % Size)
        {
            var joined = (state[i] & ~Lower) | (state[(i + 1) % Size] & Lower);
            var word = state[i] = state[(i + Middle) % Size] ^ (joined >> 1) ^ ((joined & 1) * 0xB5026F5AA96619E9);
            word ^= (word >> 29) & 0x5555555555555555;
            word ^= (word << 17) & 0x71D67FFFEDA60000;
            word ^= (word << 37) & 0xFFF7EEE000000000;
            yield return Math.ScaleB(word ^ (word >> 43), -64);
        }
    }
}
