namespace PureEcon;

/// <summary>
/// Runs an analysis on each group of rows, in parallel: Stata's <c>by</c> and <c>statsby</c>. A pipeline sees only
/// its group's rows. A model on its own sees them as its condition, so that its lags reach the other groups.
/// </summary>
public sealed record ByGroup<TResult>(IAnalysis<Dataset, TResult> Analysis, Terms Groups)
    : IStep<Dataset, Grouped<TResult>>
    where TResult : Reportable
{
    /// <inheritdoc/>
    public Fin<Grouped<TResult>> Run(Dataset input, Execution? execution = null)
    {
        if (input.Resolve(Groups).Failed(out var keys, out var error))
            return error;
        if (input.RowCount == 0)
            return new EmptySample("The dataset has no rows to split into groups.", "Check the filters before it.");
        var run = execution ?? Execution.Default;
        var (items, starts) = Ordering.Group(RowSet.All(input.RowCount), keys).Members();
        GroupResult<TResult> Analyse(int group, Execution nested)
        {
            var rows = items[starts[group]..starts[group + 1]];
            ValueList<Category> key =
            [
                .. keys.Select(column => new Category(column.LevelAt(rows[0]), column.Display(rows[0]))),
            ];
            return new(key, RunOn(input, rows, keys, nested));
        }
        return Replicates
            .RunAll("groups", starts.Length - 1, run, Analyse)
            .Bind<Grouped<TResult>>(results =>
                results.Any(group => group.Result.IsSucc)
                    ? new Grouped<TResult>([.. keys.Select(key => key.Name)], [.. results])
                    : (Error)results[0].Result
            );
    }

    private Fin<TResult> RunOn(Dataset data, int[] rows, ValueList<Column> keys, Execution execution)
    {
        if (Analysis is not Model model || !data.Panel.Exists(key => key.Time is not null))
            return Analysis.RunAndSelect(data.Take(RowSet.Of(rows), execution), result => result, execution);
        Expr Is(Column key) =>
            Expr.Variable(key.Name).EqualTo(key.IsText ? Expr.Text(key.Display(rows[0])) : key[rows[0]]);
        var condition = keys.Select(Is).Aggregate(model.Where ?? 1, (all, next) => all & next);
        return (model with { Where = condition }).Estimate(data, execution).Map(fit => (TResult)(Reportable)fit);
    }
}

/// <summary>One group's values of the grouping variables, and its result or error.</summary>
public sealed record GroupResult<TResult>(ValueList<Category> Key, Fin<TResult> Result);

/// <summary>The result of <see cref="ByGroup{TResult}"/>. Its table stacks the groups' main tables; a group that failed has a note.</summary>
public sealed record Grouped<TResult> : Reportable
    where TResult : Reportable
{
    internal Grouped(ValueList<string> variables, ValueList<GroupResult<TResult>> groups)
    {
        (Variables, Groups) = (variables, groups);
        IEnumerable<Note> NotesOf(GroupResult<TResult> group) =>
            group.Result.Match(
                Succ: result =>
                    result.Notes.Select(note => note with { Message = $"{NameOf(group)}: {note.Message}" }),
                Fail: error => [new Note(NoteKind.Unavailable, NameOf(group), $"{NameOf(group)}: {error.Message}")]
            );
        Notes = [.. groups.SelectMany(NotesOf)];
    }

    /// <summary>The grouping variables.</summary>
    public ValueList<string> Variables { get; }

    /// <summary>The groups, in sorted order. A missing value makes a group of its own.</summary>
    public ValueList<GroupResult<TResult>> Groups { get; }

    /// <summary>A group's key in words, such as <c>region = West</c>.</summary>
    public string NameOf(GroupResult<TResult> group) =>
        string.Join(", ", Variables.Zip(group.Key, (name, value) => $"{name} = {value.Label}"));

    private protected override Report Describe()
    {
        var tables = Groups.SelectMany(group =>
            group.Result.ToOption().Map(result => (group.Key, Table: result.ToReport().MainTable))
        );
        // Tables stack only where their headings agree, which those of a cross-tabulation need not.
        var stacked =
            from each in tables
            group each by each.Table.Headings into alike
            let rows = alike.SelectMany(
                each => each.Table.Rows,
                (each, row) => ValueList.Create<Cell>([.. each.Key.Select(value => (Cell)value.Label), .. row])
            )
            select new Table([.. Variables, .. alike.Key], [.. rows]);
        return new($"Results by {string.Join(" and ", Variables)}") { Tables = [.. stacked] };
    }
}
