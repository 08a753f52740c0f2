namespace PureEcon.Durations;

/// <summary>A value for every variable and indicator of a fit's indexes: a chosen one, or its mean in the sample.</summary>
internal sealed record RegressorProfile(string Name, Dictionary<Expr, Expr> Values)
{
    public Expr Apply(Expr formula) => formula.Substitute(Values);

    /// <summary>One for each combination in each scenario; the means alone if there is none.</summary>
    public static Fin<RegressorProfile[]> All(
        DurationFit fit,
        ValueList<Scenario> scenarios,
        int most,
        Execution execution
    )
    {
        var (sample, labels) = (fit.Sample, fit.Sample.Data);
        Expr[] leaves =
        [
            .. Expr.Nodes([.. fit.Columns.Select(each => each.Column.Formula), .. fit.Offsets])
                .Where(node => node is VariableNode or IndicatorNode),
        ];
        Fin<(string Variable, Level Level)> Setting(string variable, Expr value) =>
            from _ in Check.That(
                leaves.Any(leaf => leaf.Variables.Contains(variable)),
                () =>
                    new InvalidVariable(
                        variable,
                        $"'{variable}' is not among the fit's regressors.",
                        "Set only those."
                    )
            )
            from level in value is TextNode text ? (Level)text.Value : value.Evaluate().Map(number => (Level)number)
            let factor = fit.Design.FactorOf(new(variable, default))
            from __ in Check.That(
                factor is null ? double.IsFinite(level.Number) : factor.Levels.IndexOf(level) >= 0,
                () =>
                    new InvalidVariable(
                        variable,
                        $"'{variable}' cannot be {level} in this fit.",
                        "Give a number, or for a factor one of its levels in the sample."
                    )
            )
            select (variable, level);
        RegressorProfile Profile(double[] means, (string Variable, Level Level)[] settings)
        {
            Expr ValueOf(Expr leaf, int i) =>
                settings.LastOrDefault(setting => leaf.Variables.Contains(setting.Variable))
                    is not { Variable: not null, Level: var level }
                    ? means[i]
                : leaf is IndicatorNode indicator ? (indicator.Level == level ? 1 : 0)
                : level.Number;
            string Shown(string variable, Level level) =>
                $"{variable} = {level.Text ?? labels[variable].DisplayValue(level.Number)}";
            return new(
                string.Join(", ", settings.Select(setting => Shown(setting.Variable, setting.Level))),
                leaves.Index().ToDictionary(leaf => leaf.Item, leaf => ValueOf(leaf.Item, leaf.Index))
            );
        }
        return from _ in Check.That(
                scenarios.Sum(scenario =>
                    scenario.Settings.Aggregate(1.0, (count, setting) => count * setting.Values.Count)
                ) <= most,
                () => new LimitExceeded("The number of curves", most, "Give fewer values.")
            )
            from bound in new Binder(sample.Data).Bind([1, .. leaves], Arithmetic.Model)
            let sums = bound.Stream(sample.Rows, sample.Blocks, execution).Scale(sample.Weights).Sum()
            let means = sums.Skip(1).Select(sum => sum / sums[0]).ToArray()
            from combinations in scenarios
                .DefaultIfEmpty(new([]))
                .SelectMany(Combinations)
                .Each(each => each.Each(pair => Setting(pair.Variable, pair.Value)))
            select Array.ConvertAll(combinations, settings => Profile(means, settings));
    }

    private static IEnumerable<(string Variable, Expr Value)[]> Combinations(Scenario scenario) =>
        scenario.Settings.Aggregate(
            new[] { Array.Empty<(string, Expr)>() }.AsEnumerable(),
            (earlier, setting) =>
                earlier.SelectMany(
                    _ => setting.Values,
                    (some, value) => some.Append((setting.Variable, value)).ToArray()
                )
        );
}
