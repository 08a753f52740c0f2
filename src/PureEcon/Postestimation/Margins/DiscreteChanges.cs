namespace PureEcon;

/// <summary>
/// How the default prediction changes as each continuous regressor crosses four ranges, with the others held at their
/// means: Long and Freese's <c>prchange</c>. For factors and for standard errors, use <see cref="Margins"/>.
/// </summary>
public sealed record DiscreteChanges : IStep<ModelFit, ChangeTable>
{
    /// <summary>The regressors to change; by default all continuous ones.</summary>
    public Terms Variables { get; init; } = Terms.None;

    /// <summary>Values at which to hold some variables. The unit and the standard deviation are centred there too.</summary>
    public ValueList<(string Variable, double Value)> At { get; init; } = [];

    /// <summary>The percentile, from 0 to 100, at which to hold the other continuous regressors; null for their means.</summary>
    public double? RestAtPercentile { get; init; }

    /// <inheritdoc/>
    public Fin<ChangeTable> Run(ModelFit input, Execution? execution = null) =>
        from _ in Check.That(
            RestAtPercentile is null or (>= 0 and <= 100),
            () =>
                new InvalidOption(
                    nameof(RestAtPercentile),
                    "The percentile is not from 0 to 100.",
                    "Give 50 for the median."
                )
        )
        let continuous = ContinuousRegressors(input)
        from chosen in Variables.IsEmpty
            ? continuous
            : input.Sample.Data.Resolve(Variables).Map(columns => columns.Select(column => column.Name).ToArray())
        from __ in chosen.Each(name =>
            Check.That(
                continuous.Contains(name),
                () =>
                    new InvalidVariable(
                        name,
                        $"'{name}' is not a continuous regressor of the fit.",
                        "For a factor, use Margins."
                    )
            )
        )
        from values in input.Values([.. continuous.Select(name => Expr.Variable(name))], execution)
        let spreads = continuous
            .Zip(values, (name, column) => SpreadOf(name, column, input))
            .ToDictionary(each => each.Variable)
        let held = spreads
            .Values.Select(each => (each.Variable, Value: each.Held))
            .UnionBy(At, each => each.Variable)
            .ToArray()
        from prediction in Take(input, held, null, Terms.None, execution)
        from changes in chosen.Each(name => ChangesOf(input, spreads[name], held, execution))
        select new ChangeTable(prediction[0], [.. changes]);

    private static string[] ContinuousRegressors(ModelFit fit) =>
        [
            .. fit
                .Columns.SelectMany(each => each.Column.Formula.Leaves())
                .OfType<VariableNode>()
                .Where(variable => fit.Design.FactorOf(variable) is null && $"{variable}" == variable.Name)
                .Select(variable => variable.Name)
                .Distinct(),
        ];

    private Spread SpreadOf(string name, double[] values, ModelFit fit)
    {
        var weights = fit.Sample.Weights?.ToArray() ?? [];
        var mean = Moments.Mean(values, weights);
        var variance =
            Moments.SumOfSquares(values, weights)
            / fit.Sample.TotalWeight
            * fit.Observations
            / (fit.Observations - 1);
        if (weights.Length == 0)
            Array.Sort(values);
        else
            Array.Sort(values, weights);
        var usual = RestAtPercentile is { } percent ? Moments.Percentile(values, percent, weights) : mean;
        var held = At.Where(each => each.Variable == name).Select(each => each.Value).DefaultIfEmpty(usual).First();
        return new(name, held, Math.Sqrt(variance), values[0], values[^1]);
    }

    private static Fin<RegressorChanges> ChangesOf(
        ModelFit fit,
        Spread of,
        (string, double)[] held,
        Execution? execution
    )
    {
        ValueList<Expr> ends =
        [
            of.Lowest,
            of.Highest,
            0,
            1,
            of.Held - 0.5,
            of.Held + 0.5,
            of.Held - of.Deviation / 2,
            of.Held + of.Deviation / 2,
        ];
        return from at in Take(fit, held, (of.Variable, ends), Terms.None, execution)
            from slope in Take(fit, held, null, Terms.Of(of.Variable), execution)
            select new RegressorChanges(
                of.Variable,
                of.Held,
                of.Deviation,
                at[1] - at[0],
                at[3] - at[2],
                at[5] - at[4],
                at[7] - at[6],
                slope[0]
            );
    }

    private static Fin<ValueList<double>> Take(
        ModelFit fit,
        (string Variable, double Value)[] held,
        (string Variable, ValueList<Expr> Values)? moved,
        Terms slopes,
        Execution? execution
    )
    {
        var others = held.Where(each => each.Variable != moved?.Variable)
            .Select(each => (each.Variable, ValueList.Create<Expr>(each.Value)));
        var scenario = new Scenario([.. moved is { } setting ? others.Append(setting) : others]);
        return new Margins
        {
            Prediction = fit.Predictions[0],
            At = scenario.Settings.Count == 0 ? [] : [scenario],
            AtMeans = true,
            Slopes = slopes,
        }
            .Run(fit, execution)
            .Map(margins => margins.Values);
    }

    private sealed record Spread(string Variable, double Held, double Deviation, double Lowest, double Highest);
}

/// <summary>The changes in a prediction as one regressor moves.</summary>
/// <param name="Variable">The regressor.</param>
/// <param name="HeldAt">The value about which it moves.</param>
/// <param name="StandardDeviation">Its standard deviation in the sample.</param>
/// <param name="OverRange">From its lowest value to its highest.</param>
/// <param name="ZeroToOne">From zero to one.</param>
/// <param name="OneUnit">From half a unit below to half a unit above.</param>
/// <param name="OneDeviation">The same for a standard deviation.</param>
/// <param name="Slope">The derivative.</param>
public sealed record RegressorChanges(
    string Variable,
    double HeldAt,
    double StandardDeviation,
    double OverRange,
    double ZeroToOne,
    double OneUnit,
    double OneDeviation,
    double Slope
);

/// <summary>The result of <see cref="DiscreteChanges"/>.</summary>
/// <param name="Prediction">The prediction with every regressor held.</param>
/// <param name="Changes">Each regressor's changes.</param>
public sealed record ChangeTable(double Prediction, ValueList<RegressorChanges> Changes) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Line(RegressorChanges each) =>
            [
                each.Variable,
                each.HeldAt,
                each.OverRange,
                each.ZeroToOne,
                each.OneUnit,
                each.OneDeviation,
                each.Slope,
            ];
        return new("Changes in the prediction")
        {
            Header = [new("Prediction", Prediction)],
            Tables =
            [
                new(
                    ["Variable", "Held at", "Min to max", "0 to 1", "One unit", "One SD", "Slope"],
                    [.. Changes.Select(Line)]
                ),
            ],
        };
    }
}
