namespace PureEcon.Spatial;

/// <summary>
/// An average of reduced-form means is an average of the rows' own indexes, each times how far it reaches. With those
/// reaches as variables, and linearized in λ, it is a formula of one row, which the usual margins set and differentiate.
/// </summary>
internal sealed class SpatialMargins(FittedSystem system, ReducedForm form, double[] shares)
{
    private readonly List<Column> added = [];
    private readonly Dictionary<Prediction, Expr[]> reaches = [];

    /// <summary>The margins of several predictions, each under the name of an equation.</summary>
    public static Fin<Estimates> Of(
        ModelFit fit,
        (string Name, Prediction Kind)[] responses,
        Margins request,
        Execution execution
    ) =>
        from _ in Check.That(
            request is { Over.IsEmpty: true, Unconditional: false, SlopeKind: SlopeKind.Derivative },
            () =>
                new NotApplicable(
                    "The margins of a spatial autoregression have no groups, elasticities or unconditional variance.",
                    "Ask for levels or derivatives, and for a group with a condition."
                )
        )
        let data = request.Data ?? fit.Sample.Data
        from system in FittedSystem.Of(fit, data, needsOutcome: false, execution)
        from marks in Condition.Mark(new(data), request.Where, execution)
        let rows = system.Lags.Layout.Sample.Rows
        let count = rows.Where(marks.Holds).Count
        from __ in Check.That(
            count > 0,
            () =>
                new EmptySample($"No observations meet the condition \"{request.Where}\".", "Check the condition.")
        )
        from form in system.Reduce()
        let shares = Enumerable
            .Range(0, rows.Count)
            .Select(i => marks.Holds[rows[i]] ? (double)rows.Count / count : 0)
            .ToArray()
        from margins in new SpatialMargins(system, form, shares).Average(responses, request, execution)
        select margins with
        {
            Title = request.Title,
            Observations = count,
            Notes = [.. marks.Notes, .. margins.Notes, .. Cautions(fit, request, form)],
        };

    private static IEnumerable<Note> Cautions(ModelFit fit, Margins request, ReducedForm form)
    {
        if (fit.Specification.RemovesEffects && request.Slopes.IsEmpty)
            yield return new(NoteKind.Caution, nameof(Margins), "These margins hold every fixed effect at zero.");
        if (!form.IsStable)
            yield return SpatialFit.Unstable("outcome");
    }

    private Fin<Estimates> Average((string Name, Prediction Kind)[] responses, Margins request, Execution execution)
    {
        var (fit, sample) = (system.Fit, system.Lags.Layout.Sample);
        // The reaches are missing outside the sample, which leaves those rows out.
        var inSample = !Expr.IsMissing(Add([.. shares]));
        var formulas = Array.ConvertAll(responses, response => Formula(response.Kind));
        var extended = request with
        {
            Data = sample.Data.WithColumns([.. sample.Data.Columns, .. added]).WithoutNotes(),
            Where = inSample,
        };
        return from plans in formulas.Each(formula => new MarginPlan(extended, fit, formula).Queries())
            let queries = plans
                .SelectMany((plan, i) => plan.All.Select(query => query with { Response = responses[i].Name }))
                .ToArray()
            from population in MarginPopulation.Of(extended, fit, queries, execution)
            from estimates in new MarginAverager(extended, fit, population).Average(queries)
            select estimates with
            {
                Legend = plans[0].Legend,
                MainEquation = "",
            };
    }

    private Expr Formula(Prediction kind)
    {
        Expr Omitted(string? channel) =>
            Expr.Sum(
                system
                    .Fit.Omissions.Index()
                    .Where(each => each.Item.Column.Equation == channel)
                    .Select(each => ModelFit.OmittedCoefficient(each.Index) * each.Item.Column.Formula)
            );
        return Expr.Sum(
            form.Channels.Select((channel, c) => ReachOf(kind)[c] * (system.IndexOf(channel) + Omitted(channel)))
        );
    }

    private Expr[] ReachOf(Prediction kind)
    {
        if (kind == Prediction.IndirectMean)
            return
            [
                .. ReachOf(Prediction.Mean).Zip(ReachOf(Prediction.DirectMean), (total, direct) => total - direct),
            ];
        if (reaches.TryGetValue(kind, out var known))
            return known;
        var (fit, lags) = (system.Fit, system.Lags);
        Expr Linearized(double[][] series) =>
            Expr.Sum([
                Held(series[0]),
                .. system.OutcomeLags.Select(
                    (j, r) => (fit.Coefficient(j) - fit.Coefficients.Values[j]) * Held(series[r + 1])
                ),
            ]);
        return reaches[kind] =
            kind == Prediction.Linear
                ?
                [
                    .. form.Channels.Select(channel =>
                        Held(channel is null ? shares : lags.Layout.Lag(lags.Matrices[channel].Transpose(), shares))
                    ),
                ]
                : [.. form.Reach(shares, ownOnly: kind == Prediction.DirectMean).Select(Linearized)];
    }

    private ObservedNode Held(double[] values) => new(Add(values));

    private Expr Add(double[] values)
    {
        added.Add(new(Invariant($"(reach {added.Count})"), system.Lags.Layout.InRows(values)));
        return Expr.Variable(added[^1].Name);
    }
}
