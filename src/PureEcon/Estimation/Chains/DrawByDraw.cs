namespace PureEcon;

/// <summary>Formulas of estimates that are draws from a posterior. They need no delta method.</summary>
internal static class DrawByDraw
{
    private const int DrawsPerTask = 256;

    /// <summary>For each draw, what gives a parameter by its full name, and zero for any other.</summary>
    public static Func<int, Func<string, double>> ValueInDraw(this Estimates estimates)
    {
        var columns = estimates
            .Labels.Select(label => label.FullName)
            .Zip(estimates.Draws!.Columns)
            .DistinctBy(each => each.Item1)
            .ToDictionary();
        return draw => name => columns.TryGetValue(name, out var column) ? column[draw] : 0;
    }

    /// <summary>Other quantities, given their values in each of these draws.</summary>
    public static Fin<Estimates> OfDraws(this Estimates estimates, ValueList<Label> labels, double[][] columns) =>
        Array.FindIndex(columns, column => !column.All(double.IsFinite)) is >= 0 and var undefined
            ? new NotApplicable(
                $"'{labels[undefined].Term}' is undefined in some draws.",
                "Check it for a division by zero or the logarithm of a negative number."
            )
            : PosteriorDraws.Of(estimates.Draws!.Chains, columns).Summarized(labels, estimates.ConfidenceLevel);

    /// <summary>Formulas whose parameters are spelled by their full names.</summary>
    public static double[][] Functions(this Estimates estimates, Expr[] formulas)
    {
        var slots = estimates
            .Parameters()
            .Index()
            .DistinctBy(each => each.Item)
            .ToDictionary(each => each.Item, each => (Expr)new SlotNode(each.Index));
        var machine = Tape.Compile([.. formulas.Select(formula => formula.Substitute(slots))], Arithmetic.Model)
            .Open(estimates.Draws!.Count);
        machine.Run(
            [.. estimates.Draws.Columns.Select(column => column.AsSpan().ToArray())],
            0,
            estimates.Draws.Count
        );
        return [.. formulas.Select((_, output) => machine.Output(output).ToArray())];
    }

    /// <summary>A formula's weighted mean over some rows, in each draw.</summary>
    public static double[] Averages(
        this Estimates estimates,
        Evaluator formula,
        RowSet rows,
        double[]? weights,
        Execution execution
    )
    {
        var (averages, parameters) = (new double[estimates.Draws!.Count], estimates.ValueInDraw());
        var total = weights is null ? rows.Count : Sums.Of(weights);
        execution.ForRanges(
            averages.Length,
            DrawsPerTask,
            (first, end) =>
            {
                var machine = formula.Open(_ => 0);
                for (var draw = first; draw < end && !execution.IsCancelled; draw++)
                {
                    machine.SetParameters(parameters(draw));
                    for (var start = 0; start < rows.Count; start += Partition.BlockRows)
                    {
                        formula.Run(machine, rows, start, Math.Min(Partition.BlockRows, rows.Count - start));
                        averages[draw] +=
                            (
                                weights is null
                                    ? Sums.Of(machine.Output(0))
                                    : Sums.Dot(machine.Output(0), weights.AsSpan(start))
                            ) / total;
                    }
                }
            }
        );
        return averages;
    }

    /// <summary>A formula's posterior mean in each row.</summary>
    public static double[] RowMeans(this Estimates estimates, Evaluator formula, int rows, Execution execution)
    {
        var (means, parameters, count) = (new double[rows], estimates.ValueInDraw(), estimates.Draws!.Count);
        execution.ForRanges(
            rows,
            Partition.BlockRows,
            (start, end) =>
            {
                var machine = formula.Open(_ => 0);
                for (var draw = 0; draw < count; draw++)
                {
                    machine.SetParameters(parameters(draw));
                    formula.Run(machine, RowSet.All(rows), start, end - start);
                    Sums.AddScaled(means.AsSpan(start..end), machine.Output(0), 1.0 / count);
                }
            }
        );
        return means;
    }
}
