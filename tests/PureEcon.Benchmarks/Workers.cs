namespace PureEcon.Benchmarks;

/// <summary>Simulated workers, each seen for ten periods, who now and then change firm.</summary>
internal static class Workers
{
    public const int Periods = 10;
    public const string Regressors = "x1-x10";

    /// <summary>Columns are drawn one at a time, so that making the data takes no more memory than holding them.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="chained">Workers move only to the next firm in a line, which is the thinnest connected graph.</param>
    public static Dataset Simulate(int rows, bool chained = false)
    {
        var (draws, firms, employer) = (new Draws(1), Math.Max(2, rows / Periods / 10), 0);
        int NextFirm(int row) =>
            chained
                ? (
                    row % Periods == 0 ? employer = row / Periods % (firms - 1)
                    : row % Periods == 5 ? ++employer
                    : employer
                )
            : row % Periods == 0 || draws.Uniform() < 0.15 ? employer = draws.Below(firms)
            : employer;
        var firm = Column.Create("firm", rows, row => NextFirm(row));
        Column[] regressors =
        [
            .. Enumerable
                .Range(1, 10)
                .Select(j => Column.Create($"x{j}", rows, row => draws.Uniform() + Math.Sin(row / Periods))),
        ];
        var outcome = Column.Create(
            "y",
            rows,
            row =>
                regressors[0][row]
                - regressors[1][row]
                + Math.Sin(row / Periods)
                + Math.Cos(firm[row])
                + draws.Uniform()
        );
        return Dataset
            .Of([
                Column.Create("id", rows, row => row / Periods),
                Column.Create("t", rows, row => row % Periods),
                outcome,
                .. regressors,
                firm,
            ])
            .Transform(new DeclarePanel("id", "t"))
            .ThrowIfFail();
    }
}
