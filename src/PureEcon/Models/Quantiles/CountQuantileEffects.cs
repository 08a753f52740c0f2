namespace PureEcon.Quantiles;

/// <summary>
/// The quantile of a count at the means of the regressors, and each regressor's effect on it: Stata's
/// <c>qcount_mfx</c>. The effect is a derivative, or the change from 0 to 1 for a regressor with only those values.
/// </summary>
public sealed record CountQuantileEffects : IStep<CountQuantileFit, CountEffects>
{
    /// <inheritdoc/>
    public Fin<CountEffects> Run(CountQuantileFit input, Execution? execution = null)
    {
        DesignColumn[] columns = [.. input.Columns.Select(each => each.Column)];
        if (Array.Find(columns, column => column.Atoms.Count > 1) is { } product)
            return new NotApplicable(
                $"The interaction '{product.Name}' cannot change while its parts stay at their means.",
                "Use Margins, which follows a variable through every term."
            );
        return from bound in new Binder(input.Sample.Data).Bind(
                [.. columns.Select(column => column.Formula)],
                Arithmetic.Model
            )
            let values = bound.Evaluate(input.Sample.Rows, execution ?? Execution.Default)
            let means = Array.ConvertAll(values, column => Moments.Mean(column, input.Sample.Weights))
            let binary = Array.ConvertAll(values, column => column.All(value => value is 0 or 1))
            select new CountEffects(AtMeans(input, means, binary));
    }

    /// <summary>The constant comes last, and its place is taken by the quantile itself.</summary>
    private static Estimates AtMeans(CountQuantileFit fit, double[] means, bool[] binary)
    {
        var coefficients = fit.Coefficients.Values.ToArray();
        (double Value, double[] Gradient) Exponential(double[] at)
        {
            var value = Math.Exp(Sums.Dot(at, coefficients));
            return (value, Array.ConvertAll(at, x => x * value));
        }
        var centre = Exponential(means);
        (double Value, double[] Gradient) Slope(int j) =>
            (
                coefficients[j] * centre.Value,
                [.. centre.Gradient.Select((part, k) => coefficients[j] * part + (k == j ? centre.Value : 0))]
            );
        (double Value, double[] Gradient) Change(int j)
        {
            var on = Exponential([.. means[..j], 1, .. means[(j + 1)..]]);
            var off = Exponential([.. means[..j], 0, .. means[(j + 1)..]]);
            return (on.Value - off.Value, [.. on.Gradient.Select((part, k) => part - off.Gradient[k])]);
        }
        (double Value, double[] Gradient)[] effects =
        [
            .. Enumerable.Range(0, means.Length - 1).Select(j => binary[j] ? Change(j) : Slope(j)),
            (fit.Quantile + centre.Value, centre.Gradient),
        ];
        return fit.Coefficients.Derive(
            [.. fit.Coefficients.Labels.Select(label => new Label("", label.Term))],
            [.. effects.Select(effect => effect.Value)],
            Matrix.OfRows([.. effects.Select(effect => effect.Gradient)], means.Length)
        );
    }
}

/// <summary>A regressor's effect on the quantile of the count itself, and the ends of its interval. All are integers.</summary>
public sealed record CountEffect(string Term, double Value, double Low, double High);

/// <summary>The result of <see cref="CountQuantileEffects"/>.</summary>
public sealed record CountEffects : Reportable, IHasEstimates
{
    internal CountEffects(Estimates estimates) => Estimates = estimates;

    /// <summary>The effects on the quantile of the jittered count and, as <c>_cons</c>, that quantile.</summary>
    public Estimates Estimates { get; }

    /// <summary>The quantile of the count at the means.</summary>
    public double CountQuantile => CountAfter(0);

    /// <summary>The effects on the quantile of the count.</summary>
    public ValueList<CountEffect> OnCount =>
        [
            .. Estimates
                .SkipLast(1)
                .Select(effect => new CountEffect(
                    effect.Term,
                    Jump(effect.Value),
                    Jump(effect.Low),
                    Jump(effect.High)
                )),
        ];

    private protected override Report Describe() =>
        new("Effects on the quantile at the means")
        {
            Header = [new("Quantile of the count", Cell.Count(CountQuantile))],
            Tables =
            [
                Estimates.ToTable("Jittered count", null),
                new(
                    ["Count", "Effect", "Low", "High"],
                    [
                        .. OnCount.Select(effect =>
                            ValueList.Create<Cell>([
                                effect.Term,
                                Cell.Count(effect.Value),
                                Cell.Count(effect.Low),
                                Cell.Count(effect.High),
                            ])
                        ),
                    ]
                ),
            ],
        };

    private double CountAfter(double effect) => Math.Ceiling(Estimates.Values[^1] + effect) - 1;

    private double Jump(double effect) => CountAfter(effect) - CountQuantile;
}
