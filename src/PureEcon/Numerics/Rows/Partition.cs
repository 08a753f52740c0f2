namespace PureEcon;

/// <summary>Consecutive rows that are processed together, and the whole groups that they make up.</summary>
internal readonly record struct Block(int Start, int Count, int FirstGroup, int Groups);

/// <summary>
/// Cuts rows into blocks that fit the processor's cache and never split a group. The cuts depend on the data
/// alone, which is why sums over blocks are the same on any number of threads.
/// </summary>
internal sealed class Partition
{
    public const int BlockRows = 256;

    // A task is long enough to hide the cost of handing it out, and short enough to balance threads.
    private const int BlocksPerTask = 32;

    private readonly Block[] blocks;

    private Partition(Block[] blocks, int rows, int[]? groupStarts)
    {
        (this.blocks, Rows, GroupStarts) = (blocks, rows, groupStarts ?? []);
        foreach (var block in blocks)
            LargestBlock = Math.Max(LargestBlock, block.Count);
    }

    public int Rows { get; }

    /// <summary>Where each group starts, and where the last ends. Empty when rows are not grouped.</summary>
    public int[] GroupStarts { get; }

    public int Groups => Math.Max(GroupStarts.Length - 1, 0);

    public int LargestBlock { get; }

    public int Count => blocks.Length;

    public int Tasks => (blocks.Length + BlocksPerTask - 1) / BlocksPerTask;

    public Block this[int block] => blocks[block];

    public static Partition OfRows(int rows)
    {
        var blocks = new Block[(rows + BlockRows - 1) / BlockRows];
        for (var i = 0; i < blocks.Length; i++)
            blocks[i] = new(i * BlockRows, Math.Min(BlockRows, rows - i * BlockRows), 0, 0);
        return new(blocks, rows, null);
    }

    public static Partition OfGroups(int[] starts, int usualRows = BlockRows)
    {
        var blocks = new List<Block>();
        for (int first = 0, end = 1; first < starts.Length - 1; first = end++)
        {
            while (end < starts.Length - 1 && starts[end + 1] - starts[first] <= usualRows)
                end++;
            blocks.Add(new(starts[first], starts[end] - starts[first], first, end - first));
        }
        return new([.. blocks], starts[^1], starts);
    }

    public int SizeOf(int group) => GroupStarts[group + 1] - GroupStarts[group];

    /// <summary>The same blocks with one row for each group.</summary>
    public Partition OneRowPerGroup() =>
        new(Array.ConvertAll(blocks, block => new Block(block.FirstGroup, block.Groups, 0, 0)), Groups, null);

    public (int First, int End) BlocksOf(int task) =>
        (task * BlocksPerTask, Math.Min(blocks.Length, (task + 1) * BlocksPerTask));

    /// <summary>The most rows that one task covers.</summary>
    public int LargestTask => (int)Math.Min(Rows, (long)LargestBlock * BlocksPerTask);
}
