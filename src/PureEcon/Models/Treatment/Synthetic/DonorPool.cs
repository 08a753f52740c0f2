namespace PureEcon.Treatment;

/// <summary>The balanced panel of a synthetic control. The treated unit comes first, and then the donors.</summary>
/// <param name="Data">The dataset, whose panel is declared.</param>
/// <param name="Rows">Each unit's row of the dataset in each period.</param>
/// <param name="Periods">The periods, ascending.</param>
/// <param name="Outcomes">Each unit's outcome in each period.</param>
/// <param name="Notes">What was doubtful.</param>
internal sealed record DonorPool(
    Dataset Data,
    int[][] Rows,
    double[] Periods,
    double[][] Outcomes,
    ValueList<Note> Notes
)
{
    private const string Title = "A synthetic control";

    public Column Id => Data[Key.Id!];

    public Column Time => Data[Key.Time!];

    public Level[] Units => field ??= Array.ConvertAll(Rows, rows => Id.LevelAt(rows[0]));

    /// <summary>The number of periods before the treatment.</summary>
    public int Before { get; private init; }

    /// <summary>The positions of the periods that measure the fit.</summary>
    public int[] Fitted { get; private init; } = [];

    /// <summary>Each predictor, with its value for each unit.</summary>
    public (SyntheticPredictor Predictor, double[] Values)[] Predictors { get; private init; } = [];

    private PanelKey Key => (PanelKey)Data.Panel;

    public string NameOf(int unit) => Id.Display(Rows[unit][0]);

    public static Fin<DonorPool> Of(SyntheticControl model, Dataset data, Execution execution) =>
        from _ in Check.That(
            data.Panel.Exists(key => key is { Id: not null, Time: not null }),
            () => new PanelNotDeclared(Title, "a panel variable and a time variable")
        )
        let binder = new Binder(data)
        from outcome in Values(binder, model.Outcome, execution)
        from sample in new SampleSelection([], model.Where, null, Title).Run(binder, execution)
        from rows in RowsOf(model, sample)
        from balanced in Balanced(sample, rows, outcome, model.Outcome)
        from timed in balanced.StartingAt(model.FirstTreatedPeriod)
        from fitted in timed.PositionsOf(model.FitPeriods, nameof(model.FitPeriods))
        let predictors = model.Predictors.Count > 0
            ? model.Predictors
            : [.. fitted.Select(t => SyntheticPredictor.At(model.Outcome, timed.Periods[t]))]
        from means in predictors.Each(predictor =>
            timed.MeansOf(predictor, binder, execution).Map(values => (predictor, values))
        )
        from __ in Check.That(!execution.IsCancelled, () => new Cancelled())
        select timed with
        {
            Fitted = fitted,
            Predictors = means,
        };

    private static Fin<double[]> Values(Binder binder, string name, Execution execution) =>
        Design
            .Outcome(name, binder.Data)
            .Bind(variable => binder.Evaluate(variable, execution))
            .Map(column => column.Values);

    private static Fin<int[][]> RowsOf(SyntheticControl model, Sample sample)
    {
        var (id, starts) = (sample.PanelId!, sample.PanelStarts);
        var levels = Enumerable
            .Range(0, sample.Panels)
            .Select(panel => id.LevelAt(sample.Rows[starts[panel]]))
            .ToArray();
        Fin<int> Find(Level unit, string option) =>
            Array.IndexOf(levels, unit) is >= 0 and var panel
                ? panel
                : new InvalidOption(
                    option,
                    $"No row has {id.Name} = {unit}.",
                    "Give a value of the panel variable, and check the condition on the rows."
                );
        return from treated in Find(model.TreatedUnit, nameof(model.TreatedUnit))
            from listed in model.Donors.Each(donor => Find(donor, nameof(model.Donors)))
            from _ in Check.That(
                !listed.Contains(treated),
                () =>
                    new InvalidOption(
                        nameof(model.Donors),
                        $"The treated unit {model.TreatedUnit} is among the donors.",
                        "Leave it out of their list."
                    )
            )
            let donors = (
                listed.Length > 0 ? listed.Distinct().Order() : Enumerable.Range(0, sample.Panels).Except([treated])
            ).ToArray()
            from __ in Check.That(
                donors.Length > 0,
                () =>
                    new InsufficientData(
                        "The treated unit is the only one, so there is no donor.",
                        "Add untreated units."
                    )
            )
            select donors
                .Prepend(treated)
                .Select(panel =>
                    Enumerable
                        .Range(starts[panel], starts[panel + 1] - starts[panel])
                        .Select(i => sample.Rows[i])
                        .ToArray()
                )
                .ToArray();
    }

    private static Fin<DonorPool> Balanced(Sample sample, int[][] rows, double[] outcome, string name)
    {
        var time = sample.Data[((PanelKey)sample.Data.Panel).Time!];
        double[] periods = [.. rows.SelectMany(own => own).Select(row => time[row]).Distinct().Order()];
        for (var unit = 0; unit < rows.Length; unit++)
        for (var t = 0; t < periods.Length; t++)
            if (
                t == rows[unit].Length
                || time[rows[unit][t]] != periods[t]
                || !double.IsFinite(outcome[rows[unit][t]])
            )
                return new InsufficientData(
                    $"The donor pool is unbalanced: the {(unit == 0 ? "treated unit" : "donor")} {sample.PanelId!.Name} = {sample.PanelId.Display(rows[unit][0])} has no value of '{name}' at {time.Name} = {time.DisplayValue(periods[t])}.",
                    unit == 0
                        ? "Leave that period out for all units."
                        : "Leave out that donor, or that period for all units."
                );
        return new DonorPool(
            sample.Data,
            rows,
            periods,
            Array.ConvertAll(rows, own => RowSet.Of(own).Gather(outcome)),
            sample.Notes
        );
    }

    private Fin<DonorPool> StartingAt(double period) =>
        Array.IndexOf(Periods, period) is > 0 and var before
            ? this with
            {
                Before = before,
            }
            : new InvalidOption(
                nameof(SyntheticControl.FirstTreatedPeriod),
                Invariant(
                    $"The treatment cannot start at {Time.Name} = {period}: the periods run from {Periods[0]} to {Periods[^1]}."
                ),
                "Give one of them, other than the first."
            );

    /// <summary>A later period would match on what the treatment has changed.</summary>
    private Fin<int[]> PositionsOf(ValueList<double> periods, string user) =>
        periods.Count == 0
            ? Enumerable.Range(0, Before).ToArray()
            : periods
                .Distinct()
                .Each<double, int>(period =>
                    Array.IndexOf(Periods, period, 0, Before) is >= 0 and var position
                        ? position
                        : new InvalidOption(
                            user,
                            Invariant(
                                $"'{user}' asks for {Time.Name} = {period}, which is not a period of the data before the treatment."
                            ),
                            Invariant($"Use periods from {Periods[0]} to {Periods[Before - 1]}.")
                        )
                );

    private Fin<double[]> MeansOf(SyntheticPredictor predictor, Binder binder, Execution execution) =>
        from values in Values(binder, predictor.Variable, execution)
        from positions in PositionsOf(predictor.Periods, $"{predictor}")
        let means = Array.ConvertAll(
            Rows,
            own => Moments.Mean([.. positions.Select(t => values[own[t]]).Where(value => !double.IsNaN(value))])
        )
        let lacking = Array.FindIndex(means, mean => !double.IsFinite(mean))
        from _ in Check.That(
            lacking < 0,
            () =>
                new InvalidVariable(
                    predictor.Variable,
                    $"The predictor '{predictor}' has no finite value for {Id.Name} = {NameOf(lacking)}.",
                    "Give it other periods, or leave out the predictor or the unit."
                )
        )
        select means;
}
