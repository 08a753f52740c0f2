namespace PureEcon;

/// <summary>An estimated working correlation: its matrix, and the transformation that removes it from a panel's rows.</summary>
internal sealed record WorkingCorrelation(int Size, Func<int, int, double> Entry, Func<RowStream, RowStream> Whiten)
{
    /// <summary>What is doubtful about the matrix. It is worked out only for the last one.</summary>
    public IEnumerable<Note> Notes { get; private init; } = [];

    public static WorkingCorrelation None(int size) => new(size, (i, j) => i == j ? 1 : 0, rows => rows);

    /// <summary>Makes the estimator of a structure for one sample. It takes Pearson residuals scaled to a mean square of one.</summary>
    public static Fin<Func<double[], Fin<WorkingCorrelation>>> Estimator(
        Correlation structure,
        Sample sample,
        bool ignoreGaps
    )
    {
        var largest = Enumerable.Range(0, sample.Panels).Max(sample.Blocks.SizeOf);
        if (!structure.NeedsTime)
            return new Func<double[], Fin<WorkingCorrelation>>(residuals =>
                structure is Correlation.Equal && largest > 1
                    ? Exchangeable(sample, residuals, largest)
                    : None(largest)
            );
        return from periods in PanelPeriods.Of(sample, structure, ignoreGaps)
            from _ in CheckGiven(structure, periods.Places.Count)
            select new Func<double[], Fin<WorkingCorrelation>>(residuals =>
                Patterned(structure, sample, periods, MatrixOf(structure, sample, periods, residuals))
            );
    }

    private static Fin<WorkingCorrelation> Exchangeable(Sample sample, double[] residuals, int largest)
    {
        var (starts, products, pairs) = (sample.PanelStarts, 0.0, 0.0);
        for (var panel = 0; panel < sample.Panels; panel++)
        {
            var own = residuals.AsSpan(starts[panel]..starts[panel + 1]);
            var (sum, weight) = (Sums.Of(own), sample.Weights?[starts[panel]] ?? 1);
            (products, pairs) = (
                products + weight * (sum * sum - Sums.Dot(own, own)),
                pairs + weight * own.Length * (own.Length - 1.0)
            );
        }
        var alpha = products / pairs;
        if (!(alpha < 1 && 1 + (largest - 1) * alpha > 0))
            return NotPositiveDefinite(Correlation.Exchangeable);

        // The inverse square root of this matrix takes a share of the panel's sum from each row.
        var scale = 1 / Math.Sqrt(1 - alpha);
        double[] shares =
        [
            .. Enumerable
                .Range(0, sample.Panels)
                .Select(sample.Blocks.SizeOf)
                .Select(size => PanelMoments.Theta(size, alpha / (1 - alpha))),
        ];
        RowStream Whiten(RowStream rows) =>
            rows.Modify(() =>
            {
                var means = new RowTable(Partition.BlockRows, rows.Width);
                return (table, block) =>
                {
                    RowKernels.SumGroups(table, block, starts, means, 0, average: true);
                    RowKernels.SubtractGroups(table, block, starts, means, 0, shares);
                    foreach (ref var value in table.Range(0, block.Count))
                        value *= scale;
                };
            });
        return new WorkingCorrelation(largest, (i, j) => i == j ? 1 : alpha, Whiten);
    }

    private static Matrix MatrixOf(Correlation structure, Sample sample, PanelPeriods periods, double[] residuals)
    {
        if (structure is Correlation.Given given)
            return given.Matrix;
        var (size, places, starts) = (periods.Places.Count, periods.Places.Codes, sample.PanelStarts);
        var band = Math.Min(structure.Band ?? size, size - 1);
        // Stationary structures pool all pairs of a lag in the matrix's first row.
        var pooled = structure is Correlation.Lagged;
        var (products, pairs) = (new double[size, size], new double[size, size]);
        for (var panel = 0; panel < sample.Panels; panel++)
        for (var row = starts[panel]; row < starts[panel + 1]; row++)
        for (var later = row + 1; later < starts[panel + 1] && places[later] - places[row] <= band; later++)
        {
            var (i, j, weight) = (
                pooled ? 0 : places[row],
                places[later] - (pooled ? places[row] : 0),
                sample.Weights?[row] ?? 1
            );
            products[i, j] += weight * residuals[row] * residuals[later];
            pairs[i, j] += weight;
        }
        double Mean(int i, int j) =>
            i == j ? 1
            : pairs[i, j] > 0 ? products[i, j] / pairs[i, j]
            : 0;
        if (structure is not Correlation.Lagged lagged)
            return Matrix.Create(size, size, (i, j) => Mean(Math.Min(i, j), Math.Max(i, j)));
        double[] byLag = [.. Enumerable.Range(0, size).Select(lag => Mean(0, lag))];
        if (lagged.Recursive)
            ExtendByYuleWalker(byLag, band);
        return Matrix.Create(size, size, (i, j) => byLag[Math.Abs(i - j)]);
    }

    private static void ExtendByYuleWalker(double[] byLag, int order) =>
        Triangle
            .OfPositiveDefinite(Matrix.Create(order, order, (i, j) => byLag[Math.Abs(i - j)]))
            .IfSome(triangle =>
            {
                var coefficients = triangle.Solve(triangle.SolveTransposed(byLag.AsSpan(1, order)));
                for (var lag = order + 1; lag < byLag.Length; lag++)
                    byLag[lag] = coefficients.Select((coefficient, j) => coefficient * byLag[lag - 1 - j]).Sum();
            });

    private static Fin<WorkingCorrelation> Patterned(
        Correlation structure,
        Sample sample,
        PanelPeriods periods,
        Matrix matrix
    )
    {
        var (starts, patterns) = (sample.PanelStarts, periods.Patterns.Codes);
        return periods
            .Patterns.Firsts()
            .Each(panel =>
                Triangle
                    .OfPositiveDefinite(matrix.Select(periods.Places.Codes[starts[panel]..starts[panel + 1]]))
                    .ToFin(NotPositiveDefinite(structure))
            )
            .Map(triangles => new WorkingCorrelation(
                matrix.Rows,
                (i, j) => matrix[i, j],
                rows =>
                    rows.Modify(
                        (table, block) =>
                        {
                            for (var panel = block.FirstGroup; panel < block.FirstGroup + block.Groups; panel++)
                                triangles[patterns[panel]].Whiten(table, starts[panel] - block.Start);
                        }
                    )
            )
            {
                Notes = IndefiniteWhole(structure, matrix),
            });
    }

    /// <summary>If no panel has every period, each panel's part can be positive definite when the whole is not.</summary>
    private static IEnumerable<Note> IndefiniteWhole(Correlation structure, Matrix matrix)
    {
        if (Triangle.OfPositiveDefinite(matrix).IsNone)
            yield return new(
                NoteKind.Caution,
                nameof(Correlation),
                $"The {structure} working correlation is not positive definite, although each panel's part of it is. Use a robust variance."
            );
    }

    private static Fin<Unit> CheckGiven(Correlation structure, int periods) =>
        Check.That(
            structure is not Correlation.Given { Matrix: var matrix }
                || (
                    matrix.Rows == periods
                    && matrix.Equals(matrix.Transpose())
                    && matrix.Diagonal().All(entry => entry == 1)
                ),
            () =>
                new InvalidOption(
                    nameof(Correlation),
                    $"The fixed correlation must be symmetric, with ones on its diagonal and a row for each of the sample's {Spelling.Count(periods, "period")}.",
                    "Correct the matrix."
                )
        );

    private static InsufficientData NotPositiveDefinite(Correlation structure) =>
        new(
            $"The {structure} working correlation is not positive definite on these data.",
            "Use a structure with fewer parameters, such as the independent one with a robust variance."
        );
}
