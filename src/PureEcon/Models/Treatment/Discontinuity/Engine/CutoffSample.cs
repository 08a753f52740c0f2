namespace PureEcon.Treatment;

/// <summary>One side's rows, from the cutoff outwards, so that a window is the first few of them.</summary>
/// <param name="Name">"left" or "right".</param>
/// <param name="Positions">Where each row is in the sample.</param>
/// <param name="X">The running variable less the cutoff.</param>
/// <param name="Responses">The outcome, and then any treatment.</param>
/// <param name="Covariates">The covariates.</param>
/// <param name="Weights">The rows' weights; null if there are none.</param>
/// <param name="Clusters">The rows' clusters; null if rows are independent.</param>
internal sealed record CutoffSide(
    string Name,
    int[] Positions,
    double[] X,
    double[][] Responses,
    double[][] Covariates,
    double[]? Weights,
    Grouping? Clusters
)
{
    public int Count => X.Length;

    public double Range => Math.Abs(X[^1]);

    /// <summary>The distinct distances from the cutoff, ascending.</summary>
    public double[] Distances => field ??= [.. X.Where((x, i) => i == 0 || x != X[i - 1]).Select(Math.Abs)];

    /// <summary>The distance within which a number of distinct values lie, or all of them if there are fewer.</summary>
    public double Holding(int values) => Distances[Math.Min(values, Distances.Length) - 1];

    /// <summary>The number of rows that have weight at a bandwidth.</summary>
    public int Within(SmoothingKernel kernel, double bandwidth) =>
        SortedValues.CountWhile(X, x => kernel.At(x / bandwidth) > 0);

    /// <summary>A kernel-weighted polynomial that spans the first rows, some of which may have no weight.</summary>
    public Fin<PolynomialFit> Fit(SmoothingKernel kernel, double bandwidth, int order, int rows) =>
        rows > order + 1
        && PolynomialFit.Of(X.AsSpan(0, rows), kernel.Weigh(X.AsSpan(0, rows), bandwidth, Weights), order)
            is { } fit
            ? fit
            : new InsufficientData(
                Invariant(
                    $"Too few distinct values of the running variable lie within {bandwidth:G5} to the {Name} of the cutoff for a polynomial of order {order}."
                ),
                "Give a wider bandwidth or a lower order."
            );
}

/// <summary>A sample split at a cutoff.</summary>
/// <param name="Running">The running variable's name.</param>
/// <param name="Sorted">Its values less the cutoff, ascending.</param>
/// <param name="Both">The left side and the right.</param>
internal sealed record CutoffSample(string Running, double[] Sorted, CutoffSide[] Both)
{
    public Sides Rows => Sides.Of(side => Both[side].Count);

    /// <summary>Whether a fifth of one side's rows repeat a value.</summary>
    public bool HasMassPoints => Both.Any(side => 5L * (side.Count - side.Distances.Length) >= side.Count);

    public Option<Note> TiesNote =>
        HasMassPoints
            ? new Note(
                NoteKind.Caution,
                Running,
                $"A fifth or more of one side's rows repeat a value of '{Running}', and the method takes it to be continuous."
            )
            : Option<Note>.None;

    public static Fin<CutoffSample> Of(RegressionDiscontinuity model, Frame frame)
    {
        var (sample, outcome) = (frame.Sample, frame.OutcomeColumn);
        var columns = frame.Columns.Evaluate(sample.Rows, sample.Execution);
        return Split(
            model.Running,
            model.Cutoff,
            sample,
            columns[outcome + 1],
            [columns[outcome], .. columns[(outcome + 2)..]],
            columns[1..outcome],
            model.Cluster is { } name ? sample.Rows.Gather(sample.Data[name].Values) : null
        );
    }

    /// <summary>Of the running variable and any outcomes alone.</summary>
    public static Fin<(Sample Sample, CutoffSample Split)> Of(
        Dataset data,
        string running,
        double cutoff,
        string[] outcomes,
        Expr? where,
        Weights? weights,
        Execution execution
    )
    {
        var binder = new Binder(data);
        return from variables in outcomes.Prepend(running).Each(name => Design.Outcome(name, data))
            from sample in new SampleSelection(variables, @where, weights, null).Run(binder, execution)
            from bound in binder.Bind(variables, Arithmetic.Model)
            let columns = bound.Evaluate(sample.Rows, execution)
            from split in Split(running, cutoff, sample, columns[0], columns[1..], [], null)
            select (sample, split);
    }

    private static Fin<CutoffSample> Split(
        string running,
        double cutoff,
        Sample sample,
        double[] x,
        double[][] responses,
        double[][] covariates,
        double[]? clusters
    )
    {
        if (sample.Execution.IsCancelled)
            return new Cancelled();
        var order = SortedValues.Order(x);
        var sorted = Array.ConvertAll(order, position => x[position] - cutoff);
        var left = SortedValues.CountWhile(sorted, offset => offset < 0);
        if (left == 0 || left == sorted.Length)
            return new InsufficientData(
                Invariant(
                    $"There are no data to the {(left == 0 ? "left" : "right")} of the cutoff {cutoff:G7}: '{running}' runs from {x[order[0]]:G7} to {x[order[^1]]:G7}."
                ),
                "Give a cutoff inside that range, and check the condition on the rows."
            );
        CutoffSide Side(string name, int[] positions)
        {
            var rows = RowSet.Of(positions);
            return new(
                name,
                positions,
                Array.ConvertAll(positions, position => x[position] - cutoff),
                Array.ConvertAll(responses, rows.Gather),
                Array.ConvertAll(covariates, rows.Gather),
                sample.Weights is null ? null : rows.Gather(sample.Weights),
                clusters is null ? null : Grouping.Of(rows.Gather(clusters))
            );
        }
        Array.Reverse(order, 0, left);
        return new CutoffSample(running, sorted, [Side("left", order[..left]), Side("right", order[left..])]);
    }
}
