namespace PureEcon.Treatment;

/// <summary>
/// Cuts the propensity score into blocks within which its mean is the same in both arms, and tests each regressor's
/// balance in each (Becker and Ichino 2002): Stata's <c>pscore</c>.
/// </summary>
/// <param name="Treatment">A binary model of the treatment, without weights. Its condition selects the rows.</param>
public sealed record ScoreBlocks(Model Treatment) : IStep<Dataset, ScoreBlocksResult>
{
    private const int MostIntervals = 10_000;

    /// <summary>The number of equal intervals to start from.</summary>
    public int Intervals { get; init; } = 5;

    /// <summary>The level of the t tests. An interval is halved while its test of the score rejects.</summary>
    public double Significance { get; init; } = 0.01;

    /// <inheritdoc/>
    public Fin<ScoreBlocksResult> Run(Dataset input, Execution? execution = null) =>
        from _ in Check.That(
            Intervals is >= 1 and <= MostIntervals && Significance is > 0 and < 1,
            () =>
                new InvalidOption(
                    Significance is > 0 and < 1 ? nameof(Intervals) : nameof(Significance),
                    $"Blocks need from 1 to {MostIntervals} intervals, and a significance level between 0 and 1.",
                    "Try 5 and 0.01."
                )
        )
        from fit in Treatment.Estimate(input, execution)
        from __ in Check.That(
            fit is Binary.BinaryFit && Treatment.Weights is null,
            () =>
                new InvalidOption(
                    nameof(Treatment),
                    "Blocks need a binary model of the treatment, without weights.",
                    "Use a logit or a probit."
                )
        )
        from score in fit.Formula(Prediction.Mean, fit.Index)
        let formulas = fit.Design.Columns.Select(column => column.Formula)
        from bound in new Binder(input).Bind(
            [score, fit.OutcomeVariable!, .. formulas],
            Arithmetic.Model,
            withParameters: true
        )
        select Cut(
            fit,
            bound.Evaluate(fit.Sample.Rows, execution ?? Execution.Default, fit.Coefficients.ValueOf())
        );

    private ScoreBlocksResult Cut(ModelFit fit, double[][] values)
    {
        var (score, treated) = (values[0], values[1]);
        bool Differs(double[] variable, int[] rows)
        {
            var (one, other) = (
                Tally.Of(variable, rows.Where(row => treated[row] != 0)),
                Tally.Of(variable, rows.Where(row => treated[row] == 0))
            );
            if (
                one.Count == 0
                || other.Count == 0
                || rows.Length < 3
                || rows.All(row => variable[row] == variable[rows[0]])
            )
                return false;
            var error = Math.Sqrt(
                (one.Squares + other.Squares) / (rows.Length - 2) * (1 / one.Count + 1 / other.Count)
            );
            return error == 0 || Tails.TwoSided(rows.Length - 2, (one.Mean - other.Mean) / error) < Significance;
        }
        IEnumerable<int[]> Halved(double low, double high, int[] rows) =>
            (low + high) / 2 is var middle && middle > low && middle < high && Differs(score, rows)
                ? Halved(low, middle, [.. rows.Where(row => score[row] < middle)])
                    .Concat(Halved(middle, high, [.. rows.Where(row => score[row] >= middle)]))
                : [rows];
        var first = Enumerable
            .Range(0, score.Length)
            .ToLookup(row => Math.Min(Intervals - 1, (int)(score[row] * Intervals)));
        int[][] blocks =
        [
            .. Enumerable
                .Range(0, Intervals)
                .SelectMany(j => Halved((double)j / Intervals, (j + 1.0) / Intervals, [.. first[j]])),
        ];
        Column ColumnOf(string name, Func<int, int, double> value)
        {
            var all = Enumerable.Repeat(Missing.Value, fit.Sample.Data.RowCount).ToArray();
            foreach (var (block, rows) in blocks.Index())
            foreach (var row in rows)
                all[fit.Sample.Rows[row]] = value(block, row);
            return new(name, all);
        }
        return new(
            ColumnOf("score", (_, row) => score[row]),
            ColumnOf("block", (block, _) => block + 1),
            Array.FindLastIndex(blocks, rows => rows.Length > 0) + 1,
            [
                .. from block in blocks.Index()
                from column in fit.Design.Columns.Index()
                where Differs(values[2 + column.Index], block.Item)
                select (block.Index + 1, column.Item.Name),
            ]
        )
        {
            Notes = fit.Notes,
        };
    }
}

/// <summary>Blocks of the propensity score.</summary>
/// <param name="Score">Each row's score, for <see cref="Dataset"/>'s <c>With</c>.</param>
/// <param name="Block">Each row's block, counted from one with the empty ones.</param>
/// <param name="Count">The number of the last block that has rows.</param>
/// <param name="Unbalanced">Where a regressor's mean differs between the arms.</param>
public sealed record ScoreBlocksResult(
    Column Score,
    Column Block,
    int Count,
    ValueList<(int Block, string Covariate)> Unbalanced
) : Reportable
{
    private protected override Report Describe() =>
        new("Blocks of the propensity score")
        {
            Header =
            [
                new("Blocks", Cell.Count(Count)),
                new("Tests that reject balance", Cell.Count(Unbalanced.Count)),
            ],
            Tables =
                Unbalanced.Count == 0
                    ? []
                    :
                    [
                        new(
                            ["Block", "Covariate"],
                            [.. Unbalanced.Select(each => ValueList.Create(Cell.Count(each.Block), each.Covariate))]
                        ),
                    ],
        };
}

/// <summary>The count, the mean and the sum of squared deviations of some rows' values.</summary>
internal readonly record struct Tally(double Count, double Mean, double Squares)
{
    public static Tally Of(double[] values, IEnumerable<int> rows, double[]? frequencies = null) =>
        rows.Aggregate(
            default(Tally),
            (sofar, row) =>
            {
                var (weight, gap) = (frequencies?[row] ?? 1, values[row] - sofar.Mean);
                var share = weight / (sofar.Count + weight);
                return new(
                    sofar.Count + weight,
                    sofar.Mean + share * gap,
                    sofar.Squares + sofar.Count * share * gap * gap
                );
            }
        );
}
