namespace PureEcon.Bayes;

/// <summary>Any likelihood model, bound to its sample as a function of the parameters that get priors.</summary>
/// <param name="Fit">The model's own fit, for its sample and its formulas.</param>
/// <param name="Coefficients">The parameters by which those formulas read the coefficients.</param>
/// <param name="Map">Gives the coefficients.</param>
/// <param name="Stored">Null unless the likelihood is a sum over rows of a formula of indexes.</param>
/// <param name="Quantities">The parameters and effects.</param>
internal sealed record BoundLikelihood(
    ModelFit Fit,
    Expr[] Coefficients,
    CoefficientMap Map,
    StoredLikelihood? Stored,
    ModelQuantities Quantities
)
{
    public const string Variance = "sigma2";

    /// <summary>Stata's defaults.</summary>
    public static readonly Prior UsualCoefficient = Prior.Normal(0, 10_000);

    private static readonly Prior UsualVariance = Prior.InverseGamma(0.01, 0.01);

    public static Fin<BoundLikelihood> Of(Bayesian model, ModelFit fit, (RandomTerms Terms, string[] Path)[] random)
    {
        var (indexed, binder) = ((fit as LikelihoodFit)?.Indexed, new Binder(fit.Sample.Data));
        if (indexed is null && (random.Length > 0 || ((ILikelihoodFit)fit).ParameterCount < fit.Coefficients.Count))
            return new NotApplicable(
                $"{fit.Specification.Title} is no likelihood of single rows, so it can be sampled only without constraints or added effects.",
                "Leave them out."
            );
        var restored = model.KeepCollinear && indexed is not null ? fit.Omissions : [];
        DesignColumn[] columns =
        [
            .. fit.Columns.Select(each => each.Column),
            .. restored.Select(omission => omission.Column),
        ];
        ValueList<Label> labels =
        [
            .. fit.Coefficients.Labels,
            .. restored.Select(omission => new Label(omission.Column.Equation!, omission.Column.Name)),
        ];
        double[] start = [.. fit.Coefficients.Values, .. new double[restored.Count]];
        var constraints = indexed is null
            ? LinearConstraints.None(labels.Count)
            : LinearConstraints
                .None(labels.Count)
                .And(
                    indexed.Constraints with
                    {
                        Rows = indexed.Constraints.Rows.Times(indexed.System.InverseBasis),
                    }
                );
        return from solved in constraints.Solve()
            let map = new CoefficientMap(
                solved.Free,
                [.. solved.Free.Select(j => PowerOf(labels[j], fit, model))],
                solved.Origin,
                solved.Directions
            )
            from sets in indexed is null ? Array.Empty<EffectSet>() : EffectSet.Of(random, indexed.System, binder)
            from stored in indexed is null
                ? Array.Empty<StoredLikelihood>()
                : StoredLikelihood.Of(indexed, columns, sets, binder).Map(one => new[] { one })
            let rows = stored.FirstOrDefault()
            let effects = rows?.Effects.Select((_, set) => EffectsOf(model, rows, set, start)).ToArray() ?? []
            let parameters = map.Free.Select(
                (j, position) =>
                    Declare(model, labels[j], start[j], StepOf(fit, rows, j), map.Powers[position]) with
                    {
                        Column = columns.ElementAtOrDefault(j),
                    }
            )
            select new BoundLikelihood(
                fit,
                [.. fit.Coefficients.Parameters(), .. restored.Select((_, i) => ModelFit.OmittedCoefficient(i))],
                map,
                rows,
                new(
                    [.. parameters, .. effects.SelectMany(each => each.Effects)],
                    [.. effects.Select(each => each.Variance)],
                    binder.Data
                )
                {
                    CrossProducts = members => CrossProductsOf(rows, map, members),
                }
            );
    }

    public LogDensity Open() =>
        Map.Around(
            Stored?.Open()
                ?? (
                    (coefficients, gradient) =>
                    {
                        if (((IHasObjective)Fit).ObjectiveAt(new(coefficients)).Failed(out var at, out _))
                            return Missing.Value;
                        if (gradient is not null)
                            Sums.AddScaled(gradient, at.Gradient.AsSpan(), 1);
                        return at.Value;
                    }
                )
        );

    /// <summary>A normal error's log scale becomes its variance, as in Stata. Another log becomes its parameter if a prior names that.</summary>
    private static double PowerOf(Label label, ModelFit fit, Bayesian model)
    {
        if (label is not { Equation: Label.Ancillary, Term: ['l', 'n', .. var natural] })
            return 0;
        bool IsNamed(string name) =>
            model.Priors.Any(prior => prior.Parameters.Any(own => own.TrimStart('/') == model.NameOf(name)));
        return IsNamed(natural) ? 1
            : label.Term == NormalFamily.Scale
            && fit.FittedFamily?.Underlying is NormalFamily
            && !IsNamed(label.Term)
                ? 0.5
            : 0;
    }

    private static Declared Declare(Bayesian model, Label label, double start, double step, double power) =>
        power == 0
            ? new(new(model.Renamed(label), start, step), UsualCoefficient)
            : new(
                new(model.Renamed(new("", power == 1 ? label.Term[2..] : Variance)), Math.Exp(start / power), 1)
                {
                    Lower = 0,
                },
                UsualVariance
            );

    private static double StepOf(ModelFit fit, StoredLikelihood? stored, int coefficient)
    {
        var values = stored?.Columns[coefficient].Values;
        var step = values is null
            ? Math.Sqrt(fit.ModelBasedCovariance[coefficient, coefficient])
            : 1 / Math.Sqrt(Sums.Dot(values, values));
        return step is > 0 and < double.PositiveInfinity ? step : 1;
    }

    /// <summary>Starts from each group's score and information at the pooled start. Scores that spread more than chance allows show the variance.</summary>
    private static (Declared Variance, Declared[] Effects) EffectsOf(
        Bayesian model,
        StoredLikelihood stored,
        int position,
        double[] start
    )
    {
        const double Informative = 4;
        var (set, column) = stored.Effects[position];
        double[][] rows = [.. Enumerable.Range(0, column.Index + 2).Select(_ => new double[stored.Sample.Count])];
        var size = stored.FirstOf(stored.Effects.Length);
        stored.Open(rows)([.. start, .. new double[size - start.Length]], new double[size]);
        var curvature =
            rows[^1].Select((score, i) => score * score / (stored.Sample.Weights?[i] ?? 1)).Sum()
            / stored.Sample.TotalWeight;
        var scores = set.Groups.Totals([.. rows[^1].Select((score, i) => score * column.Values[i])]);
        var information = set.Groups.Totals([
            .. column.Values.Select((value, i) => curvature * value * value * (stored.Sample.Weights?[i] ?? 1)),
        ]);
        var spread = scores
            .Select((score, group) => information[group] > 0 ? score * score / information[group] : 0)
            .Average();
        var variance = Math.Max(spread - 1, 0.5) / information.Average()
            is > 0
                and < double.PositiveInfinity
                and var guess
            ? guess
            : 1;
        var (name, varianceName) = (model.NameOf(set.Effect.Name), model.NameOf($"var({set.Effect.Name})"));
        var usual = Prior.Normal(0, Expr.Parameter(varianceName));
        return (
            new(new(new("", varianceName), variance, 1) { Lower = 0, IsHyperparameter = true }, UsualVariance),
            [
                .. from each in set.Levels.Index()
                let precision = information[each.Index] + 1 / variance
                select new Declared(
                    new(new("", $"{each.Item}.{name}"), scores[each.Index] / precision, 1 / Math.Sqrt(precision)),
                    usual
                )
                {
                    Set = name,
                    IsWeak = spread < Informative && model.Chains.Sampler is Sampler.Hamiltonian,
                },
            ]
        );
    }

    private static Matrix? CrossProductsOf(StoredLikelihood? stored, CoefficientMap map, int[] members) =>
        stored is null
        || members.Any(j =>
            j >= map.Free.Length || stored.Columns[map.Free[j]].Index != stored.Columns[map.Free[members[0]]].Index
        )
            ? null
            : RowStream
                .OfColumns(
                    [.. members.Select(j => stored.Columns[map.Free[j]].Values)],
                    new double[members.Length],
                    stored.Sample.Execution
                )
                .Weigh(stored.Sample.Weights)
                .Gram();
}
