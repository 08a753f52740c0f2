namespace PureEcon.Binary;

/// <summary>The probability at each row of a <see cref="LocalSample"/>, and how many windows had to be widened.</summary>
internal sealed record LocalFits(double[] Probabilities, int Widened);

/// <summary>One thread's workspace for fitting logits in windows. Each fit depends on its own window alone.</summary>
internal sealed class LocalFitter
{
    private const double Widening = 1.05;
    private const int RowsPerTask = 32;

    private readonly LocalSample sample;
    private readonly double lambda;
    private readonly WindowLogit window;

    private LocalFitter(LocalSample sample, double lambda)
    {
        (this.sample, this.lambda) = (sample, lambda);
        // At a lambda of zero a window holds one value of each dummy, which then has no slope.
        window = new(sample.Count, 1 + (lambda > 0 ? sample.Regressors.Columns : sample.Continuous));
    }

    public static Fin<LocalFits> FitAll(LocalSample sample, double bandwidth, double lambda, bool leaveOut)
    {
        var execution = sample.Sample.Execution;
        var (fits, failed) = (new (double Probability, bool Widened)[sample.Count], sample.Count);
        var gate = new Lock();
        execution.ForEach(
            (sample.Count + RowsPerTask - 1) / RowsPerTask,
            () => new LocalFitter(sample, lambda),
            (fitter, task) =>
            {
                // Rows before a failure are still fitted, so that the first one is reported on any number of threads.
                var end = Math.Min(sample.Count, (task + 1) * RowsPerTask);
                for (
                    var row = task * RowsPerTask;
                    row < Math.Min(end, Volatile.Read(ref failed)) && !execution.IsCancelled;
                    row++
                )
                {
                    fits[row] = fitter.FitAt(row, bandwidth, leaveOut);
                    if (double.IsNaN(fits[row].Probability))
                        lock (gate)
                            failed = Math.Min(failed, row);
                }
            }
        );
        if (execution.IsCancelled)
            return new Cancelled();
        return failed < sample.Count
            ? new InsufficientData(
                Invariant(
                    $"No window around row {sample.DataRows[failed] + 1} supports a logit at a lambda of {lambda}: the rows that have weight are too few, or collinear."
                ),
                "Leave out rare dummies, or use a lambda above zero."
            )
            : new LocalFits([.. fits.Select(fit => fit.Probability)], fits.Count(fit => fit.Widened));
    }

    /// <summary>Widens the window until its logit can be fitted. The probability is missing if all the rows are not enough.</summary>
    private (double Probability, bool Widened) FitAt(int centre, double bandwidth, bool leaveOut)
    {
        var (width, reached) = (bandwidth, Gather(centre, bandwidth, leaveOut));
        var probability = window.ProbabilityAtCentre();
        while (double.IsNaN(probability) && reached < sample.Count)
        {
            // The same rows would fail again, so the next fit waits for new ones.
            for (var before = reached; reached == before; reached = Gather(centre, width, leaveOut))
                width = Math.BitIncrement(width * Widening);
            probability = window.ProbabilityAtCentre();
        }
        return (probability, width > bandwidth);
    }

    /// <summary>Fills the window with the rows that have weight, measured from its centre, and counts the rows within reach.</summary>
    private int Gather(int centre, double width, bool leaveOut)
    {
        var origin = sample.Regressors.Row(centre);
        var (keys, reached, first) = (sample.Keys, 0, centre);
        var reach = width * sample.Kernel.Reach();
        while (first > 0 && keys[centre] - keys[first - 1] < reach)
            first--;
        window.Clear();
        for (var row = first; row < keys.Length && keys[row] - keys[centre] < reach; row++)
        {
            var values = sample.Regressors.Row(row);
            var weight = Kernel(values, origin, width);
            if (weight == 0)
                continue;
            reached++;
            for (var j = sample.Continuous; j < values.Length; j++)
                weight *= values[j] == origin[j] ? 1 : lambda;
            if (weight > 0 && !(leaveOut && row == centre))
                window.Add(values, origin, sample.Outcomes[row], weight);
        }
        return reached;
    }

    /// <summary>The product of the kernels, each scaled to a peak of one.</summary>
    private double Kernel(ReadOnlySpan<double> values, ReadOnlySpan<double> origin, double width)
    {
        var (weight, kernel, reach) = (1.0, sample.Kernel, sample.Kernel.Reach());
        for (var j = 0; j < sample.Continuous; j++)
        {
            var distance = (values[j] - origin[j]) / width;
            if (Math.Abs(distance) >= reach)
                return 0;
            weight *=
                kernel == SmoothingKernel.Epanechnikov
                    ? 1 - distance * distance
                    : kernel.At(distance) / kernel.At(0);
        }
        return weight;
    }
}
