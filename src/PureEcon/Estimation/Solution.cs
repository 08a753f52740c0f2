namespace PureEcon;

/// <summary>A regressor that was left out, and the combination of the kept coefficients' columns that equals it.</summary>
internal sealed record Omission(DesignColumn Column, double[] Alias, string Reason);

/// <summary>
/// What an engine hands to the variance layer: point estimates, and on demand the makings of their variance.
/// Variances are of working parameters, which <c>Basis</c> maps to the reported ones and <c>InverseBasis</c> back.
/// </summary>
internal sealed record Solution(
    ValueList<Label> Labels,
    double[] Values,
    Matrix Basis,
    Matrix InverseBasis,
    Func<Fin<Sandwich>> Sandwich
)
{
    /// <summary>The design columns of the first coefficients, in order; the constant's has no atoms.</summary>
    public ValueList<DesignColumn> Columns { get; init; } = [];

    /// <summary>The coefficients that the model test covers, if not all the slopes.</summary>
    public int[]? Tested { get; init; }

    public ValueList<Omission> Omitted { get; init; } = [];

    public ValueList<Note> Notes { get; init; } = [];
}

/// <summary>An engine's result, which holds its solution and whatever else the model reports.</summary>
internal interface ISolved
{
    Solution Solution { get; }
}

/// <summary>The parts from which every analytic variance is made.</summary>
/// <param name="ModelBased">The conventional variance.</param>
/// <param name="Bread">Maps a sum of scores to the change in the working parameters.</param>
/// <param name="Scores">One row for each independent unit of the sample, with its weight included.</param>
internal sealed record Sandwich(Matrix ModelBased, Matrix Bread, RowStream Scores)
{
    /// <summary>The conventional degrees of freedom; infinite for a model whose tests are z and chi-squared.</summary>
    public double ResidualDf { get; init; } = double.PositiveInfinity;

    /// <summary>Multiplies robust variances, besides G / (G - 1).</summary>
    public double SmallSampleFactor { get; init; } = 1;

    /// <summary>For a likelihood, the inverse of the outer product of its scores.</summary>
    public Func<Matrix>? InverseOuterProduct { get; init; }

    /// <summary>Leaves out G / (G - 1), as large-sample instrumental variables and moment conditions do.</summary>
    public bool IsBare { get; init; }

    /// <summary>
    /// The scores of a panel model's single rows, where they mean something, with the small-sample factor that
    /// counts the panel effects too.
    /// </summary>
    public (RowStream Scores, double SmallSampleFactor)? WithinPanels { get; init; }

    /// <summary>The expected outer product of the scores, if the variance over single units is to use that.</summary>
    public Matrix? ExpectedMeat { get; init; }

    /// <summary>How many identical units each one stands for.</summary>
    public double[]? UnitFrequencies { get; init; }

    /// <summary>The weighted regression behind a least-squares solution, which leverage corrections need.</summary>
    public (RowStream Rows, Regression Regression)? LeastSquares { get; init; }

    /// <summary>The factors removed from that regression. Their leverages drop out only of clusters that they lie within.</summary>
    public Grouping[] Absorbed { get; init; } = [];

    /// <summary>What multiplies a sum over so many independent groups.</summary>
    public double GroupFactor(double groups) => IsBare ? 1 : groups / (groups - 1);
}
