using PureEcon.Panel;

namespace PureEcon.Cli;

/// <summary>Gives the library's typed results the row keys and the <c>r()</c> names that Stata's users know.</summary>
internal static class Results
{
    public static Result Of(string command, Reportable result)
    {
        var (rows, statistics) = result switch
        {
            ModelFit fit => (
                fit.Coefficients.Concat(fit.Derived.AsEnumerable().SelectMany(more => more)).Select(Row.Of),
                StoredResults.Of(fit)
            ),
            Estimates estimates => (estimates.Select(Row.Of), Of(estimates)),
            TestResult test => ([], Of(test)),
            HausmanResult hausman => (hausman.Differences.Select(RowOf), Of(hausman.Test)),
            BreuschPaganResult test => (
                RowsOf(test),
                new()
                {
                    ["lm"] = test.Test.Statistic,
                    ["df"] = 1,
                    ["p"] = test.Test.PValue,
                }
            ),
            Criteria criteria => ([], Of(criteria)),
            Summary summary => (
                summary.Variables.Select(each => RowOf(each.Name, Of(each, "n"))),
                summary.Variables is [.., var last] ? Of(last, "N") : []
            ),
            PanelSummary summary => (
                summary.Variables.Select(each => RowOf(each.Name, Of(each))),
                summary.Variables is [.., var last] ? Of(last) : []
            ),
            PanelDescription panels => (
                panels.Patterns.Select(each => new Row("", each.Pattern, ("n", each.Panels))),
                Of(panels)
            ),
            Correlations correlations => (RowsOf(correlations), Of(correlations)),
            MeanTestResult test => (test.Estimates.Select(Row.Of), Of(test)),
            StatisticsTable table => (RowsOf(table), []),
            Tabulation table => (RowsOf(table), Of(table)),
            Listing listing => (RowsOf(listing), []),
            Transitions moves => (RowsOf(moves), new() { ["N"] = moves.Total }),
            _ => (Enumerable.Empty<Row>(), new Statistics()),
        };
        var sampled = new[]
        {
            (result as IHasEstimates)?.Estimates,
            (result as ModelFit)?.Derived.IfNoneUnsafe(default(Estimates)),
        }
            .SelectMany(estimates =>
                estimates is null ? [] : new Bayes.SummarizePosterior().Run(estimates).ToOption().AsEnumerable()
            )
            .ToArray();
        return new(command, result)
        {
            Rows = sampled.Length > 0 ? sampled.SelectMany(PosteriorCommands.RowsOf) : rows,
            Statistics = statistics,
            Notes = result.Notes,
        };
    }

    /// <summary>A square matrix, as a row for each entry on or below its diagonal.</summary>
    public static Result Of(string command, string title, ValueList<string> names, Matrix matrix) =>
        new(command, new Report(title) { Tables = [Table.Of(names, matrix)] })
        {
            Rows = Triangle(names)
                .Select(at => new Row(names[at.Column], names[at.Row], ("value", matrix[at.Row, at.Column]))),
        };

    public static Statistics Of(TestResult test) =>
        new()
        {
            {
                test.Distribution switch
                {
                    TestDistribution.F => "F",
                    TestDistribution.Normal => "z",
                    _ => "chi2",
                },
                test.Statistic
            },
            { "df", test.DegreesOfFreedom },
            { "df_r", test.DenominatorDegreesOfFreedom },
            { "p", test.PValue },
        };

    private static Statistics Of(Estimates estimates) =>
        estimates.Count == 1
            ? new() { Row.Of(estimates[0]).Values.Select(each => KeyValuePair.Create(each.Key, each.Value)) }
            : [];

    private static Statistics Of(MeanTestResult test) =>
        new()
        {
            test.Samples.SelectMany(
                (sample, i) =>
                    new Statistics
                    {
                        [Invariant($"N_{i + 1}")] = sample.Count,
                        [Invariant($"mu_{i + 1}")] = sample.Mean,
                        [Invariant($"sd_{i + 1}")] = sample.StandardDeviation,
                    }
            ),
            { "se", test.Difference.StandardError },
            { "t", test.Difference.Statistic },
            { "df_t", test.Difference.DegreesOfFreedom },
            { "p", test.Difference.PValue },
            { "p_l", test.PValueBelow },
            { "p_u", test.PValueAbove },
        };

    private static IEnumerable<Row> RowsOf(StatisticsTable table) =>
        table.Rows.Select(row => new Row(
            row.Group,
            row.Variable,
            [.. table.Statistics.Select(statistic => $"{statistic}").Zip(row.Values).Distinct()]
        ));

    private static Statistics Of(Criteria criteria) =>
        new()
        {
            ["N"] = criteria.SampleSize,
            ["ll"] = criteria.LogLikelihood,
            ["ll_0"] = criteria.NullLogLikelihood.IfNone(double.NaN),
            ["df"] = criteria.Parameters,
            ["aic"] = criteria.Aic,
            ["bic"] = criteria.Bic,
            ["aicc"] = criteria.CorrectedAic,
            ["caic"] = criteria.ConsistentAic,
        };

    private static Statistics Of(VariableSummary summary, string countKey) =>
        new()
        {
            { countKey, summary.Count },
            { "mean", summary.Mean },
            { "sd", summary.StandardDeviation },
            { "Var", summary.StandardDeviation * summary.StandardDeviation },
            { "min", summary.Min },
            { "max", summary.Max },
            { "sum", summary.Sum },
            { "sum_w", summary.TotalWeight },
            { "skewness", summary.Shape.Map(shape => shape.Skewness) },
            { "kurtosis", summary.Shape.Map(shape => shape.Kurtosis) },
            summary
                .Shape.AsEnumerable()
                .SelectMany(shape => shape.Percentiles)
                .Select(each => KeyValuePair.Create(Invariant($"p{each.Percent}"), each.Value)),
        };

    private static Statistics Of(PanelVariation variation)
    {
        static Statistics Spread(Spread spread, string suffix) =>
            new()
            {
                [$"sd{suffix}"] = spread.StandardDeviation,
                [$"min{suffix}"] = spread.Min,
                [$"max{suffix}"] = spread.Max,
            };
        return new()
        {
            { "N", variation.Count },
            { "n", variation.Panels },
            { "Tbar", variation.MeanPanelSize },
            { "mean", variation.Mean },
            Spread(variation.Overall, ""),
            Spread(variation.Between, "_b"),
            Spread(variation.Within, "_w"),
        };
    }

    private static Statistics Of(PanelDescription panels) =>
        new()
        {
            { "N", panels.Panels },
            { "T", panels.Periods },
            panels.Sizes.Select(each =>
                KeyValuePair.Create(
                    each.Percent switch
                    {
                        0 => "min",
                        100 => "max",
                        var percent => Invariant($"p{percent}"),
                    },
                    each.Rows
                )
            ),
        };

    private static Statistics Of(Correlations of) =>
        of.Names.Count < 2
            ? []
            : new()
            {
                ["N"] = of.Counts[1, 0],
                ["rho"] = of.Correlation[1, 0],
                ["cov_12"] = of.Covariance[1, 0],
                ["Var_1"] = of.Covariance[0, 0],
                ["Var_2"] = of.Covariance[1, 1],
            };

    private static Statistics Of(Tabulation table) =>
        new()
        {
            { "N", table.Total },
            { "r", table.Rows.Count },
            { "c", table.Counts.Columns },
            table.IndependenceTest.AsEnumerable().SelectMany(Of),
        };

    private static Row RowOf(string term, Statistics values) =>
        new("", term, [.. values.Select(each => (each.Key, each.Value))]);

    private static Row RowOf(HausmanDifference row) =>
        new(
            "",
            row.Term,
            ("estimate", row.Difference),
            ("se", row.StandardError),
            ("consistent", row.Consistent),
            ("efficient", row.Efficient)
        );

    private static Row[] RowsOf(BreuschPaganResult test)
    {
        static Row Part(string name, double deviation) =>
            new("", name, ("var", deviation * deviation), ("sd", deviation));
        return
        [
            Part(test.Outcome, Math.Sqrt(test.OutcomeVariance)),
            Part("e", test.Components.Idiosyncratic),
            Part("u", test.Components.Panel),
        ];
    }

    /// <summary>Three tables, each with a row and a key for each variable.</summary>
    private static IEnumerable<Row> RowsOf(Correlations of) =>
        from table in new (string Name, Matrix Values)[]
        {
            ("rho", of.Correlation),
            ("cov", of.Covariance),
            ("n", of.Counts),
        }
        from row in of.Names.Index()
        select new Row(
            table.Name,
            row.Item,
            [.. of.Names.Select((name, j) => (KeyOf(name), table.Values[row.Index, j])).Distinct()]
        );

    /// <summary>A variable's name as a key, clear of those that every row has.</summary>
    private static string KeyOf(string name) => name is "group" or "equation" or "term" ? $"{name}_" : name;

    /// <summary>A cell is a row: its equation is the variable, and its term the value as it is shown.</summary>
    private static IEnumerable<Row> RowsOf(Listing listing) =>
        from row in listing.RowNumbers.Index()
        from column in listing.Columns
        select new Row(
            column.Name,
            column.Display(row.Index),
            ("row", row.Item),
            ("value", column.IsText ? Missing.Value : column[row.Index])
        );

    private static IEnumerable<Row> RowsOf(Transitions moves)
    {
        (string, double)[] Keyed(IEnumerable<double> values) =>
            [.. moves.To.Select(category => $"to{category.Level}").Zip(values)];
        IEnumerable<Row> Origins(string table, Matrix values) =>
            moves.From.Select((origin, i) => new Row(table, $"{origin.Level}", Keyed(values.Row(i).ToArray())));
        return
        [
            .. Origins("percent", moves.Percentages),
            new("percent", "Total", Keyed(moves.TotalPercentages)),
            .. Origins("n", moves.Counts),
        ];
    }

    private static IEnumerable<Row> RowsOf(Tabulation table) =>
        from i in Enumerable.Range(0, table.Counts.Rows)
        from j in Enumerable.Range(0, table.Counts.Columns)
        select new Row(
            table.Columns.Count == 0 ? "" : $"{table.Columns[j].Level}",
            $"{table.Rows[i].Level}",
            ("n", table.Counts[i, j])
        );

    private static IEnumerable<(int Row, int Column)> Triangle(ValueList<string> names) =>
        Enumerable
            .Range(0, names.Count)
            .SelectMany(row => Enumerable.Range(0, row + 1), (row, column) => (row, column));
}
