namespace PureEcon.Learning;

/// <summary>An outcome and the columns that may explain it.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Family">Its loss.</param>
/// <param name="Forced">The columns that are not penalized, of which the first is the constant.</param>
/// <param name="Optional">Those to choose among.</param>
/// <param name="Rows">How much each row counts.</param>
/// <param name="Execution">Threads and cancellation.</param>
internal sealed record LassoProblem(
    Candidate Outcome,
    RowLikelihood Family,
    Candidate[] Forced,
    Candidate[] Optional,
    RowShares Rows,
    Execution Execution
)
{
    /// <summary>Cross-products serve least squares while those of all folds hold at most this many numbers.</summary>
    private const double MostCrossProducts = 1e7;

    public Candidate[] Columns => [.. Forced, .. Optional];

    /// <summary>Zero for the forced columns, and one for the rest.</summary>
    public double[] EqualLoadings => [.. Forced.Select(_ => 0.0), .. Optional.Select(_ => 1.0)];

    public Candidate[] Selected(double[] point) => [.. Optional.Where((_, j) => point[Forced.Length + j] != 0)];

    /// <summary>Makes the loss without each fold, and with <c>null</c> that of all rows.</summary>
    public Func<int?, Loss> Losses(Grouping folds)
    {
        var width = Forced.Length + Optional.Length + 1;
        if (
            !Family.IsLinear
            || width > Rows.Shares.Length
            || (double)folds.Count * width * width > MostCrossProducts
        )
            return fold =>
                fold is { } left
                    ? new RowLoss(
                        this with
                        {
                            Rows = Rows.Without(folds, left),
                            Execution = Execution.Nested,
                        },
                        [.. Rows.Shares.Select((share, i) => folds.Codes[i] == left ? share : 0)]
                    )
                    : new RowLoss(this);
        var parts = RowStream
            .OfColumns([.. Columns.Select(column => column.Values), Outcome.Values], new double[width], Execution)
            .GramBy(folds, Rows.Shares);
        var whole = parts.Aggregate((sum, part) => sum.Plus(part));
        return fold => new GramLoss(whole, fold is { } left ? parts[left] : null);
    }

    /// <summary>The fit with no penalty, on the forced columns and some others. A column that the rest span gets zero.</summary>
    public Fin<(LinearRule Rule, double Deviance)> Refit(IEnumerable<Candidate> selected)
    {
        var narrow = this with { Optional = [.. selected] };
        var solver = new PenalizedSolver(new RowLoss(narrow), admitAll: true);
        return solver.Solve(new(0, 1, narrow.EqualLoadings))
            ? (new LinearRule(narrow.Columns, solver.Loss.Unscaled(solver.Point)), 2 * solver.Value)
            : NoMinimum();
    }

    public Fin<Unit> Check(Loss loss) =>
        Columns
            .Where((_, j) => !double.IsFinite(loss.Scales[j] + loss.Means[j] * loss.Means[j]))
            .Concat(double.IsFinite(loss.Outcome.Variance) ? [] : [Outcome])
            .FirstOrDefault()
            is { } huge
            ? new InvalidVariable(
                huge.Name,
                $"'{huge.Name}' has values too large to compute variances with.",
                "Rescale it."
            )
        : !(loss.Outcome.Variance > 1e-24 * loss.Outcome.Mean * loss.Outcome.Mean)
            ? new InsufficientData(
                $"'{Outcome.Name}' does not vary in the rows that its lasso is fitted to.",
                "Use a sample, or fewer folds, in which it does."
            )
        : Unit.Default;

    public InsufficientData NoMinimum() =>
        new(
            $"The unpenalized columns of the model of '{Outcome.Name}' have no finite estimates: they may predict some rows perfectly.",
            "Force fewer columns in, or use a larger penalty."
        );
}
