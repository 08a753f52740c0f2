namespace PureEcon.Treatment;

/// <summary>The levels of a treatment in a sample, with the control and the level that counts as treated.</summary>
internal sealed record Arms(VariableNode Variable, ValueList<double> Levels, double Control, double Treated)
{
    private const int MostLevels = 50;

    /// <summary>The levels that are compared with the control.</summary>
    public IEnumerable<double> Others => Levels.Where(level => level != Control);

    /// <summary>By default the lowest level is the control, and the lowest other one is the treated.</summary>
    public static Fin<Arms> Of(
        VariableNode variable,
        Sample sample,
        Binder binder,
        double? control,
        double? treated
    )
    {
        if (OutcomeCategory.In(variable, sample, binder).Failed(out var categories, out var error))
            return error;
        ValueList<double> levels = [.. categories.Select(each => each.Level.Number)];
        if (levels.Count < 2)
            return new InsufficientData(
                Invariant(
                    $"The treatment '{variable}' is {levels[0]} in every row of the sample, so an arm is empty."
                ),
                "Check the condition, and the missing values in the other arm."
            );
        if (levels.Count > MostLevels || !levels.All(level => double.IsInteger(level) && level >= 0))
            return new InvalidVariable(
                $"{variable}",
                $"The treatment '{variable}' must be whole numbers that are not negative, with at most {MostLevels} levels.",
                "Code its levels 0, 1, 2 and so on."
            );
        foreach (var (option, level) in new[] { (nameof(Control), control), (nameof(Treated), treated) })
            if (level is { } stated && !levels.Contains(stated))
                return new InvalidOption(
                    option,
                    Invariant(
                        $"No row of the sample has the level {stated} of '{variable}', so that arm is empty."
                    ),
                    $"Choose among {Spelling.Quoted(categories.Select(each => $"{each.Level}"))}."
                );
        var reference = control ?? levels[0];
        return new Arms(variable, levels, reference, treated ?? levels.First(level => level != reference));
    }

    /// <summary>The same for an estimator that compares two arms only.</summary>
    public static Fin<Arms> Two(VariableNode variable, Sample sample, Binder binder, double? control) =>
        from arms in Of(variable, sample, binder, control, null)
        from _ in Check.That(
            arms.Levels.Count == 2,
            () =>
                new InvalidVariable(
                    $"{variable}",
                    $"This estimator needs a treatment with two levels, and '{variable}' has {arms.Levels.Count}.",
                    "Keep two arms, or use a weighting estimator."
                )
        )
        select arms;

    public int PositionOf(double level) => Levels.TakeWhile(each => each != level).Count();

    /// <summary>One in an arm's rows.</summary>
    public IndicatorNode In(double level) => new(Variable, level);

    /// <summary>The part of a sample in an arm.</summary>
    public Fin<int[]> Positions(double level, Sample sample, Binder binder) =>
        from column in binder.Evaluate(Variable, sample.Execution)
        let positions = Enumerable.Range(0, sample.Count).Where(i => column[sample.Rows[i]] == level).ToArray()
        from _ in Check.That(
            positions.Length > 0,
            () => new InsufficientData($"The arm {In(level)} is empty.", "Merge rare levels of the treatment.")
        )
        select positions;

    public Label EffectLabel(double level, bool onTreated) =>
        new(onTreated ? "ATET" : "ATE", Invariant($"r{level}vs{Control}.{Variable}"));

    /// <summary>The name of a potential outcome's statistic, by which contrasts find it.</summary>
    public Label LevelLabel(string equation, double level) =>
        new(equation, $"{In(level)}") { Cell = [CellLevel.Of(In(level)) with { IsBase = level == Control }] };
}
