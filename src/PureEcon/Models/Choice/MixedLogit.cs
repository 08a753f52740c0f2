namespace PureEcon.Choice;

/// <summary>The distribution of a random coefficient, in terms of its location b and its spread s.</summary>
public enum MixingDistribution
{
    /// <summary>b + s z, with z standard normal.</summary>
    Normal,

    /// <summary>Jointly normal with the others that are listed with it.</summary>
    CorrelatedNormal,

    /// <summary>exp(b + s z), which is positive.</summary>
    Lognormal,

    /// <summary>b + s z, with z standard normal but within 1.96 of zero.</summary>
    TruncatedNormal,

    /// <summary>Uniform from b - s to b + s.</summary>
    Uniform,

    /// <summary>Triangular from b - s to b + s.</summary>
    Triangular,
}

/// <summary>Regressors whose coefficients differ from chooser to chooser.</summary>
public sealed record RandomCoefficients(
    Terms Regressors,
    MixingDistribution Distribution = MixingDistribution.Normal
);

/// <summary>A conditional logit with random coefficients, by simulated likelihood. The default base is the most chosen alternative.</summary>
public sealed record MixedLogit(
    string Outcome,
    Terms Regressors,
    ChoiceSets Sets,
    ValueList<RandomCoefficients> Random
) : AlternativesModel(Outcome, Regressors, Sets)
{
    /// <inheritdoc cref="SimulationPoints"/>
    public SimulationPoints Points { get; init; } = new();

    internal override string Title => "Mixed logit";

    private protected override Terms Attributes =>
        Random.Aggregate(Regressors, (all, group) => all + group.Regressors);

    private protected override int DefaultBase(Branches branches) => MostChosen(branches);

    private protected override Fin<ChoicePlan>? Extend(ChoiceDesign design, ChoicePlan logit) =>
        from _ in Points.Validate()
        from groups in Random.Each(listed => ColumnsOf(listed, design))
        let random = groups.SelectMany(columns => columns).ToArray()
        from __ in Check.That(
            random.Length > 0
                && random.Distinct().Count() == random.Length
                && Random.All(each => Enum.IsDefined(each.Distribution)),
            () =>
                new InvalidOption(
                    nameof(Random),
                    "A mixed logit needs a random coefficient that can be estimated, and each needs one distribution.",
                    "List once each regressor, which must differ among alternatives."
                )
        )
        let plan = groups
            .Index()
            .Aggregate(
                logit,
                (sofar, each) =>
                    WithRandom(
                        sofar,
                        each.Item,
                        Random[each.Index].Distribution,
                        Array.IndexOf(random, each.Item.FirstOrDefault())
                    )
            )
        let points = Points.Sized(
            design.Sample.Count().Choices,
            random.Length,
            plan.Parameters.Length - logit.Parameters.Length
        )
        from ___ in groups
            .Where((_, i) => Random[i].Distribution == MixingDistribution.Lognormal)
            .SelectMany(columns => columns)
            .Each(j => CheckPositive(logit.Parameters[j]))
        select plan with
        {
            Utility = plan.Utility with
            {
                Law = new MixedLaw(
                    points,
                    [.. groups.SelectMany((columns, i) => columns.Select(_ => Random[i].Distribution))]
                ),
            },
        };

    private static Fin<int[]> ColumnsOf(RandomCoefficients group, ChoiceDesign design) =>
        Design
            .Expand(group.Regressors, design.Sample.Sample.Data)
            .Map(terms =>
                terms
                    .SelectMany(term =>
                        Enumerable
                            .Range(0, design.Units.Length)
                            .Where(j => design.IsCommon[j] && design.Design.Columns[j].BelongsTo(term))
                    )
                    .ToArray()
            );

    private static Fin<Unit> CheckPositive(ChoiceParameter fixedCoefficient) =>
        Check.That(
            fixedCoefficient.Start >= 0,
            () =>
                new InvalidVariable(
                    fixedCoefficient.Label.Term,
                    $"A lognormal coefficient is positive, but that of '{fixedCoefficient.Label.Term}' is negative in a conditional logit.",
                    "Use the negative of the variable."
                )
        );

    /// <summary>Makes some columns' coefficients random, with their standard draws in the slots from <paramref name="firstSlot"/> on.</summary>
    private static ChoicePlan WithRandom(ChoicePlan plan, int[] columns, MixingDistribution shape, int firstSlot)
    {
        var (terms, parameters) = (plan.Utility.Terms.ToArray(), plan.Parameters.ToList());
        var loadings = new List<Expr[]>();
        foreach (var (i, column) in columns.Index())
        {
            var location = parameters[column];
            if (shape == MixingDistribution.Lognormal)
                location = parameters[column] = location with { Start = Math.Log(location.Start), Unit = 1 };
            // At a spread of zero its score vanishes, so it starts away from there.
            var start =
                shape == MixingDistribution.Lognormal ? 0.5 : Math.Abs(location.Start) / 2 + 0.2 / location.Unit;
            ChoiceParameter Loading(int slot) =>
                shape == MixingDistribution.CorrelatedNormal
                    ? new(
                        new(Label.Ancillary, $"chol({location.Label.Term},{parameters[columns[slot]].Label.Term})"),
                        slot == i ? start : 0,
                        location.Unit
                    )
                    : new(
                        new(
                            Label.Ancillary,
                            $"{(shape is MixingDistribution.Uniform or MixingDistribution.Triangular ? "spread" : "sd")}({location.Label.Term})",
                            IntervalScale.Log
                        ),
                        start,
                        location.Unit
                    )
                    {
                        IsSpread = true,
                    };
            int[] slots = shape == MixingDistribution.CorrelatedNormal ? [.. Enumerable.Range(0, i + 1)] : [i];
            var own = Array.ConvertAll(slots, Loading);
            parameters.AddRange(own);
            loadings.Add([.. own.Select(loading => loading.Formula)]);
            var drawn =
                location.Formula
                + Expr.Sum(own.Select((loading, k) => loading.Formula * new DrawNode(firstSlot + slots[k])));
            terms[column] = terms[column] with
            {
                Coefficient = shape == MixingDistribution.Lognormal ? Expr.Exp(drawn) : drawn,
            };
        }
        return new(plan.Utility with { Terms = [.. terms] }, [.. parameters])
        {
            Derived =
            [
                .. plan.Derived,
                .. shape == MixingDistribution.CorrelatedNormal
                    ? Moments([.. columns.Select(j => parameters[j].Label.Term)], loadings)
                    : [],
            ],
        };
    }

    /// <summary>The standard deviations and correlations that the rows of a Cholesky factor imply.</summary>
    private static IEnumerable<(Label, Expr)> Moments(string[] names, List<Expr[]> rows)
    {
        Expr Covariance(int i, int j) => Expr.Sum(rows[i].Zip(rows[j], (left, right) => left * right));
        Expr Deviation(int i) => Expr.Sqrt(Covariance(i, i));
        return
        [
            .. names.Select((name, i) => (new Label("", $"sd({name})", IntervalScale.Log), Deviation(i))),
            .. from i in Enumerable.Range(0, names.Length)
            from j in Enumerable.Range(0, i)
            select (
                new Label("", $"corr({names[j]},{names[i]})", IntervalScale.Atanh),
                Covariance(i, j) / (Deviation(i) * Deviation(j))
            ),
        ];
    }
}
