using System.Numerics.Tensors;

namespace PureEcon.Learning;

/// <summary>Any family's loss, from the rows. It forms second derivatives only among the columns that it is asked about.</summary>
internal sealed class RowLoss : Loss
{
    /// <summary>Threads pay only for a pass over about this many values.</summary>
    private const int ValuesPerTask = 1 << 19;

    private readonly LassoProblem problem;
    private readonly Candidate[] columns;
    private readonly double[]? heldOut;
    private readonly double[][] derivatives;
    private readonly double[] scratch;
    private readonly double[] curvatures;

    /// <param name="problem">The columns, and the rows to fit.</param>
    /// <param name="heldOut">The shares of other rows, by which the fit is judged.</param>
    public RowLoss(LassoProblem problem, double[]? heldOut = null)
    {
        (this.problem, this.heldOut, columns) = (problem, heldOut, problem.Columns);
        (scratch, curvatures) = (new double[Shares.Length], (double[])Shares.Clone());
        derivatives = [.. Enumerable.Range(0, 3).Select(_ => new double[Shares.Length])];
        var moments = Array.ConvertAll(columns[1..], column => MomentsOf(column.Values));
        Means = [0, .. moments.Select(each => each.Mean)];
        Scales = [1, .. moments.Select(each => ScaleOf(each.Variance, each.Mean * each.Mean))];
        Outcome = MomentsOf(problem.Outcome.Values);
    }

    public override RowLikelihood Family => problem.Family;

    private double[] Shares => problem.Rows.Shares;

    public override double Evaluate(double[] point, double[] slope)
    {
        Differentiate(point);
        var total = Weigh(derivatives[1], Shares);
        problem.Execution.ForRanges(
            Size,
            Math.Max(1, ValuesPerTask / Shares.Length),
            (first, end) =>
            {
                for (var j = first; j < end; j++)
                    slope[j] = Standardized(j, total);
            }
        );
        return Weigh(derivatives[0], Shares);
    }

    public override double[] Curvature(int coordinate, IReadOnlyList<int> others)
    {
        TensorPrimitives.Subtract(columns[coordinate].Values, Means[coordinate], scratch);
        TensorPrimitives.Multiply(scratch, curvatures, scratch);
        var total = Sums.Of(scratch);
        return [.. others.Select(other => Standardized(other, total) / Scales[coordinate])];
    }

    public override double[][] Refresh(IReadOnlyList<int> coordinates)
    {
        // Rows that are predicted almost perfectly keep a little curvature, so that no step is unbounded.
        TensorPrimitives.Max(derivatives[2], 1e-12 * Outcome.Variance, derivatives[2]);
        if (!Family.IsLinear)
        {
            Weigh(derivatives[2], Shares);
            scratch.CopyTo(curvatures, 0);
        }
        var gram = RowStream
            .OfColumns(
                [.. coordinates.Select(j => columns[j].Values)],
                [.. coordinates.Select(j => Means[j])],
                problem.Execution
            )
            .Weigh(curvatures)
            .Gram();
        return
        [
            .. coordinates.Select(
                (j, a) => coordinates.Select((k, b) => gram[a, b] / (Scales[j] * Scales[k])).ToArray()
            ),
        ];
    }

    public override double HeldOut(double[] point)
    {
        Differentiate(point);
        return 2 * Weigh(derivatives[0], heldOut!);
    }

    private void Differentiate(double[] point) =>
        Family.Derivatives(problem.Outcome.Values, new LinearRule(columns, Unscaled(point)).Index(), derivatives);

    /// <summary>Leaves the products in the scratch array, and sums them.</summary>
    private double Weigh(double[] values, double[] weights)
    {
        Array.Clear(scratch);
        Sums.AddWeighted(scratch, values, weights);
        return Sums.Of(scratch);
    }

    /// <summary>A standardized column's product with the scratch array, given that array's sum.</summary>
    private double Standardized(int column, double total) =>
        Scales[column] == 0
            ? 0
            : (Sums.Dot(columns[column].Values, scratch) - Means[column] * total) / Scales[column];

    private OutcomeMoments MomentsOf(double[] values)
    {
        var mean = Sums.Dot(values, Shares);
        TensorPrimitives.Subtract(values, mean, scratch);
        TensorPrimitives.Multiply(scratch, scratch, scratch);
        return new(mean, Sums.Dot(scratch, Shares));
    }
}
