namespace PureEcon;

/// <summary>The autocorrelations of one series without gaps, in the order of the declared time variable.</summary>
/// <param name="Variable">The variable.</param>
public sealed record Autocorrelations(string Variable) : Description<AutocorrelationTable>
{
    /// <summary>The longest lag; by default the smaller of N / 2 - 2 and 40.</summary>
    public int? Lags { get; init; }

    internal static Fin<int> LagsAmong(int count, int? stated) =>
        (stated ?? Math.Clamp(count / 2 - 2, 1, 40)) is var lags && lags >= 1 && lags < count
            ? lags
            : new InvalidOption(
                nameof(Lags),
                Invariant(
                    $"A series of {Spelling.Count(count, "value")} has no autocorrelations up to lag {lags}."
                ),
                "Ask for at least one lag, and for fewer than there are values."
            );

    private protected override Fin<AutocorrelationTable> Describe(
        Dataset data,
        WeightedRows rows,
        Execution execution
    ) =>
        from index in UnweightedPanel(data, nameof(Autocorrelations))
        from earlier in index.RowsAtLag(1, nameof(Autocorrelations))
        from named in OneColumn(data, Variable, execution)
        from column in named.Numeric("a series")
        let series = Enumerable
            .Range(0, index.Order.Count)
            .Select(position => index.Order[position])
            .Where(row => rows.Included[row] && !column.IsMissing(row))
            .ToArray()
        from _ in Check.That(
            series.Skip(1).Select((row, i) => earlier[row] == series[i]).All(follows => follows),
            () =>
                new InvalidVariable(
                    Variable,
                    $"The chosen values of '{Variable}' have a gap in time, or belong to several panels.",
                    "Choose consecutive periods of one panel."
                )
        )
        from lags in LagsAmong(series.Length, Lags)
        let values = Array.ConvertAll(series, row => column[row])
        from __ in Check.That(
            values.All(double.IsFinite) && values.Any(value => value != values[0]),
            () =>
                new InvalidVariable(
                    Variable,
                    $"'{Variable}' is constant or has an infinite value, so it has no autocorrelations.",
                    "Check the chosen rows."
                )
        )
        select new AutocorrelationTable(Variable, values.Length, new(Moments.Autocorrelations(values, lags)[1..]));
}

/// <summary>A series' autocorrelations.</summary>
/// <param name="Variable">Its name.</param>
/// <param name="Observations">Its length.</param>
/// <param name="Values">The autocorrelations, from lag one.</param>
public sealed record AutocorrelationTable(string Variable, int Observations, ValueList<double> Values) : Reportable
{
    /// <summary>Bartlett's standard error of each, if it and all at longer lags are zero.</summary>
    public ValueList<double> StandardErrors
    {
        get
        {
            var (errors, squares) = (new double[Values.Count], 0.0);
            for (var i = 0; i < errors.Length; i++)
            {
                errors[i] = Math.Sqrt((1 + 2 * squares) / Observations);
                squares += Values[i] * Values[i];
            }
            return new(errors);
        }
    }

    private protected override Report Describe() =>
        new($"Autocorrelations of {Variable}")
        {
            Header = [new("Observations", Cell.Count(Observations))],
            Tables =
            [
                new(
                    ["Lag", "Autocorrelation", "Std. err."],
                    [.. StandardErrors.Select((error, i) => ValueList.Create<Cell>(i + 1, Values[i], error))]
                ),
            ],
        };
}
