namespace PureEcon.Verification;

/// <summary>
/// The equation y = 1 + b d + x / 2 + e, in which d is correlated with e and depends on the instruments. The data
/// have <c>y</c>, <c>d</c>, <c>x</c>, <c>z1</c>, <c>z2</c> and so on, the row number <c>t</c> (declared as the time),
/// <c>cluster</c>, which gathers consecutive rows, and <c>weight</c>, an unrelated integer from 1 to 3.
/// </summary>
public sealed record EndogenousProcess : DataProcess
{
    private const double Intercept = 1;
    private const double ExogenousSlope = 0.5;

    /// <summary>The slope b of the endogenous regressor.</summary>
    public double Slope { get; init; } = 1;

    /// <summary>The number of excluded instruments, each standard normal.</summary>
    public int InstrumentCount { get; init; } = 3;

    /// <summary>The standard deviation of the instruments' part of d, whose own error has a deviation of one.</summary>
    public double Strength { get; init; } = 1;

    /// <summary>The correlation of the two errors. Unless it is zero, least squares is inconsistent.</summary>
    public double Endogeneity { get; init; } = 0.5;

    /// <summary>How much the log of e's deviation rises with <c>z1</c>.</summary>
    public double Heteroskedasticity { get; init; }

    /// <summary>The number of rows in a cluster.</summary>
    public int ClusterSize { get; init; } = 4;

    /// <summary>The correlation, between two rows of a cluster, of x, of each instrument and of each error.</summary>
    public double ClusterCorrelation { get; init; }

    /// <summary>The list of the excluded instruments.</summary>
    public Terms Instruments => Terms.Of(InstrumentNames);

    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth =>
        [("d", Slope), ("x", ExogenousSlope), ("_cons", Intercept)];

    private IEnumerable<string> InstrumentNames =>
        Enumerable.Range(1, InstrumentCount).Select(j => Invariant($"z{j}"));

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate()
    {
        if (
            Units < 0
            || InstrumentCount < 1
            || ClusterSize < 1
            || !(Math.Abs(Endogeneity) <= 1)
            || ClusterCorrelation is not (>= 0 and <= 1)
        )
            return new InvalidOption(
                nameof(EndogenousProcess),
                "A size is too small, or a correlation is outside its range.",
                "Correct them."
            );
        string[] names = ["t", "cluster", "weight", "y", "d", "x", .. InstrumentNames];
        double[][] rows = [.. Enumerable.Range(0, Units).Select(Row)];
        return Dataset
            .Of(names.Select((name, j) => Column.Create(name, Units, row => rows[row][j])))
            .Transform(new DeclarePanel(null, "t"));
    }

    /// <summary>Rows and clusters have their own streams of draws, so a smaller sample is the start of a larger one.</summary>
    private double[] Row(int row)
    {
        var cluster = row / ClusterSize + 1;
        var (own, shared) = (new Draws(Seed, row), new Draws(Seed, -cluster));
        double Normal() =>
            Math.Sqrt(1 - ClusterCorrelation) * own.Normal() + Math.Sqrt(ClusterCorrelation) * shared.Normal();

        var (x, firstError, secondError) = (Normal(), Normal(), Normal());
        double[] instruments = [.. Enumerable.Range(0, InstrumentCount).Select(_ => Normal())];
        var d = Strength * instruments.Sum() / Math.Sqrt(InstrumentCount) + x / 2 + firstError;
        var error = Endogeneity * firstError + Math.Sqrt(1 - Endogeneity * Endogeneity) * secondError;
        var y = Intercept + Slope * d + ExogenousSlope * x + error * Math.Exp(Heteroskedasticity * instruments[0]);
        return [row + 1, cluster, 1 + own.Below(3), y, d, x, .. instruments];
    }
}
