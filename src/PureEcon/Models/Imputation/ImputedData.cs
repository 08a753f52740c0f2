namespace PureEcon.Imputation;

/// <summary>Which rows of each imputation follow the original ones in a long dataset.</summary>
public enum LongStyle
{
    /// <summary>Only the incomplete rows: Stata's <c>mlong</c>.</summary>
    IncompleteRows,

    /// <summary>All rows: Stata's <c>flong</c>.</summary>
    AllRows,
}

/// <summary>The counts of one imputed variable.</summary>
/// <param name="Name">The variable.</param>
/// <param name="Observed">The rows that have a value.</param>
/// <param name="Incomplete">The rows with a plain missing value.</param>
/// <param name="Imputed">Those of them that every imputation fills.</param>
public sealed record ImputedVariable(string Name, int Observed, int Incomplete, int Imputed);

/// <summary>A dataset with several imputations of its missing values. It keeps the original and only the cells that differ from it.</summary>
public sealed record ImputedData : Reportable
{
    internal const string NumberColumn = "_mi_m";
    internal const string IdColumn = "_mi_id";
    internal const string IncompleteColumn = "_mi_miss";

    private readonly ValueList<ValueList<Patch>> imputations;

    internal ImputedData(Dataset original, IEnumerable<Gaps> variables, IEnumerable<IEnumerable<Patch>> imputations)
    {
        Original = original;
        this.imputations =
        [
            .. imputations.Select(patches => patches.Where(patch => patch.Rows.Length > 0).ToValueList()),
        ];
        Variables =
        [
            .. variables.Select(gaps => new ImputedVariable(
                gaps.Name,
                gaps.Observed,
                gaps.Rows.Length,
                FilledInAll(gaps.Name)
            )),
        ];
    }

    /// <summary>The data as they were observed.</summary>
    public Dataset Original { get; }

    /// <summary>The number of imputations.</summary>
    public int Count => imputations.Count;

    /// <summary>The imputed variables.</summary>
    public ValueList<ImputedVariable> Variables { get; }

    /// <summary>Other variables that differ between imputations, such as functions of the imputed ones.</summary>
    public ValueList<string> Passive =>
        [.. Patches.Select(patch => patch.Name).Except(Variables.Select(variable => variable.Name))];

    /// <summary>The number of rows that lack an imputed variable, or differ between imputations.</summary>
    public int IncompleteRows => MarkIncomplete().Count(marked => marked);

    /// <summary>After a <see cref="NormalImputation"/>, the maximum-likelihood estimates at which its chain started.</summary>
    public Option<NormalEstimates> Start { get; internal init; }

    /// <summary>
    /// The iterations of a method that has any, as draws that <c>ReadDraws</c> takes: the worst linear function <c>wlf</c> of a
    /// normal model's parameters, or each chained variable's <c>name_mean</c> and <c>name_sd</c> over its imputed values.
    /// </summary>
    public Option<Dataset> Trace { get; internal init; }

    private IEnumerable<Patch> Patches => imputations.SelectMany(patches => patches);

    /// <summary>Takes imputations that were made elsewhere, as copies of the original with the same rows in the same order.</summary>
    /// <param name="original">The data as they were observed.</param>
    /// <param name="completed">The copies.</param>
    /// <param name="variables">The imputed variables; by default those that differ only where the original is missing.</param>
    public static Fin<ImputedData> Of(Dataset original, IEnumerable<Dataset> completed, Terms? variables = null)
    {
        var rows = RowSet.All(original.RowCount);
        Fin<Patch> Changes(Dataset copy, Column column) =>
            copy.RowCount == rows.Count && copy.Contains(column.Name) && copy[column.Name].IsText == column.IsText
                ? Patch.Between(column, rows, copy[column.Name], rows)
                : Unlike(column.Name);
        return completed
            .Each(copy =>
                copy.Names.Except(original.Names).FirstOrDefault() is { } extra
                    ? Unlike(extra)
                    : original.Columns.Each(column => Changes(copy, column))
            )
            .Bind(patches => OfPatches(original, patches, variables ?? Terms.None));
    }

    /// <summary>The data of an imputation, numbered from one. Zero gives the original.</summary>
    public Fin<Dataset> Completed(int number) =>
        number == 0 ? Original
        : number > 0 && number <= Count ? Complete(number - 1)
        : new InvalidOption(
            nameof(number),
            Invariant($"There is no imputation {number} among {Count}."),
            "Number them from one, and the original data zero."
        );

    /// <summary>
    /// One dataset that any file can hold: the original rows and then each imputation's. <c>_mi_m</c> numbers the imputations,
    /// <c>_mi_id</c> the original rows, and <c>_mi_miss</c> marks those that are incomplete. <see cref="ReadImputations"/> reverses it.
    /// </summary>
    public Fin<Dataset> ToLong(LongStyle style = LongStyle.IncompleteRows)
    {
        var (incomplete, all) = (MarkIncomplete(), RowSet.All(Original.RowCount));
        var repeated = style == LongStyle.AllRows ? all : all.Where(incomplete);
        var total = all.Count + (double)Count * repeated.Count;
        Column System(string name, StorageType storage, Func<int, double> original, Func<int, double> added) =>
            Column.Create(name, (int)total, row => row < all.Count ? original(row) : added(row - all.Count)) with
            {
                Storage = storage,
            };
        return from _ in Stacking.CheckSize(
                total,
                Original.Columns.Count + 3,
                "Use fewer imputations or variables."
            )
            from __ in new[] { NumberColumn, IdColumn, IncompleteColumn }.Each(Original.CheckNewName)
            let added = Enumerable
                .Range(0, Count)
                .Select(i => Complete(i).Take(repeated, Execution.Default))
                .ToArray()
            from stacked in Original.Names.Each(name => Stacking.Stack(name, [Original, .. added]))
            from data in Original.Rebuilt([
                .. stacked.Select(each => each.Column),
                System(NumberColumn, StorageType.Int32, _ => 0, i => i / repeated.Count + 1),
                System(IdColumn, StorageType.Int32, row => row + 1, i => repeated[i % repeated.Count] + 1),
                System(IncompleteColumn, StorageType.Byte, row => incomplete[row] ? 1 : 0, _ => Missing.Value),
            ])
            select data;
    }

    internal static Fin<ImputedData> OfPatches(Dataset original, Patch[][] imputations, Terms variables)
    {
        var byName = imputations.SelectMany(patches => patches).ToLookup(patch => patch.Name);
        int[] Changed(Column column) => [.. byName[column.Name].SelectMany(patch => patch.Rows)];
        Fin<Gaps> GapsOf(Column column) =>
            Array.FindAll(Changed(column), row => !column.IsMissing(row)) is [var row, ..]
                ? new InvalidVariable(
                    column.Name,
                    Invariant($"An imputation changes the observed value of '{column.Name}' in row {row + 1}."),
                    "Check that the rows correspond, or do not list it as imputed."
                )
                : Gaps.Of(column, [.. Enumerable.Repeat(true, column.Length)]);
        return from columns in variables.IsEmpty
                ? original
                    .Columns.Where(column => Changed(column) is [_, ..] rows && rows.All(column.IsMissing))
                    .ToValueList()
                : original.ResolveSome(variables, nameof(Variables))
            from gaps in columns.Each(GapsOf)
            select new ImputedData(original, gaps, imputations);
    }

    internal Dataset Complete(int index) =>
        Original.WithColumns(
            Original.Columns.Select(column =>
                imputations[index].FirstOrDefault(patch => patch.Name == column.Name)?.Over(column) ?? column
            )
        );

    private protected override Report Describe() =>
        new("Imputed data")
        {
            Header =
            [
                new("Imputations", Cell.Count(Count)),
                new("Complete rows", Cell.Count(Original.RowCount - IncompleteRows)),
                new("Incomplete rows", Cell.Count(IncompleteRows)),
                .. Start.Map(start => new Figure(
                    "Observed log likelihood",
                    Cell.Fixed(start.LogLikelihoods[^1], 4)
                )),
                .. Passive.Count == 0 ? [] : new Figure[] { new("Passive", string.Join(' ', Passive)) },
            ],
            Tables =
            [
                new(
                    ["Variable", "Observed", "Incomplete", "Imputed"],
                    [
                        .. Variables.Select(each =>
                            ValueList.Create<Cell>(
                                each.Name,
                                Cell.Count(each.Observed),
                                Cell.Count(each.Incomplete),
                                Cell.Count(each.Imputed)
                            )
                        ),
                    ]
                ),
            ],
        };

    private static InvalidVariable Unlike(string name) =>
        new(
            name,
            $"'{name}' does not have the same type and number of rows in the original data and every imputation.",
            "Give all of them the same rows and variables."
        );

    private int FilledInAll(string name)
    {
        var times = new int[Original.RowCount];
        foreach (var row in Patches.Where(patch => patch.Name == name).SelectMany(patch => patch.Filled))
            times[row]++;
        return times.Count(filled => filled == Count && Count > 0);
    }

    private bool[] MarkIncomplete()
    {
        var marked = new bool[Original.RowCount];
        foreach (var column in Variables.Select(variable => Original[variable.Name]))
            for (var row = 0; row < marked.Length; row++)
                marked[row] |= Gaps.IsOpen(column[row]);
        foreach (var row in Patches.SelectMany(patch => patch.Rows))
            marked[row] = true;
        return marked;
    }
}
