namespace PureEcon.Mixtures;

/// <summary>One of the distinct maxima that a search found.</summary>
/// <param name="LogLikelihood">Its height.</param>
/// <param name="Starts">The number of starts that led to it.</param>
public sealed record LocalMaximum(double LogLikelihood, int Starts);

/// <summary>The maximum that is reported, with all that were found and the number of starts that were tried.</summary>
internal sealed record MixtureFound(MixtureSolved Solved, ValueList<LocalMaximum> Maxima, int Starts);

/// <summary>Climbs from a given start, or else from many and keeps the best.</summary>
internal sealed class MixtureSearch(MixtureLikelihood whole)
{
    private const int Splits = 3;

    // A start is given up after this many passes over the rows, beyond one for each iteration allowed.
    private const int SparePasses = 100;

    // A search runs on a subsample of at least this many rows, and this many for each parameter, if that is under half of them.
    private const int SubsampleRows = 5000;
    private const int RowsPerParameter = 200;

    // So many of a subsample's maxima are climbed on all rows, unless they trail its best by this much a row.
    private const int Finalists = 4;
    private const double Trailing = 0.02;

    private readonly MixtureLayout layout = whole.Layout;
    private readonly FiniteMixture model = whole.Layout.Model;

    public Fin<MixtureFound> Run() =>
        model is { Start: ClassStart.Searched search, Optimization: { Start.Count: 0, MaxIterations: > 0 } }
        && layout.Classes > 1
            ? Search(search)
            : FromGivenStart().Map(solved => new MixtureFound(solved, [new(solved.Peak.Value, 1)], 1));

    private Fin<MixtureSolved> FromGivenStart()
    {
        var usual = model.Start.WeightsOf(layout.Classes) is [_, ..] weights
            ? MixtureStarts.Given(whole, weights)
            : MixtureStarts.Split(whole, 0);
        return from values in usual.Map(point => layout.Basis.Times(point))
            from _ in model.Optimization.Start.Each(each =>
                CoefficientNames.Find(layout.Labels, each.Name).Map(j => values[j] = each.Value)
            )
            let start = layout.InverseBasis.Times(values)
            from solved in model.Optimization.MaxIterations == 0
                ? MixtureSolved.At(whole, start)
                : MixtureSolved.Climb(whole, start, model.Optimization)
            select solved;
    }

    private Fin<MixtureFound> Search(ClassStart.Searched search)
    {
        var rows = Math.Max(SubsampleRows, RowsPerParameter * layout.Labels.Count);
        var attempt = whole.Sample.Count > 2 * rows ? ThroughSubsample(search, rows) : [];
        // A subsample may lack the few rows that identify a coefficient or make a class.
        if (attempt.Length == 0 && Explore(whole, search).Failed(out attempt, out var error))
            return error;
        return new MixtureFound(
            InOrder(attempt[0].Solved),
            [.. attempt.Select(each => new LocalMaximum(each.Solved.Peak.Value, each.Starts))],
            search.Starts
        );
    }

    private (MixtureSolved Solved, int Starts)[] ThroughSubsample(ClassStart.Searched search, int rows)
    {
        var (sample, draws) = (whole.Sample, new Draws(search.Seed, -1));
        int[] chosen = [.. Enumerable.Range(0, sample.Count).Where(_ => draws.Below(sample.Count) < rows)];
        var part = whole.On(sample.OfUnits(chosen, sample.Execution));
        if (Explore(part, search).Failed(out var found, out _))
            return [];
        var least = found[0].Solved.Peak.Value - Trailing * part.Sample.TotalWeight;
        return Distinct(
            from each in found.Take(Finalists)
            where each.Solved.Peak.Value >= least
            from solved in MixtureSolved.Finish(whole, each.Solved.Peak.Point, model.Optimization).ToSeq()
            select (solved with { EmPath = each.Solved.EmPath }, each.Starts)
        );
    }

    /// <summary>The distinct proper maxima, the best first. Each start has its own draws and one thread, so threads change no bit.</summary>
    private Fin<(MixtureSolved Solved, int Starts)[]> Explore(MixtureLikelihood rows, ClassStart.Searched search)
    {
        var execution = rows.Sample.Execution;
        var alone = rows.On(rows.Sample with { Execution = execution.Nested });
        if (MixtureStarts.Scatter(alone).Failed(out var draw, out var error))
            return error;
        var options = model.Optimization;
        var passes =
            options.Technique == Technique.Newton ? (long)options.MaxIterations + SparePasses : long.MaxValue;
        var (results, done) = (new Fin<MixtureSolved>[search.Starts], 0);
        Fin<double[]> StartOf(int i) => i < Splits ? MixtureStarts.Split(alone, i) : draw(new(search.Seed, i));
        execution.ForEach(
            search.Starts,
            i =>
            {
                results[i] = execution.IsCancelled
                    ? new Cancelled()
                    : StartOf(i).Bind(start => MixtureSolved.Climb(alone, start, options, passes));
                execution.Progress?.Report(new("starts", Interlocked.Increment(ref done), search.Starts));
            }
        );
        if (execution.IsCancelled)
            return new Cancelled();
        var found = Distinct(results.SelectMany(result => result.ToSeq()).Select(solved => (solved, 1)));
        // If no start gave a proper maximum, the commonest kind of failure says why.
        return found.Length > 0
            ? found
            : results
                .Select(result => (Error)result)
                .GroupBy(failure => failure.GetType())
                .MaxBy(kind => (kind.Key != typeof(NotConverged), kind.Count()))!
                .First();
    }

    /// <summary>Of the runs that reach one height, the first stands for all.</summary>
    private static (MixtureSolved Solved, int Starts)[] Distinct(
        IEnumerable<(MixtureSolved Solved, int Starts)> runs
    )
    {
        var found = new List<(MixtureSolved Solved, int Starts)>();
        foreach (var (solved, starts) in runs)
        {
            var height = solved.Peak.Value;
            var known = found.FindIndex(each =>
                Math.Abs(each.Solved.Peak.Value - height) < 1e-4 + 1e-11 * Math.Abs(height)
            );
            if (known < 0)
                found.Add((solved, starts));
            else
                found[known] = (found[known].Solved, found[known].Starts + starts);
        }
        return [.. found.OrderByDescending(each => each.Solved.Peak.Value)];
    }

    /// <summary>Numbers exchangeable classes by their members' mean outcome, and failing that from the largest down.</summary>
    private MixtureSolved InOrder(MixtureSolved solved)
    {
        var (totals, classes) = (solved.Totals, Enumerable.Range(0, layout.Classes).ToArray());
        int PlaceOf(int k)
        {
            int[] alike = [.. classes.Where(other => layout.AreExchangeable(k, other))];
            return alike
                .OrderBy(other => totals[other].Outcome)
                .ThenByDescending(other => totals[other].Observations)
                .ElementAt(Array.IndexOf(alike, k));
        }
        var order = Array.ConvertAll(classes, PlaceOf);
        var onAllThreads = solved with { Likelihood = whole };
        return order.SequenceEqual(classes)
            ? onAllThreads
            : MixtureSolved
                .Finish(whole, layout.Renumbered(solved.Peak.Point, order), model.Optimization)
                .Map(renumbered => renumbered with { EmPath = solved.EmPath })
                .IfFail(onAllThreads);
    }
}
