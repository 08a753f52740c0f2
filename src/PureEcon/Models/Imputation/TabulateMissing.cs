namespace PureEcon.Imputation;

/// <summary>Counts the rows with each pattern of missing values: Stata's <c>misstable patterns</c>.</summary>
/// <param name="Variables">The variables; all of them if the list is empty. Complete ones are left out.</param>
public sealed record TabulateMissing(Terms Variables) : Description<MissingPatterns>
{
    private protected override Fin<MissingPatterns> Describe(
        Dataset data,
        WeightedRows rows,
        Execution execution
    ) =>
        from _ in CountMissing.CheckUnweighted(Weights)
        from columns in ColumnsOf(data, Variables, execution)
        let chosen = rows.Complete()
        let incomplete = columns
            .Select(column => (column.Name, Values: chosen.Gather(column.Values)))
            .Where(each => each.Values.Any(double.IsNaN))
            .OrderBy(each => each.Values.Count(double.IsNaN))
            .ToArray()
        let patterns = Gaps.ByPattern([.. incomplete.Select(each => each.Values)], chosen.Count)
            .Select(same => new MissingPattern(
                string.Concat(incomplete.Select(each => double.IsNaN(each.Values[same[0]]) ? '0' : '1')),
                same.Length,
                100.0 * same.Length / chosen.Count
            ))
        select new MissingPatterns(
            [.. incomplete.Select(each => each.Name)],
            [
                .. patterns
                    .OrderBy(pattern => !pattern.IsComplete)
                    .ThenByDescending(pattern => pattern.Rows)
                    .ThenByDescending(pattern => pattern.Digits, StringComparer.Ordinal),
            ]
        );
}

/// <summary>The rows that lack the same variables.</summary>
/// <param name="Digits">For each variable, 1 if it is observed and 0 if not.</param>
/// <param name="Rows">Their number.</param>
/// <param name="Percent">Their share of all rows.</param>
public sealed record MissingPattern(string Digits, int Rows, double Percent)
{
    internal bool IsComplete => !Digits.Contains('0', StringComparison.Ordinal);
}

/// <summary>The result of <see cref="TabulateMissing"/>.</summary>
/// <param name="Variables">The incomplete variables, from the most observed to the least.</param>
/// <param name="Patterns">The complete rows, and then the other patterns from the commonest.</param>
public sealed record MissingPatterns(ValueList<string> Variables, ValueList<MissingPattern> Patterns) : Reportable
{
    /// <summary>The rows that lack nothing.</summary>
    public int CompleteRows => Patterns.Where(pattern => pattern.IsComplete).Sum(pattern => pattern.Rows);

    /// <summary>The other rows.</summary>
    public int IncompleteRows => Patterns.Sum(pattern => pattern.Rows) - CompleteRows;

    /// <summary>Whether a row that lacks a variable lacks all later ones, as when people drop out of a study.</summary>
    public bool IsMonotone => !Patterns.Any(pattern => pattern.Digits.Contains("01", StringComparison.Ordinal));

    private protected override Report Describe() =>
        new("Patterns of missing values")
        {
            Header =
            [
                new("Complete rows", Cell.Count(CompleteRows)),
                new("Incomplete rows", Cell.Count(IncompleteRows)),
                new("Monotone", IsMonotone ? "yes" : "no"),
            ],
            Tables =
            [
                new(
                    ["Rows", "Percent", .. Variables],
                    [
                        .. Patterns.Select(pattern =>
                            ValueList.Create<Cell>([
                                Cell.Count(pattern.Rows),
                                Cell.Fixed(pattern.Percent, 1),
                                .. pattern.Digits.Select(digit => Cell.Count(digit - '0')),
                            ])
                        ),
                    ]
                ),
            ],
            Remarks = ["1 means observed."],
        };
}
