namespace PureEcon.Smoothing;

/// <summary>The numbers that a smoother is fitted to. They are its parameters, and so are saved with its fit.</summary>
/// <param name="X">Each regressor's values.</param>
/// <param name="Y">The outcome.</param>
/// <param name="Weights">The rows' weights, which add up to the number of observations.</param>
/// <param name="AreFrequencies">Whether a weight stands for so many rows.</param>
internal sealed record SmoothRows(double[][] X, double[] Y, double[] Weights, bool AreFrequencies)
{
    // Local cubics multiply sixth powers.
    private const double Largest = 1e40;

    public int Count => Y.Length;

    public double Observations => AreFrequencies ? Sums.Of(Weights) : Count;

    public static Fin<SmoothRows> Of(Sample sample, IReadOnlyList<Expr> regressors, Expr outcome)
    {
        Expr[] formulas = [.. regressors, outcome];
        return from bound in new Binder(sample.Data).Bind(formulas, Arithmetic.Model)
            let columns = bound.Evaluate(sample.Rows, sample.Execution)
            from _ in columns
                .Index()
                .Each(column =>
                    Check.That(
                        column.Item.Max(Math.Abs) is 0 or (> 1 / Largest and < Largest),
                        () =>
                            new InvalidVariable(
                                $"{formulas[column.Index]}",
                                $"'{formulas[column.Index]}' has values too large or too small to smooth.",
                                "Rescale it."
                            )
                    )
                )
            select new SmoothRows(
                columns[..^1],
                columns[^1],
                sample.Weights ?? Array.ConvertAll(columns[^1], _ => 1.0),
                sample.Frequencies is not null
            );
    }

    public SmoothRows At(RowSet positions) =>
        new(Array.ConvertAll(X, positions.Gather), positions.Gather(Y), positions.Gather(Weights), AreFrequencies);

    /// <summary>The same rows listed once each, with their weights multiplied by how often they were drawn.</summary>
    public SmoothRows Counted(RowSet positions)
    {
        var times = new double[Count];
        for (var i = 0; i < positions.Count; i++)
            times[positions[i]] += Weights[positions[i]];
        return (this with { Weights = times }).At(
            RowSet.Of([.. Enumerable.Range(0, Count).Where(row => times[row] > 0)])
        );
    }

    /// <summary>The weight that goes when one observation is left out.</summary>
    public double OwnWeight(int row) => AreFrequencies ? 1 : Weights[row];

    public Observed Observe(double[] values) =>
        new(values, Weights, AreFrequencies ? WeightKind.Frequency : WeightKind.Analytic);

    /// <summary>A resample of the sample that these rows came from, as positions among them.</summary>
    public static Func<Sample, RowSet> Positions(Sample whole)
    {
        var positions = new int[whole.Data.RowCount];
        for (var i = 0; i < whole.Count; i++)
            positions[whole.Rows[i]] = i;
        return part => RowSet.Of([.. Enumerable.Range(0, part.Count).Select(i => positions[part.Rows[i]])]);
    }

    /// <summary>The sum of the first regressors times some coefficients.</summary>
    public static double[] Combine(double[][] columns, ReadOnlySpan<double> coefficients)
    {
        var sum = new double[columns[0].Length];
        for (var j = 0; j < coefficients.Length; j++)
            Sums.AddScaled(sum, columns[j], coefficients[j]);
        return sum;
    }
}

/// <summary>The distinct rows of some columns, in dictionary order, and which of them each row is.</summary>
internal sealed record Patterns(double[][] Columns, Grouping Groups)
{
    public int Count => Groups.Count;

    public static Patterns Of(double[][] columns)
    {
        var groups = columns
            .Select(column => Grouping.Of(column))
            .Aggregate((earlier, next) => earlier.Cross(next));
        return new(Array.ConvertAll(columns, RowSet.Of(groups.Firsts()).Gather), groups);
    }

    /// <summary>Gives each row its pattern's value.</summary>
    public double[] Spread(double[] byPattern) => RowSet.Of(Groups.Codes).Gather(byPattern);
}
