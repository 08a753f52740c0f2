namespace PureEcon;

/// <summary>The data of a censored quantile regression, and Powell's objective on them.</summary>
internal sealed class CensoredRows
{
    // A fitted value within this share of the outcome's mean size from a limit is at that limit.
    private const double Rounding = 1e-9;

    private readonly double[] lower;
    private readonly double[] upper;
    private readonly double slack;

    /// <param name="table">The regressors and then the outcome, which is moved inside the limits in place.</param>
    /// <param name="lower">Each row's lower limit, which may be infinite.</param>
    /// <param name="upper">Each row's upper limit.</param>
    /// <param name="weights">A weight for each row, or null.</param>
    /// <param name="quantile">The quantile.</param>
    public CensoredRows(RowTable table, double[] lower, double[] upper, double[]? weights, double quantile)
    {
        (Table, this.lower, this.upper, Weights, Quantile) = (table, lower, upper, weights, quantile);
        for (var row = 0; row < Count; row++)
        {
            table[row, Size] = Math.Clamp(table[row, Size], lower[row], upper[row]);
            slack += Rounding * Math.Abs(table[row, Size]) / Count;
        }
    }

    public RowTable Table { get; }

    public double[]? Weights { get; }

    public double Quantile { get; }

    public int Count => Table.Rows;

    /// <summary>The number of regressors.</summary>
    public int Size => Table.Width - 1;

    public double Outcome(int row) => Table[row, Size];

    public (double Lower, double Upper) LimitsOf(int row) => (lower[row], upper[row]);

    public double[] Fitted(double[] coefficients) => Table.Times([.. coefficients, 0]);

    public CensoredMinimum At(double[] coefficients)
    {
        var (fitted, loss) = (Fitted(coefficients), 0.0);
        for (var row = 0; row < Count; row++)
            loss +=
                (Weights?[row] ?? 1)
                * QuantileRows.Loss(Outcome(row) - Math.Clamp(fitted[row], lower[row], upper[row]), Quantile);
        return new(coefficients, loss, Inside(row => fitted[row]));
    }

    /// <summary>The rows in which a value is strictly inside the limits.</summary>
    public int[] Inside(Func<int, double> value) =>
        [
            .. Enumerable
                .Range(0, Count)
                .Where(row => value(row) > lower[row] + slack && value(row) < upper[row] - slack),
        ];

    public RowStream Rows(int[] rows, Execution execution)
    {
        var some = new RowTable(rows.Length, Table.Width, zeroed: false);
        for (var i = 0; i < rows.Length; i++)
            Table.Row(rows[i]).CopyTo(some.Row(i));
        return RowStream.Of(some, execution);
    }
}

/// <summary>Coefficients, Powell's objective at them, and the rows whose fit is strictly inside the limits.</summary>
internal sealed record CensoredMinimum(double[] Coefficients, double Loss, int[] Inside);
