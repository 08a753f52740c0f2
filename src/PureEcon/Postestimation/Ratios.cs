namespace PureEcon;

/// <summary>
/// The exponentials of the main equation's coefficients: odds ratios after a logit, incidence-rate ratios after a
/// count model, and every outcome's relative-risk ratios after a multinomial logit. Tests are against one, and intervals are the exponentials of the coefficients' own.
/// </summary>
public sealed record Ratios : IStep<IHasEstimates, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(IHasEstimates input, Execution? execution = null)
    {
        var labels = input.Estimates.Labels;
        var siblings = (input as ModelFit)?.RatioEquations ?? [];
        var main = labels.Where(label => label.Equation == labels[0].Equation || siblings.Contains(label.Equation));
        return input
            .Estimates.Derive([
                .. main.Select(label =>
                    (label with { Scale = IntervalScale.Ratio }, Expr.Exp(Expr.Parameter(label.FullName)))
                ),
            ])
            .Map(ratios => ratios with { Title = "Exponentiated coefficients" });
    }
}
