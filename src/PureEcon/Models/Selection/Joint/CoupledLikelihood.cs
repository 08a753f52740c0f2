namespace PureEcon.Selection;

/// <summary>A row's term of a likelihood, given the formula of each named index.</summary>
internal delegate Expr RowTerm(Func<string, Expr> index);

/// <summary>One outcome's own likelihood, which is a factor of the joint one when the errors are independent.</summary>
/// <param name="Indexes">Its equations, the main one first, each with the constant at which to start.</param>
/// <param name="Term">A row's term.</param>
internal sealed record OwnLikelihood((string Name, double Start)[] Indexes, RowTerm Term)
{
    /// <summary>Refuses a maximum that leaves no error for another outcome's to depend on.</summary>
    public Func<Peak, Fin<Unit>> CheckHasError { get; init; } = _ => Check.Passed;

    /// <summary>The working parameters at which the main index starts; empty to start it at its constant.</summary>
    public double[] MainStart { get; init; } = [];

    public Fin<IndexSolved> Maximize(IndexSystem whole, Binder binder, Optimization options)
    {
        var own = whole.Only(Indexes.Select(index => index.Name));
        return from objective in IndexObjective.Of(own, binder, Term(own.PlaceholderOf))
            let plain = own.PointOfConstants(i => Indexes[i].Start)
            from starts in Starts.Of(own, options, [[.. MainStart, .. plain[MainStart.Length..]]])
            from solved in IndexSolved.Maximize(objective, [], options, starts, hasAncillaries: true)
            select solved;
    }
}

/// <summary>A maximized <see cref="CoupledLikelihood"/>, with the dependences that are on a boundary and the sum of its outcomes' own maxima.</summary>
internal sealed record CoupledSolved(
    Inference Inference,
    IndexSolved Full,
    Dependence[] Dependences,
    Dependence[] AtBound,
    Option<double> Independent
);

/// <summary>
/// The likelihood of outcomes whose errors are tied by copulas. Each outcome is first fitted alone, which finds
/// separation in its own equation, gives starting values and gives the test of independence.
/// </summary>
internal sealed record CoupledLikelihood(
    IndexSystem System,
    Binder Binder,
    RowTerm Term,
    OwnLikelihood[] Outcomes,
    Dependence[] Dependences
)
{
    // A search that has not converged by now is checked for a dependence that is running off.
    private const int Patience = 50;

    /// <summary>A better start than the separate fits, given those.</summary>
    public Func<double[], double[]> Improve { get; init; } = start => start;

    /// <inheritdoc cref="IndexSolved.Admit"/>
    public Func<Sample, Fin<Unit>> Admit { get; init; } = _ => Check.Passed;

    /// <summary>Whether a search has stalled where more iterations cannot help.</summary>
    public Func<NotConverged, bool> IsHopeless { get; init; } = _ => false;

    public static Fin<Unit> CheckNames(Equation[] equations) =>
        equations.CountBy(equation => equation.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? new InvalidVariable(
                repeated,
                $"'{repeated}' names two equations of the model.",
                "Use two different outcomes, or rename the variable."
            )
            : Check.Passed;

    public Fin<CoupledSolved> Fit(Model model, ValueList<Restriction> constraints, Optimization options)
    {
        // The user's technique, start and iteration limit are for the whole model alone.
        var aside = new Optimization { Tolerance = options.Tolerance };
        var alone = Array.ConvertAll(Outcomes, outcome => outcome.Maximize(System, Binder, aside));
        // Constraints may identify what an outcome's own likelihood does not.
        if (alone.Each(fit => fit).Failed(out var fits, out var error) && constraints.Count == 0)
            return error;
        // A user who constrains or starts the search may know of a maximum all the same.
        if (
            constraints.Count + options.Start.Count == 0
            && Outcomes
                .Index()
                .Each(each => each.Item.CheckHasError(fits![each.Index].Peak))
                .Failed(out _, out error)
        )
            return error;
        var plain = System.PointOfConstants(i => StartOf(System.Indexes[i].Equation.Name));
        var separate = alone
            .SelectMany(fit => fit.ToOption())
            .Where(fit => fit.Peak.Notes.Count == 0)
            .Aggregate(plain, (point, fit) => Starts.Borrow(System, point, fit.System, fit.Peak.Point));
        return from objective in IndexObjective.Of(System, Binder, Term(System.PlaceholderOf))
            from starts in Starts.Of(System, options, [Improve(separate), separate, plain])
            from full in Maximize(objective, constraints, options, starts)
                .BiMap(solved => solved, failure => Explained(failure, fits is not null))
            from inference in (full with { Admit = Admit }).Infer(model, separate)
            select new CoupledSolved(
                inference,
                full,
                Dependences,
                Array.FindAll(Dependences, dependence => IsAtBound(dependence, full)),
                constraints.Count == 0 ? fits!.Sum(fit => fit.Peak.Value) : Option<double>.None
            );
    }

    /// <summary>
    /// As dependence becomes perfect the likelihood gains corners, at which Newton's method crawls. The dependence is then
    /// held just short of its bound, where the likelihood is still smooth.
    /// </summary>
    private Fin<IndexSolved> Maximize(
        IndexObjective objective,
        ValueList<Restriction> constraints,
        Optimization options,
        IEnumerable<double[]> starts
    )
    {
        Fin<IndexSolved> Run(Restriction[] held, int iterations, IEnumerable<double[]> points) =>
            IndexSolved.Maximize(
                objective,
                [.. constraints, .. held],
                options with
                {
                    MaxIterations = iterations,
                },
                points,
                hasAncillaries: true
            );
        var first = Run([], Math.Min(Patience, options.MaxIterations), starts);
        if (!first.Failed(out _, out var error) || error is not NotConverged stalled)
            return first;
        Restriction[] bounds = [.. RunningOff(stalled).Select(each => each.Dependence.HeldNearBound(each.Index))];
        if (bounds.Length == 0)
            return stalled.Iterations < Patience || options.MaxIterations <= Patience || IsHopeless(stalled)
                ? first
                : Run([], options.MaxIterations, starts);
        return System
            .PointOf(stalled.LastIterate)
            .Bind(reached => Run(bounds, options.MaxIterations, [reached]))
            .BiMap(
                solved => solved with { Peak = solved.Peak with { Free = solved.Peak.Free + bounds.Length } },
                failure => failure is Cancelled ? failure : error
            );
    }

    private IEnumerable<(Dependence Dependence, double Index)> RunningOff(NotConverged stalled) =>
        from dependence in Dependences
        from reached in stalled.LastIterate
        where reached.Name == dependence.Coefficient && dependence.IsFar(reached.Value)
        select (dependence, reached.Value);

    private double StartOf(string equation) =>
        Array.Find(Dependences, each => each.Index == equation)?.Copula.Scale.Start
        ?? Outcomes.SelectMany(outcome => outcome.Indexes).First(index => index.Name == equation).Start;

    /// <summary>A likelihood can level off well short of the boundary, as it does when one pair of binary outcomes never occurs.</summary>
    private bool IsAtBound(Dependence dependence, IndexSolved solved)
    {
        const double Level = 1e-6;
        var (position, point) = (System.Starts[System.PositionOf(dependence.Index)], solved.Peak.Point.ToArray());
        if (dependence.IsFar(point[position]))
            return true;
        point[position] = Math.CopySign(dependence.Copula.Scale.Far, point[position]);
        return Math.Abs(solved.Objective.Evaluate(point, Order.Value).Value - solved.Peak.Value) < Level;
    }

    /// <summary>Names the dependence where it is what stopped the search.</summary>
    private Error Explained(Error error, bool outcomesFitAlone) =>
        error switch
        {
            NotConverged stalled => RunningOff(stalled)
                .Select(each => new NotConverged(
                    stalled.What,
                    stalled.Iterations,
                    stalled.LastIterate,
                    each.Dependence.BoundaryRemedy(each.Index)
                ))
                .FirstOrDefault(stalled),
            InsufficientData
            or NoFiniteMaximum
                when outcomesFitAlone
                    && Dependences.Length > 0
                    && !ReferenceEquals(error, Maximization.Infeasible) => new InsufficientData(
                $"Each outcome can be fitted alone, but together they have no single maximum: {string.Join(" or ", Dependences.Select(each => each.Name))} runs to the boundary of its range, or nothing identifies it.",
                $"Use more observations or other regressors, or constrain _b[{Dependences[0].Coefficient}]."
            ),
            _ => error,
        };
}
