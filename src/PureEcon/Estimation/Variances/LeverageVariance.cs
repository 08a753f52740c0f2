namespace PureEcon;

/// <summary>
/// HC2 and HC3, which inflate each cluster's residuals by a power of I - H, where H is the cluster's block of
/// the hat matrix (Bell and McCaffrey 2002). With Q the regressors made orthonormal, Q'(I - QQ')^p equals
/// (I - Q'Q)^p Q', so the work is on matrices of the size of the coefficients however large a cluster is.
/// </summary>
internal sealed class LeverageVariance(int size, double power, Matrix? contrasts)
{
    // A leverage this close to one is one: the residual in that direction is zero, and is left out.
    private const double Saturated = 1e-10;

    private readonly double[] meat = new double[size * size];

    // For each coefficient, the sums that make up the trace of Bell and McCaffrey's matrix and of its square.
    private readonly double[] trace = new double[contrasts?.Rows ?? 0];
    private readonly double[] diagonalSquares = new double[contrasts?.Rows ?? 0];
    private readonly double[][] projections =
    [
        .. Enumerable.Range(0, contrasts?.Rows ?? 0).Select(_ => new double[size * size]),
    ];
    private int saturated;

    public static Fin<VarianceEstimate> Estimate(
        Vce.Leveraged vce,
        Clustering clusters,
        Solution solution,
        Sandwich sandwich
    )
    {
        const int MaxAdjusted = 500;
        if (sandwich.LeastSquares is not var (rows, regression))
            return new InvalidOption(
                nameof(Vce),
                $"{vce} needs the leverages of a least-squares fit, which instruments, likelihoods and GEE do not give.",
                "Use a robust, cluster or jackknife variance."
            );
        var groups = RowClusters(rows.Blocks, clusters);
        // Effects within a cluster are orthogonal to its residuals and regressors (Pustejovsky and Tipton 2018).
        if (sandwich.Absorbed.Any(factor => groups is null || factor.Cross(groups).Count > factor.Count))
            return new InvalidOption(
                nameof(Vce),
                $"{vce} needs the leverages of the absorbed factors, unless each of their levels lies within one cluster.",
                "Cluster by the absorbed factor, or enter the factors that cross clusters as i.name."
            );
        if (vce.AdjustDf && regression.Rank > MaxAdjusted)
            return new LimitExceeded(
                "The number of coefficients with adjusted degrees of freedom",
                MaxAdjusted,
                "Do without the adjustment."
            );

        var whitener = regression.Triangle.Whitener();
        var sums = new LeverageVariance(
            regression.Rank,
            vce.Kind == 2 ? -0.5 : -1,
            vce.AdjustDf ? solution.Basis.Times(whitener.Transpose()) : null
        );
        var orthonormal = rows.Transform(
                regression.Spread(whitener).Above(Matrix.OfRows([regression.ResidualWeights], rows.Width))
            )
            .Store();
        if (groups is not null)
            sums.AddClusters(orthonormal, groups);
        else
            sums.AddRows(orthonormal, sandwich.UnitFrequencies);

        var message =
            $"{Spelling.Count(sums.saturated, "direction")} of the regressors rest on a single row or cluster, whose residual there is zero; standard errors that involve them are too small.";
        return new VarianceEstimate(
            solution.Basis,
            whitener.Transpose().Around(sums.Meat),
            VarianceLayer.TestDf(sandwich, [clusters]),
            new(vce)
        )
        {
            DfByEstimate = vce.AdjustDf ? sums.DegreesOfFreedom() : null,
            RankLimit = (int)Math.Min(int.MaxValue, clusters.Count - 1),
            Notes = sums.saturated == 0 ? [] : [new(NoteKind.Caution, nameof(Vce), message)],
        };
    }

    private Matrix Meat => new(size, size, meat);

    private static Grouping? RowClusters(Partition blocks, Clustering clusters)
    {
        if (blocks.Groups == 0)
            return clusters.Groups;
        var panels = Grouping.OfRuns(blocks.GroupStarts);
        return clusters.Groups is { } groups
            ? groups with
            {
                Codes = Array.ConvertAll(panels.Codes, panel => groups.Codes[panel]),
            }
            : panels;
    }

    /// <summary>Each row holds its orthonormal regressors and then its residual.</summary>
    private void AddClusters(RowTable rows, Grouping clusters)
    {
        var (items, starts) = clusters.Members();
        for (var cluster = 0; cluster < clusters.Count; cluster++)
        {
            var (products, score) = (new double[size * size], new double[size]);
            foreach (var row in items.AsSpan(starts[cluster]..starts[cluster + 1]))
            {
                AddOuter(products, rows.Row(row), 1);
                Sums.AddScaled(score, rows.Row(row), rows[row, size]);
            }
            var hat = new Matrix(size, size, products);
            var inflation = Spectrum.Of(hat).Apply(Inflation);
            AddOuter(meat, inflation.Times(score), 1);
            for (var j = 0; j < trace.Length; j++)
            {
                var inflated = inflation.Times(contrasts!.Row(j));
                var projection = hat.Times(inflated);
                AddContrast(j, Sums.Dot(inflated, projection), projection, 1, 1);
            }
        }
    }

    /// <summary>The same for clusters of one row, where Q'Q has rank one. A row with a frequency is that many clusters.</summary>
    private void AddRows(RowTable rows, double[]? frequencies)
    {
        for (var row = 0; row < rows.Rows; row++)
        {
            var copies = frequencies?[row] ?? 1;
            var regressors = rows.Row(row)[..size];
            var inflation = Inflation(Sums.Dot(regressors, regressors) / copies);
            AddOuter(meat, regressors, Math.Pow(inflation * rows[row, size], 2) / copies);
            for (var j = 0; j < trace.Length; j++)
            {
                var weight = inflation * Sums.Dot(regressors, contrasts!.Row(j));
                AddContrast(j, weight * weight / copies, regressors, weight / copies, copies);
            }
        }
    }

    private void AddContrast(
        int coefficient,
        double squaredLength,
        ReadOnlySpan<double> direction,
        double scale,
        double copies
    )
    {
        var projected = scale * scale * Sums.Dot(direction, direction);
        trace[coefficient] += copies * (squaredLength - projected);
        diagonalSquares[coefficient] += copies * squaredLength * (squaredLength - 2 * projected);
        AddOuter(projections[coefficient], direction, copies * scale * scale);
    }

    private ValueList<double> DegreesOfFreedom() =>
        [.. trace.Select((sum, j) => sum * sum / (diagonalSquares[j] + Sums.Dot(projections[j], projections[j])))];

    private double Inflation(double leverage)
    {
        if (1 - leverage > Saturated)
            return Math.Pow(1 - leverage, power);
        saturated++;
        return 0;
    }

    private void AddOuter(double[] target, ReadOnlySpan<double> vector, double weight)
    {
        for (var i = 0; i < size; i++)
            Sums.AddScaled(target.AsSpan(i * size, size), vector, weight * vector[i]);
    }
}
