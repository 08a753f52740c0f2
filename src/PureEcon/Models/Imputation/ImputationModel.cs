namespace PureEcon.Imputation;

/// <summary>A way to fill in missing values several times over. Only plain missing values are filled, and never tagged ones.</summary>
public abstract record ImputationModel : IStep<Dataset, ImputedData>
{
    private const int MostImputations = 1000;
    private const int MostIterations = 10_000_000;

    private protected ImputationModel() { }

    /// <summary>The number of imputations. About the percentage of rows that are incomplete is enough.</summary>
    public int Imputations { get; init; } = 20;

    /// <summary>The seed of the draws. An imputation depends only on it and on its own number.</summary>
    public long Seed { get; init; }

    /// <summary>The rows to learn from and to impute, judged on the original data.</summary>
    public Expr? Where { get; init; }

    /// <summary>Leaves a value missing where a regressor is, which is otherwise an error.</summary>
    public bool SkipIncomplete { get; init; }

    /// <inheritdoc/>
    public Fin<ImputedData> Run(Dataset input, Execution? execution = null) =>
        from _ in CheckRange(nameof(Imputations), Imputations, 1, MostImputations)
        let run = execution ?? Execution.Default
        from marks in Condition.Mark(new(input), Where, run)
        from imputed in Impute(input, marks.Holds, run)
        let skipped = imputed.Variables.Where(each => each.Imputed < each.Incomplete)
        select imputed with
        {
            Notes =
            [
                .. marks.Notes,
                .. imputed.Notes.Except(input.Notes).Distinct(),
                .. skipped.Select(each => new Note(
                    NoteKind.MissingProduced,
                    each.Name,
                    $"'{each.Name}' stays missing in {Spelling.Count(each.Incomplete - each.Imputed, "row")}, where its model gives no prediction."
                )),
            ],
        };

    internal static Fin<Unit> CheckRange(string option, int value, int least, int most) =>
        Check.That(
            value >= least && value <= most,
            () =>
                new InvalidOption(
                    option,
                    Invariant($"{option} is {value}."),
                    Invariant($"Give a number from {least} to {most:N0}.")
                )
        );

    private protected abstract Fin<ImputedData> Impute(Dataset data, bool[] chosen, Execution execution);

    private protected static Fin<Unit> CheckIterations(double iterations) =>
        Check.That(
            iterations <= MostIterations,
            () => new LimitExceeded("The number of iterations", MostIterations, "Ask for fewer.")
        );

    /// <summary>Refuses regressors that read a variable which is being imputed.</summary>
    private protected static Fin<Unit> CheckApart(Terms regressors, IEnumerable<Gaps> imputed, Dataset data) =>
        from terms in Design.Expand(regressors, data)
        let shared = terms
            .SelectMany(term => term.Parts)
            .Select(part => part.Variable.Name)
            .Intersect(imputed.Select(gaps => gaps.Name))
            .FirstOrDefault()
        from _ in Check.That(
            shared is null,
            () =>
                new InvalidVariable(
                    shared!,
                    $"'{shared}' is both imputed and a regressor.",
                    "Leave it out of the regressors."
                )
        )
        select Unit.Default;

    private protected Fin<Patch> Filled(Gaps gaps, double[] values) =>
        !SkipIncomplete && Array.FindIndex(values, double.IsNaN) is >= 0 and var first
            ? new InvalidVariable(
                gaps.Name,
                Invariant(
                    $"'{gaps.Name}' cannot be imputed in {Spelling.Count(values.Count(double.IsNaN), "row")}, such as row {gaps.Rows[first] + 1}: a regressor is missing there, has a level at which '{gaps.Name}' is never observed, or predicts it perfectly."
                ),
                "Impute incomplete regressors together with it, merge rare levels, or set SkipIncomplete (force) to leave those values missing."
            )
            : gaps.With(values);
}
