namespace PureEcon;

/// <summary>A linear function of estimates, with their own t or z inference: Stata's <c>lincom</c>.</summary>
public sealed record LinearCombination(Expr Formula) : IStep<IHasEstimates, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(IHasEstimates input, Execution? execution = null) =>
        from linear in input.Estimates.Linearize([Formula])
        from _ in Check.That(
            linear.IsLinear,
            () =>
                new NotApplicable(
                    $"\"{Formula}\" is not linear in the coefficients.",
                    "Use NonlinearCombination (nlcom)."
                )
        )
        select input.Estimates.Derive([new("", "(1)")], linear.Values, linear.Jacobian) with
        {
            Title = "Linear combination",
            Legend = [new("(1)", $"{Formula}")],
        };
}

/// <summary>Named functions of estimates, by the delta method and with z inference: Stata's <c>nlcom</c>.</summary>
public sealed record NonlinearCombination(params ValueList<(string Name, Expr Formula)> Functions)
    : IStep<IHasEstimates, Estimates>
{
    /// <summary>One function.</summary>
    public NonlinearCombination(string Name, Expr Formula)
        : this([(Name, Formula)]) { }

    /// <inheritdoc/>
    public Fin<Estimates> Run(IHasEstimates input, Execution? execution = null) =>
        from _ in Check.That(
            Functions.Count > 0 && Functions.DistinctBy(function => function.Name).Count() == Functions.Count,
            () =>
                new InvalidOption(
                    nameof(Functions),
                    "There are no functions, or two with one name.",
                    "Give each function its own name."
                )
        )
        from derived in input.Estimates.Derive([
            .. Functions.Select(function => (new Label("", function.Name), function.Formula)),
        ])
        select derived.InLargeSample() with
        {
            Title = "Nonlinear combinations",
            Legend = [.. Functions.Select(function => new Figure(function.Name, $"{function.Formula}"))],
        };
}
