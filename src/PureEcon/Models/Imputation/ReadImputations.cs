namespace PureEcon.Imputation;

/// <summary>
/// Takes imputations from a long dataset, which holds the original rows and then, for each imputation, all rows or only those
/// that differ: Stata's <c>mi import flong</c>. The defaults read what <see cref="ImputedData.ToLong"/> gives.
/// </summary>
public sealed record ReadImputations : IStep<Dataset, ImputedData>
{
    /// <summary>The variable that is zero in the original rows, and numbers the imputations from one.</summary>
    public string Number { get; init; } = ImputedData.NumberColumn;

    /// <summary>The variables that identify a row within an imputation.</summary>
    public Terms Id { get; init; } = ImputedData.IdColumn;

    /// <summary>The imputed variables; by default those that differ only where the original is missing.</summary>
    public Terms Variables { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<ImputedData> Run(Dataset input, Execution? execution = null) =>
        from numbers in input.Column(Number).Bind(column => column.Numeric("the imputation's number"))
        from keys in input.ResolveSome(Id, nameof(Id))
        from blocks in BlocksOf(numbers)
        let ids = Ordering.Group(RowSet.All(input.RowCount), keys)
        from counterparts in Counterparts(blocks, ids, keys)
        let columns = input
            .Columns.Where(column =>
                column.Name != Number
                && column.Name
                    is not (ImputedData.NumberColumn or ImputedData.IdColumn or ImputedData.IncompleteColumn)
            )
            .ToArray()
        let original = input.WithColumns(columns).Take(RowSet.Of(blocks[0]), execution ?? Execution.Default)
        let patches = blocks
            .Index()
            .Skip(1)
            .Select(block =>
                Array.ConvertAll(
                    columns,
                    column =>
                        Patch.Between(
                            original[column.Name],
                            counterparts[block.Index],
                            column,
                            RowSet.Of(block.Item)
                        )
                )
            )
        from imputed in ImputedData.OfPatches(original, [.. patches], Variables)
        select imputed;

    private Fin<int[][]> BlocksOf(Column numbers)
    {
        var (items, starts) = Ordering.Group(RowSet.All(numbers.Length), numbers).Members();
        int[][] blocks = [.. starts.Skip(1).Select((end, block) => items[starts[block]..end])];
        return blocks.Length > 0 && blocks.Index().All(block => numbers[block.Item[0]] == block.Index)
            ? blocks
            : new InvalidVariable(
                Number,
                $"'{Number}' does not run from zero without a gap or a missing value.",
                "Number the original rows 0, and the imputations 1, 2 and so on."
            );
    }

    /// <summary>For each block's rows, the original rows that they stand for.</summary>
    private static Fin<RowSet[]> Counterparts(int[][] blocks, Grouping ids, ValueList<Column> keys)
    {
        var places = Enumerable.Repeat(-1, ids.Count).ToArray();
        foreach (var (place, row) in blocks[0].Index())
            places[ids.Codes[row]] = place;
        InvalidVariable Refuse(int row, string problem, string remedy) =>
            new(keys[0].Name, $"{Stacking.SpellKey(keys, row)} {problem}.", remedy);
        return blocks.Each<int[], RowSet>(block =>
        {
            var codes = Array.ConvertAll(block, row => ids.Codes[row]);
            if (Stacking.FirstRepeat(codes, ids.Count) is >= 0 and var repeat)
                return Refuse(
                    block[repeat],
                    "is repeated within an imputation",
                    "Name variables that identify the rows."
                );
            return Array.FindIndex(codes, code => places[code] < 0) is >= 0 and var stray
                ? Refuse(
                    block[stray],
                    "is in an imputation and not in the original data",
                    "Drop a row from all of them or from none."
                )
                : RowSet.Of(Array.ConvertAll(codes, code => places[code]));
        });
    }
}
