namespace PureEcon.Treatment;

/// <summary>The model y = wb + (wg) u at one point, where the instruments should be orthogonal to u and to |u| - 1.</summary>
internal sealed class LocationScaleMoments
{
    private const int MaxIterations = 200;
    private const double Tolerance = 1e-20;
    private const double ShortestStep = 1e-8;

    private readonly InstrumentedRows rows;
    private readonly double[] point;
    private readonly double[] scales;
    private readonly double[] errors;

    private LocationScaleMoments(InstrumentedRows rows, double[] point)
    {
        (this.rows, this.point) = (rows, point);
        scales = rows.W.Times(point[Size..]);
        errors = [.. rows.Residuals(point[..Size]).Select((residual, i) => residual / scales[i])];
    }

    private int Size => rows.W.Width;

    private Covariates Scores =>
        field ??= rows.Z.Create(
            errors.Length,
            2 * Size,
            (i, j) => rows.Z[i, j % Size] * (j < Size ? errors[i] : Math.Abs(errors[i]) - 1)
        );

    /// <summary>Minus each error's derivatives in b and g.</summary>
    private Covariates Slopes =>
        field ??= rows.W.Create(
            errors.Length,
            2 * Size,
            (i, j) => rows.W[i, j % Size] / scales[i] * (j < Size ? 1 : errors[i])
        );

    /// <summary>The inverse of minus the moments' Jacobian.</summary>
    private Matrix? Bread =>
        InstrumentedRows.Invert(
            rows.Z.Cross(Slopes, rows.Z.ForEach(_ => 1))
                .Above(rows.Z.Cross(Slopes, Array.ConvertAll(errors, error => error < 0 ? -1.0 : 1))),
            Scores
        );

    /// <summary>Newton's method from two-stage least squares and a constant scale, with steps halved to keep every scale positive.</summary>
    public static Fin<Solution> Solve(InstrumentedRows rows)
    {
        var (location, size) = (rows.TwoStage(rows.Y), rows.W.Width);
        var metric = Triangle.OfGram(rows.Z.Rows.Gram(), CrossProducts.CollinearShare).Inverse();
        double Distance(LocationScaleMoments at) =>
            at.scales.All(scale => scale > 0) && at.Scores.Rows.Sum() is var sums
                ? (
                    metric.Between(sums.AsSpan(0, size), sums.AsSpan(0, size))
                    + metric.Between(sums.AsSpan(size, size), sums.AsSpan(size, size))
                ) / rows.Y.Length
                : double.PositiveInfinity;

        var current = new LocationScaleMoments(
            rows,
            [.. location, rows.Residuals(location).Average(Math.Abs), .. new double[size - 1]]
        );
        for (var iteration = 0; iteration < MaxIterations && current?.Bread is { } bread; iteration++)
        {
            var (distance, origin) = (Distance(current), current.point);
            if (distance < Tolerance)
                return current.ToSolution(bread);
            var step = bread.Times(current.Scores.Rows.Sum().AsSpan(0, 2 * size));
            current = null;
            for (var length = 1.0; length > ShortestStep && current is null; length /= 2)
            {
                var trial = new LocationScaleMoments(
                    rows,
                    [.. origin.Select((value, j) => value + length * step[j])]
                );
                current = Distance(trial) < distance ? trial : null;
            }
        }
        return new InsufficientData(
            $"No linear scale of '{rows.Prepared.Frame.Outcome}' that is positive in every row solves the moment conditions.",
            "Use inverse quantile regression, stronger instruments or fewer regressors."
        );
    }

    /// <summary>The coefficients are b + g c, where c is the errors' quantile, whose own moment joins the others.</summary>
    private Solution ToSolution(Matrix bread)
    {
        var centre = OrderStatistics.Quantile([.. errors], null, rows.Quantile);
        return rows.Prepared.ToSolution(
            [.. Enumerable.Range(0, Size).Select(j => point[j] + centre * point[Size + j])],
            () =>
            {
                var (densities, signs) = rows.AtZero(Array.ConvertAll(errors, error => error - centre));
                var total = Sums.Of(densities);
                var drift = bread.Transpose().Times(Slopes.Rows.Scale(densities).Sum().AsSpan(0, 2 * Size));
                var whole = Matrix.Create(
                    Size,
                    2 * Size + 1,
                    (i, j) =>
                        j == 2 * Size
                            ? point[Size + i] / total
                            : bread[i, j] + centre * bread[Size + i, j] - point[Size + i] * drift[j] / total
                );
                return rows.Sandwich(whole.IsFinite ? whole : null, Scores.Beside(signs));
            }
        );
    }
}
