using System.Numerics.Tensors;

namespace PureEcon.Durations;

/// <summary>What Cox's partial likelihood needs of the data. Column 0 of the rows is one, and the others are centred regressors.</summary>
internal sealed class PartialLikelihood
{
    public PartialLikelihood(
        RiskSets sets,
        RowStream rows,
        double[] failed,
        double[]? weights,
        Ties ties,
        bool areCopies
    )
    {
        (Sets, Rows, Failed, Weights, Endings, Events) = (
            sets,
            rows,
            failed,
            weights,
            sets.Endings(failed),
            failed
        );
        if (weights is not null)
            TensorPrimitives.Multiply(failed, weights, Events = new double[failed.Length]);
        SlotEvents = Endings.Totals(weights);
        TieSizes = ties == Ties.Efron ? Endings.Totals(areCopies ? weights : null) : null;
        Observed = rows.Scale(Events).Sum();
    }

    public RiskSets Sets { get; }

    public RowStream Rows { get; }

    public double[] Failed { get; }

    public double[]? Weights { get; }

    /// <summary>The failures by slot.</summary>
    public Grouping Endings { get; }

    /// <summary>Each record's weight if it fails, and otherwise zero.</summary>
    public double[] Events { get; }

    /// <summary>The weight of each slot's failures.</summary>
    public double[] SlotEvents { get; }

    /// <summary>For Efron's method, the number of each slot's failures.</summary>
    public double[]? TieSizes { get; }

    /// <summary>The weighted sum of the failures' rows.</summary>
    public double[] Observed { get; }

    /// <summary>Weighted rows, summed over each risk set and, for Efron's method, over each slot's failures.</summary>
    public (RowTable AtRisk, RowTable? Failing) Sum(RowStream rows) =>
        Sets.Sum(rows, TieSizes is null ? [] : [Endings]) is var (atRisk, others) && others is [var failing]
            ? (atRisk, failing)
            : (atRisk, null);
}
