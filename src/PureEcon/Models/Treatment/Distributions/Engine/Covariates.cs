using PureEcon.Binary;

namespace PureEcon.Treatment;

/// <summary>Stored rows that begin with the constant, for the many auxiliary regressions that share them.</summary>
internal sealed class Covariates(RowTable table, Execution execution)
{
    public int Count => table.Rows;

    public int Width => table.Width;

    public RowStream Rows => RowStream.Of(table, execution);

    public double this[int row, int column] => table[row, column];

    /// <summary>Some columns of a frame, measured from their origins.</summary>
    public static Covariates Of(Frame frame, IReadOnlyList<int> columns) =>
        new Covariates(frame.Rows.Store(), frame.Execution).Columns(columns);

    /// <summary>The positions, among so many, that meet a condition.</summary>
    public static int[] Where(int count, Func<int, bool> holds) => [.. Enumerable.Range(0, count).Where(holds)];

    public Covariates Create(int rows, int width, Func<int, int, double> entry)
    {
        var created = new RowTable(rows, width);
        for (var row = 0; row < rows; row++)
        for (var column = 0; column < width; column++)
            created[row, column] = entry(row, column);
        return new(created, execution);
    }

    public Covariates At(int[] positions) => Create(positions.Length, Width, (i, j) => table[positions[i], j]);

    public Covariates Columns(IReadOnlyList<int> columns) =>
        Create(Count, columns.Count, (i, j) => table[i, columns[j]]);

    public Covariates Beside(double[] column) =>
        Create(Count, Width + 1, (i, j) => j < Width ? table[i, j] : column[i]);

    public double[] Column(int column) => ForEach(row => table[row, column]);

    /// <summary>A number for each row.</summary>
    public double[] ForEach(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    public double[] Times(double[] coefficients) => table.Times(coefficients);

    /// <summary>The columns that earlier ones do not span.</summary>
    public IReadOnlyList<int> Independent =>
        field ??= Triangle.OfGram(Rows.Gram(), CrossProducts.CollinearShare).Kept;

    /// <summary>The weighted sum of each row here times the transpose of the same row of others.</summary>
    public Matrix Cross(Covariates others, double[] weights)
    {
        var sums = new double[Width * others.Width];
        for (var row = 0; row < Count; row++)
        for (var i = 0; i < Width; i++)
        for (var j = 0; j < others.Width; j++)
            sums[i * others.Width + j] += weights[row] * table[row, i] * others[row, j];
        return new(Width, others.Width, sums);
    }

    /// <summary>The coefficients of least squares; zero for a collinear column.</summary>
    public double[] LeastSquares(double[] outcome, double[]? weights = null) =>
        CrossProducts
            .Of(Beside(outcome).Rows.Weigh(weights))
            .Regress(Width, [.. Enumerable.Range(0, Width)])
            .FittedWeights[..Width];

    /// <summary>Fits a logit or probit, which may separate the rows, and gives its probabilities in any rows.</summary>
    public Fin<Func<Covariates, double[]>> Binary(
        string name,
        double[] outcome,
        double[]? weights = null,
        bool isProbit = false
    )
    {
        if (outcome.All(value => value == outcome[0]))
            return new Func<Covariates, double[]>(rows => rows.ForEach(_ => outcome[0]));
        var kept = Independent;
        var fitter = new WindowLogit(Count, kept.Count) { IsProbit = isProbit };
        var (values, origin) = (new double[kept.Count - 1], new double[kept.Count - 1]);
        for (var row = 0; row < Count; row++)
        {
            for (var j = 1; j < kept.Count; j++)
                values[j - 1] = table[row, kept[j]];
            fitter.Add(values, origin, outcome[row], weights?[row] ?? 1);
        }
        if (fitter.Coefficients() is not { } found)
            return new InsufficientData(
                $"The binary model of '{name}' cannot be fitted: the regressors are nearly collinear among the rows that they do not predict perfectly.",
                "Use fewer regressors."
            );
        var coefficients = new double[Width];
        for (var j = 0; j < kept.Count; j++)
            coefficients[kept[j]] = found[j];
        return new Func<Covariates, double[]>(rows =>
            Array.ConvertAll(rows.Times(coefficients), fitter.Probability)
        );
    }
}
