using PureEcon.Linear;

namespace PureEcon.Treatment;

/// <summary>
/// How the effect varies with the unobserved resistance to treatment (Heckman and Vytlacil 2005), by local instrumental variables:
/// the mean outcome is x'a + p x'b plus a polynomial in the propensity score p, and the marginal effect is its slope in p.
/// </summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Regressors">Its regressors, which must be independent of the unobservables.</param>
/// <param name="Treatment">A binary model of the treatment, with an instrument that is not among those.</param>
public sealed record MarginalTreatmentEffects(string Outcome, Terms Regressors, Model Treatment)
    : Model<MarginalEffectFit>
{
    internal const string MeanGain = "gain";
    private const int HighestDegree = 4;

    /// <summary>The degree of the marginal effect in the resistance. Zero makes it constant.</summary>
    public int Degree { get; init; } = 1;

    internal override string Title => "Marginal treatment effects";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency, WeightKind.Sampling];

    internal override Vce EffectiveVce => Vce == Vce.Conventional ? Vce.Robust : Vce;

    /// <summary>The coefficients of p squared and higher powers.</summary>
    internal IEnumerable<string> Powers => Enumerable.Range(2, Degree).Select(power => Invariant($"p{power}"));

    private protected override Fin<MarginalEffectFit> Fit(Dataset data, Execution execution) =>
        from _ in Check.That(
            Degree is >= 0 and <= HighestDegree,
            () => new InvalidOption(nameof(Degree), $"The degree must be from 0 to {HighestDegree}.", "Try 1.")
        )
        from outcome in ComponentModel.Of(new LinearRegression(Outcome, Regressors), nameof(Outcome), data)
        from treatment in ComponentModel.Of(Treatment, nameof(Treatment), data)
        let binder = new Binder(data)
        from rows in TreatmentSample.Of(this, outcome, treatment, binder, execution)
        from arms in Arms.Two(treatment.Outcome, rows.Sample, binder, null)
        from __ in CheckInstruments(rows, arms, binder)
        from scalars in ScoreSecondStep.Parameters([MeanGain, .. Powers], rows.Sample, binder)
        let index = rows.OfOutcome.Indexes[0]
        let step = new ScoreSecondStep(
            rows,
            treatment,
            arms,
            [index.Renamed("untreated"), index.Renamed("effect"), .. scalars],
            (indexes, chance) =>
            {
                Expr[] powers = [.. Enumerable.Range(2, Degree).Select(power => Expr.Pow(chance, power))];
                var error =
                    outcome.Outcome
                    - indexes[0]
                    - chance * indexes[1]
                    - Expr.Sum(powers.Select((power, k) => indexes[3 + k] * power));
                return [error, chance * error, indexes[1] - indexes[2], .. powers.Select(power => power * error)];
            }
        )
        from inference in step.Infer(this, 0, binder)
        select new MarginalEffectFit(inference);

    /// <summary>The polynomial's coefficients need as many shifts of the score that leave the regressors alone.</summary>
    private Fin<Unit> CheckInstruments(TreatmentSample rows, Arms arms, Binder binder)
    {
        var included = rows.OfOutcome.Design.Columns.Select(column => column.Name).ToHashSet();
        Expr[] excluded =
        [
            .. rows
                .OfTreatment.Design.Columns.Where(column => !included.Contains(column.Name))
                .Select(column => column.Formula),
        ];
        int Patterns(double[][] values) =>
            Ordering.Group(RowSet.All(rows.Sample.Count), [.. values.Select(each => new Column("", each))]).Count;
        return from patterns in excluded.Length == 0
                ? 1
                : binder
                    .Bind(excluded, Arithmetic.Model)
                    .Map(bound => Patterns(bound.Evaluate(rows.Sample.Rows, rows.Sample.Execution)))
            from _ in Check.That(
                patterns >= Degree + 2,
                () =>
                    new InsufficientData(
                        $"The model of '{arms.Variable}' needs instruments that take at least {Degree + 2} values and are not regressors of '{Outcome}'.",
                        "Add an instrument, or lower the degree."
                    )
            )
            select _;
    }
}

/// <summary>A marginal effect curve at the regressors' means. Beyond the scores that the sample has, it is extrapolation.</summary>
public sealed record MarginalEffectFit : EffectFit
{
    internal MarginalEffectFit(Inference inference)
        : base(inference) => (Average, ModelTest) = (Combined([new("", "ATE")], (_, _) => 1), default);

    /// <summary>The curve's integral: the average effect.</summary>
    public Estimates Average { get; }

    /// <inheritdoc/>
    public override Option<Estimates> Derived => Average;

    /// <summary>The effect at quantiles of the resistance. Those with a low one are the first to take the treatment.</summary>
    public Fin<Estimates> At(params ValueList<double> resistances) =>
        resistances.Count > 0
        && resistances.All(u => u is >= 0 and <= 1)
        && resistances.Distinct().Count() == resistances.Count
            ? Combined(
                [
                    .. resistances.Select(u => new Label("", Invariant($"u={u}"))
                    {
                        Cell = [new("resistance", u, Invariant($"u={u}"))],
                    }),
                ],
                (i, power) => power * Math.Pow(resistances[i], power - 1)
            )
            : new InvalidOption(
                nameof(resistances),
                "The resistances must differ, and lie from 0 to 1.",
                "Correct them."
            );

    /// <summary>Sums over the powers of p, of which the first has the mean gain as its coefficient.</summary>
    private Estimates Combined(ValueList<Label> labels, Func<int, int, double> weight)
    {
        string[] names = [MarginalTreatmentEffects.MeanGain, .. ((MarginalTreatmentEffects)Specification).Powers];
        var weights = Matrix.Create(
            labels.Count,
            Coefficients.Count,
            (i, j) =>
                Coefficients.Labels[j] is { Equation: Label.Ancillary } label
                && Array.IndexOf(names, label.Term) is >= 0 and var k
                    ? weight(i, k + 1)
                    : 0
        );
        return Coefficients.Derive(labels, weights.Times(Coefficients.Values.AsSpan()), weights) with
        {
            Title = "Marginal treatment effects",
        };
    }
}
