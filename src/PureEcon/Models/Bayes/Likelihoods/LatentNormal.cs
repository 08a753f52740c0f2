namespace PureEcon.Bayes;

/// <summary>
/// A likelihood that is a normal regression once a latent outcome is drawn (Albert and Chib 1993; Chib 1992): the linear model,
/// the probit and the tobit. Each row's latent outcome, less its offset, lies between two limits, which are equal where it is seen.
/// </summary>
internal sealed record LatentNormal(StoredLikelihood Stored, double[] Low, double[] High)
{
    /// <summary>The position of the log of the error's scale among the coefficients; negative if the scale is one.</summary>
    public int Scale { get; } = Array.FindIndex(Stored.Columns, column => column.Index == 1);

    public static Option<LatentNormal> Of(BoundLikelihood likelihood)
    {
        if (
            likelihood
            is not { Stored: { } stored, Map.IsConstrained: false, Fit: FamilyFit { OutcomeVariable: { } y } fit }
        )
            return default;
        (Expr Low, Expr High)? limits = fit.Family switch
        {
            NormalFamily => (y, y),
            BernoulliFamily { Link: var link } when link == Link.Probit => (
                Expr.If(y, 0, double.NegativeInfinity),
                Expr.If(y, double.PositiveInfinity, 0)
            ),
            Censored { Inner: NormalFamily, Lower: var lower, Upper: var upper } => (
                Expr.If(
                    lower is null ? 0 : y <= lower,
                    double.NegativeInfinity,
                    upper is null ? y : Expr.Min(y, upper)
                ),
                Expr.If(
                    upper is null ? 0 : y >= upper,
                    double.PositiveInfinity,
                    lower is null ? y : Expr.Max(y, lower)
                )
            ),
            _ => null,
        };
        // Rows that a weight repeats would each need a latent outcome.
        if (
            limits is not var (low, high)
            || (fit.Family is not NormalFamily && stored.Sample.Weights is not null)
            || stored.Columns.Count(column => column.Index > 0) > 1
            || stored.Effects.Any(each => each.Column.Index > 0)
        )
            return default;
        var offset = stored.System.Indexes[0].Equation.Offset ?? 0;
        return new Binder(stored.Sample.Data)
            .Bind([low - offset, high - offset], Arithmetic.Model)
            .Map(bound => bound.Evaluate(stored.Sample.Rows, stored.Sample.Execution))
            .Map(values => new LatentNormal(stored, values[0], values[1]))
            .ToOption();
    }

    public double DeviationAt(double[] coefficients) => Scale < 0 ? 1 : Math.Exp(coefficients[Scale]);

    /// <summary>Draws the latent outcomes, and gives them less their index.</summary>
    public double[] DrawErrors(double[] coefficients, Draws draws)
    {
        var (errors, deviation) = (new double[Low.Length], DeviationAt(coefficients));
        Stored.IndexAt(0, coefficients, 0, errors);
        for (var i = 0; i < errors.Length; i++)
            errors[i] =
                Low[i] == High[i] ? Low[i] - errors[i]
                : double.IsFinite(Low[i]) ? deviation * draws.NormalAbove((Low[i] - errors[i]) / deviation)
                : -deviation * draws.NormalAbove((errors[i] - High[i]) / deviation);
        return errors;
    }
}
