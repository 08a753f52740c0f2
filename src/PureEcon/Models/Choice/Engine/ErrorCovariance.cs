namespace PureEcon.Choice;

/// <summary>
/// The covariance of a probit's errors as formulas of parameters. In their names the base is alternative 1, the scale
/// alternative is 2, and the others follow in order.
/// </summary>
internal sealed class ErrorCovariance(int count, int baseline, int scale)
{
    private readonly int[] order =
    [
        .. Enumerable
            .Range(0, count)
            .OrderBy(i =>
                i == baseline ? 0
                : i == scale ? 1
                : 2
            ),
    ];
    private readonly OrderedDictionary<string, (ChoiceParameter Parameter, (Label, Expr)? Natural)> parameters = [];

    public IEnumerable<ChoiceParameter> Parameters => parameters.Values.Select(each => each.Parameter);

    public IEnumerable<(Label, Expr)> Derived =>
        parameters.Values.Select(each => each.Natural).OfType<(Label, Expr)>();

    /// <summary>Cholesky's factor of the differences from the base, whose first variance is 2. It starts at independent errors.</summary>
    public Expr[] Differenced()
    {
        var factor = new Expr[count, count];
        for (var i = 1; i < count; i++)
        for (var j = 1; j <= i; j++)
            factor[i, j] =
                i == 1 ? Math.Sqrt(2)
                : i == j ? Expr.Exp(Parameter(Invariant($"lnl{i}_{i}"), Math.Log((i + 1.0) / i) / 2))
                : Parameter(Invariant($"l{i}_{j}"), 1 / Math.Sqrt(j * (j + 1.0)));
        return Packed(
            (i, j) => Expr.Sum(Enumerable.Range(1, Math.Min(i, j)).Select(k => factor[i, k] * factor[j, k]))
        );
    }

    public Fin<Expr[]> Structural(StructuralErrors errors)
    {
        if (
            errors.Deviations.Entries is { } row && (row.Rows != 1 || row.Columns != count)
            || errors.Correlations.Entries is { } square && (square.Rows != count || square.Columns != count)
        )
            return new InvalidOption(
                nameof(StructuralErrors),
                Invariant(
                    $"With {count} alternatives, standard deviations need a 1 by {count} matrix, and correlations a {count} by {count} one."
                ),
                "Correct its size."
            );
        Expr[] deviations =
        [
            .. order.Select(
                (alternative, i) =>
                    Entry(
                        errors.Deviations.At(0, alternative, Invariant($"{i + 1}"), normalizes: i < 2),
                        1,
                        ("lnsigma", "sigma"),
                        IntervalScale.Log
                    )
            ),
        ];
        var correlations = new Expr[count, count];
        for (var i = 0; i < count; i++)
        for (var j = 0; j < i; j++)
            correlations[i, j] = correlations[j, i] = Entry(
                errors.Correlations.At(
                    Math.Max(order[i], order[j]),
                    Math.Min(order[i], order[j]),
                    Invariant($"{i + 1}_{j + 1}"),
                    normalizes: j == 0
                ),
                0,
                ("atanhr", "rho"),
                IntervalScale.Atanh
            );
        var covariance = Packed((i, j) => deviations[i] * deviations[j] * (i == j ? 1 : correlations[i, j]));
        var atStart = Tape.Compile(covariance, Arithmetic.Model).Evaluate(_ => 0);
        return
            deviations.All(each => each is not ConstantNode { Value: <= 0 })
            && Triangle.OfPositiveDefinite(Matrix.Create(count, count, (i, j) => atStart[Jet.Packed(i, j)])).IsSome
            ? covariance
            : new InvalidOption(
                nameof(StructuralErrors),
                "The fixed values are those of no covariance matrix.",
                "Use positive standard deviations, and smaller correlations."
            );
    }

    private Expr Entry(
        (string? Suffix, double? Value) rule,
        double standard,
        (string Working, string Natural) stem,
        IntervalScale range
    )
    {
        if (rule.Suffix is not { } suffix)
            return rule.Value ?? standard;
        var (name, working) = (stem.Working + suffix, Parameter(stem.Working + suffix, 0));
        var natural = range == IntervalScale.Log ? Expr.Exp(working) : Expr.Tanh(working);
        parameters[name] = parameters[name] with { Natural = (new("", stem.Natural + suffix, range), natural) };
        return natural;
    }

    private Expr Parameter(string name, double start)
    {
        parameters.TryAdd(name, (new(new(Label.Ancillary, name), start), null));
        return parameters[name].Parameter.Formula;
    }

    /// <summary>From entries in the order of the names, a packed triangle in the alternatives' own order.</summary>
    private Expr[] Packed(Func<int, int, Expr> entry) =>
        Calculus.Simplify([
            .. from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(0, i + 1)
            select entry(Array.IndexOf(order, i), Array.IndexOf(order, j)),
        ]);
}
