namespace PureEcon;

/// <summary>Functions of estimates, with variances from their exact derivatives, or from a posterior's draws.</summary>
internal static class DeltaMethod
{
    public static Fin<Estimates> Derive(
        this Estimates estimates,
        IReadOnlyList<(Label Label, Expr Formula)> functions
    ) =>
        estimates.Draws is not null
            ? from resolved in functions.Each(function =>
                estimates.Resolve(function.Formula, bareNamesAreCoefficients: true)
            )
            from derived in estimates.OfDraws(
                [.. functions.Select(function => function.Label)],
                estimates.Functions(resolved)
            )
            select derived with
            {
                Definitions = [.. functions.Select(function => function.Formula)],
            }
            : estimates
                .Linearize([.. functions.Select(function => function.Formula)])
                .Map(linear =>
                    estimates.Derive(
                        [.. functions.Select(function => function.Label)],
                        linear.Values,
                        linear.Jacobian
                    ) with
                    {
                        Definitions = [.. functions.Select(function => function.Formula)],
                    }
                );

    /// <summary>The formulas' values and derivatives at the estimates. A bare name in a formula is a coefficient.</summary>
    public static Fin<(double[] Values, Matrix Jacobian, bool IsLinear)> Linearize(
        this Estimates estimates,
        IReadOnlyList<Expr> formulas
    ) =>
        formulas
            .Each(formula => estimates.Resolve(formula, bareNamesAreCoefficients: true))
            .Bind<(double[], Matrix, bool)>(resolved =>
            {
                var gradients = Array.ConvertAll(
                    resolved,
                    formula => Calculus.Gradient(formula, estimates.Parameters())
                );
                double[] Evaluate(Expr[] some) =>
                    Tape.Compile(some, Arithmetic.Model).Evaluate(estimates.ValueOf());
                var (values, rows) = (Evaluate(resolved), Array.ConvertAll(gradients, Evaluate));
                if (
                    formulas
                        .Where((_, i) => !double.IsFinite(values[i]) || !rows[i].All(double.IsFinite))
                        .FirstOrDefault() is
                    { } undefined
                )
                    return new NotApplicable(
                        $"\"{undefined}\" or its derivative is undefined at the estimates.",
                        "Check it for a division by zero or the logarithm of a negative number."
                    );
                return (
                    values,
                    Matrix.OfRows(rows, estimates.Count),
                    gradients.SelectMany(gradient => gradient).All(derivative => derivative is ConstantNode)
                );
            });

    /// <summary>The estimates as parameters of formulas, under their full names.</summary>
    public static Expr[] Parameters(this Estimates estimates) =>
        [.. estimates.Labels.Select(label => Expr.Parameter(label.FullName))];

    /// <summary>Gives an estimate by its full name, and zero for any other parameter, as an omitted term has.</summary>
    public static Func<string, double> ValueOf(this Estimates estimates)
    {
        var values = estimates
            .Labels.Select(label => label.FullName)
            .Zip(estimates.Values, KeyValuePair.Create)
            .DistinctBy(each => each.Key)
            .ToDictionary();
        return name => values.GetValueOrDefault(name);
    }

    /// <summary>Spells each coefficient of a user's formula by its full name.</summary>
    public static Fin<Expr> Resolve(this Estimates estimates, Expr formula, bool bareNamesAreCoefficients)
    {
        Expr Coefficient(string name) =>
            estimates
                .IndexOf(name)
                .Match(
                    Succ: index => Expr.Parameter(estimates.Labels[index].FullName),
                    Fail: error => new MalformedNode(error)
                );
        return formula
            .Rewrite(node =>
                node switch
                {
                    ParameterNode parameter => Coefficient(parameter.Name),
                    not (ConstantNode or CallNode or MalformedNode) when bareNamesAreCoefficients => Coefficient(
                        $"{node}"
                    ),
                    _ => node,
                }
            )
            .Checked();
    }
}
