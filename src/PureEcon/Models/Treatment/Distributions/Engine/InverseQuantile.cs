namespace PureEcon.Treatment;

/// <summary>Inverse quantile regression. The instrument's coefficient is continuous in the trial effect, so its root is found without a grid.</summary>
internal static class InverseQuantile
{
    private const int Doublings = 30;
    private const int Effect = 1;

    public static Fin<Solution> Solve(InstrumentedRows rows)
    {
        var treatment = rows.W.Column(Effect);
        Fin<double[]> FitAt(double effect) =>
            new QuantileProblem(rows.Z.Beside(rows.Z.ForEach(i => rows.Y[i] - effect * treatment[i])).Rows)
                .Solve(rows.Quantile)
                .Map(vertex => vertex.Coefficients);
        double Excess(double effect) => FitAt(effect).Match(Succ: fit => fit[Effect], Fail: _ => Missing.Value);

        var start = rows.TwoStage(rows.Y)[Effect];
        var step =
            Moments.StandardDeviation(rows.Y)
            / Moments.StandardDeviation(rows.Z.Column(Effect))
            / Math.Sqrt(rows.Y.Length);
        return from first in FitAt(start)
            from effect in first[Effect] == 0 ? start : RootNear(rows, Excess, start, first[Effect], step)
            from fit in FitAt(effect)
            let coefficients = fit.Select((value, j) => j == Effect ? effect : value).ToArray()
            select rows.Prepared.ToSolution(coefficients, () => Sandwich(rows, coefficients));
    }

    /// <summary>Widens a search on both sides of two-stage least squares until the sign changes.</summary>
    private static Fin<double> RootNear(
        InstrumentedRows rows,
        Func<double, double> excess,
        double start,
        double atStart,
        double step
    )
    {
        for (
            var doubling = 0;
            doubling < Doublings && !rows.Prepared.Frame.Execution.IsCancelled;
            doubling++, step *= 2
        )
            foreach (var end in new[] { start + Math.Sign(atStart) * step, start - Math.Sign(atStart) * step })
                if (excess(end) * Math.Sign(atStart) <= 0)
                    return Roots.Between(excess, Math.Min(start, end), Math.Max(start, end));
        return rows.Prepared.Frame.Execution.IsCancelled
            ? new Cancelled()
            : new InsufficientData(
                $"No effect of '{rows.Prepared.Frame.NameOf(Effect)}' takes the instruments out of the quantile regression.",
                "Use stronger instruments, or a quantile nearer the median."
            );
    }

    private static Fin<Sandwich> Sandwich(InstrumentedRows rows, double[] coefficients)
    {
        var (densities, signs) = rows.AtZero(rows.Residuals(coefficients));
        var scores = rows.Z.Create(rows.Z.Count, rows.Z.Width, (i, j) => signs[i] * rows.Z[i, j]);
        return rows.Sandwich(InstrumentedRows.Invert(rows.Z.Cross(rows.W, densities), scores), scores);
    }
}
