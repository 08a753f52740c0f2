namespace PureEcon.Selection;

/// <summary>A row's term of a likelihood, given the formula of each named index.</summary>
internal delegate Expr RowTerm(Func<string, Expr> index);

/// <summary>One outcome's own likelihood, which is a factor of the joint one when the errors are independent.</summary>
/// <param name="Indexes">Its equations, the main one first, each with the constant at which to start.</param>
/// <param name="Term">A row's term.</param>
internal sealed record OwnLikelihood((string Name, double Start)[] Indexes, RowTerm Term)
{
    public Fin<IndexSolved> Maximize(IndexSystem whole, Binder binder, Optimization options)
    {
        var own = whole.Only(Indexes.Select(index => index.Name));
        return from objective in IndexObjective.Of(own, binder, Term(own.PlaceholderOf))
            from starts in Starts.Of(own, options, [own.PointOfConstants(i => Indexes[i].Start)])
            from solved in IndexSolved.Maximize(objective, [], options, starts, hasAncillaries: true)
            select solved;
    }
}

/// <summary>A maximized <see cref="JointLikelihood"/>, with the sum of its outcomes' own maxima.</summary>
internal sealed record JointSolved(
    Inference Inference,
    IndexSolved Full,
    Dependence[] Dependences,
    Option<double> Independent
);

/// <summary>
/// The likelihood of outcomes whose errors are tied by copulas. Each outcome is first fitted alone, which finds
/// separation in its own equation, gives starting values and gives the test of independence.
/// </summary>
internal sealed record JointLikelihood(
    IndexSystem System,
    Binder Binder,
    RowTerm Term,
    OwnLikelihood[] Outcomes,
    Dependence[] Dependences
)
{
    /// <summary>A better start than the separate fits, given those.</summary>
    public Func<double[], double[]> Improve { get; init; } = start => start;

    /// <inheritdoc cref="IndexSolved.Admit"/>
    public Func<Sample, Fin<Unit>> Admit { get; init; } = _ => Check.Passed;

    public static Fin<Unit> CheckNames(Equation[] equations) =>
        equations.CountBy(equation => equation.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? new InvalidVariable(
                repeated,
                $"'{repeated}' names two equations of the model.",
                "Use two different outcomes, or rename the variable."
            )
            : Check.Passed;

    public Fin<JointSolved> Fit(Model model, ValueList<Restriction> constraints, Optimization options)
    {
        // The user's technique, start and iteration limit are for the whole model alone.
        var aside = new Optimization { Tolerance = options.Tolerance };
        var alone = Array.ConvertAll(Outcomes, outcome => outcome.Maximize(System, Binder, aside));
        // Constraints may identify what an outcome's own likelihood does not.
        if (alone.Each(fit => fit).Failed(out var fits, out var error) && constraints.Count == 0)
            return error;
        var plain = System.PointOfConstants(i => StartOf(System.Indexes[i].Equation.Name));
        var separate = alone
            .SelectMany(fit => fit.ToOption())
            .Where(fit => fit.Peak.Notes.Count == 0)
            .Aggregate(plain, (point, fit) => Starts.Borrow(System, point, fit.System, fit.Peak.Point));
        return from objective in IndexObjective.Of(System, Binder, Term(System.PlaceholderOf))
            from starts in Starts.Of(System, options, [Improve(separate), separate, plain])
            from full in IndexSolved
                .Maximize(objective, constraints, options, starts, hasAncillaries: true)
                .BiMap(solved => solved, Explained)
            from inference in (full with { Admit = Admit }).Infer(model, separate)
            select new JointSolved(
                inference,
                full,
                Dependences,
                constraints.Count == 0 ? fits!.Sum(fit => fit.Peak.Value) : Option<double>.None
            );
    }

    private double StartOf(string equation) =>
        Array.Find(Dependences, each => each.Index == equation)?.Copula.Scale.Start
        ?? Outcomes.SelectMany(outcome => outcome.Indexes).First(index => index.Name == equation).Start;

    /// <summary>As dependence becomes perfect the likelihood gains corners, at which Newton's method stalls.</summary>
    private Error Explained(Error error) =>
        error is NotConverged stalled
            ? (
                from dependence in Dependences
                from reached in stalled.LastIterate
                where reached.Name == dependence.Coefficient && dependence.IsAtBound(reached.Value)
                select new NotConverged(
                    stalled.What,
                    stalled.Iterations,
                    stalled.LastIterate,
                    dependence.BoundaryRemedy(reached.Value)
                )
            ).FirstOrDefault(stalled)
            : error;
}
