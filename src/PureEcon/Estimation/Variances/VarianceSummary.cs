namespace PureEcon;

/// <summary>The number of clusters that some variables form together.</summary>
public sealed record ClusterCount(ValueList<string> Variables, double Count);

/// <summary>How a fit's variance was estimated.</summary>
/// <param name="Vce">The estimator that was used.</param>
public sealed record VarianceSummary(Vce Vce)
{
    /// <summary>The clusters of each variable and, for several variables, of each of their combinations.</summary>
    public ValueList<ClusterCount> Clusterings { get; internal init; } = [];

    /// <summary>The smallest number of clusters, on which tests rest.</summary>
    public Option<double> Clusters =>
        Clusterings.Count == 0 ? Option<double>.None : Clusterings.Min(each => each.Count);

    /// <summary>The number of bootstrap or jackknife replicates that gave an estimate.</summary>
    public Option<int> Replications { get; internal init; }

    /// <summary>The number that gave none.</summary>
    public int FailedReplications { get; internal init; }

    /// <summary>False for a fit that has no standard errors, such as a lasso or a forest.</summary>
    public bool IsEstimated { get; internal init; } = true;

    internal IEnumerable<Figure> Figures =>
        !IsEstimated
            ? []
            :
            [
                new("Variance", $"{Vce}"),
                .. Clusterings.Select(each => new Figure(
                    $"Clusters of {string.Join(" and ", each.Variables)}",
                    Cell.Count(each.Count)
                )),
                .. Replications.Map(count => new Figure("Replications", Cell.Count(count))),
            ];
}

/// <summary>A covariance, <c>Basis Working Basis'</c>, with the degrees of freedom of its tests.</summary>
internal sealed record VarianceEstimate(Matrix Basis, Matrix Working, double Df, VarianceSummary Summary)
{
    public ValueList<double>? DfByEstimate { get; init; }

    /// <summary>After resampling, a row of estimates for each replicate.</summary>
    public Matrix? Replicates { get; init; }

    public int RankLimit { get; init; } = int.MaxValue;

    public ValueList<Note> Notes { get; init; } = [];
}
