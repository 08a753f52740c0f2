namespace PureEcon;

/// <summary>
/// A forecast's equations, bound to working columns that the solver fills in. Each batch of panels touches only
/// its own rows of them, so batches run side by side.
/// </summary>
internal sealed class ForecastSystem
{
    private readonly Dictionary<string, (int Equation, int Position)> coefficients = [];
    private EquationBlock[] blocks = [];

    private ForecastSystem(ValueList<ForecastEquation> equations, Dataset data, ForecastHorizon horizon)
    {
        (Equations, Horizon) = (equations, horizon);
        double[] History(string name) =>
            [
                .. horizon.IsHistory.Select(
                    (past, row) => past && data.Contains(name) ? data[name][row] : Missing.Value
                ),
            ];
        Solved = [.. equations.Select(equation => History(equation.Variable))];
        Shocks = [.. equations.Select(_ => new double[data.RowCount])];
        foreach (var (i, equation) in equations.Index())
        foreach (var (position, label) in (equation.Fit?.Coefficients.Labels ?? []).Index())
            coefficients[CoefficientName(i, label.FullName)] = (i, position);
    }

    public ValueList<ForecastEquation> Equations { get; }

    public ForecastHorizon Horizon { get; }

    /// <summary>Each equation's variable, by row of the data.</summary>
    public double[][] Solved { get; }

    /// <summary>Each equation's error, by row of the data.</summary>
    public double[][] Shocks { get; }

    /// <summary>Each equation's estimated coefficients.</summary>
    public double[][] Estimated =>
        [.. Equations.Select(equation => equation.Fit?.Coefficients.Values.ToArray() ?? [])];

    public static Fin<ForecastSystem> Of(Forecast request, Dataset data, ForecastHorizon horizon) =>
        from _ in CheckVariables([.. request.Equations.Select(equation => equation.Variable)], data)
        let system = new ForecastSystem(request.Equations, data, horizon)
        from sides in request
            .Equations.Index()
            .Each(each => each.Item.RightSide().Bind(side => system.Working(side, each.Index, request.Static)))
        from bound in system.Bind(sides, data)
        select bound;

    /// <summary>The forecasts at the estimates, with no errors.</summary>
    public Fin<Column[]> Solve(Execution execution)
    {
        var (estimated, unsolved) = (Estimated, new int?[Horizon.Batches.Length]);
        execution.ForEach(unsolved.Length, batch => unsolved[batch] = Solve(batch, estimated, execution));
        if (execution.IsCancelled)
            return new Cancelled();
        if (unsolved.FirstOrDefault(row => row is not null) is { } failed)
            return new NotApplicable(
                $"Newton's method found no single solution of the simultaneous equations at {Horizon.Describe(failed)}.",
                "Check that they determine their variables, and that no identity repeats another."
            );
        return Equations.Select((equation, i) => Column.Of(equation.Variable, Solved[i])).ToArray();
    }

    /// <summary>Solves one batch, period by period. Gives the first row, if any, in which no solution was found.</summary>
    public int? Solve(int batch, double[][] values, Execution execution)
    {
        double Coefficient(string name) => values[coefficients[name].Equation][coefficients[name].Position];
        int? unsolved = null;
        foreach (var rows in Horizon.Batches[batch].TakeWhile(_ => !execution.IsCancelled))
        foreach (var block in blocks)
            if (block.Solve(rows, Horizon.Previous, Coefficient) is { } row)
                unsolved ??= row;
        return unsolved;
    }

    private static Fin<Unit> CheckVariables(string[] names, Dataset data)
    {
        if (names.Length == 0)
            return new InvalidOption(
                nameof(Forecast.Equations),
                "The forecast has no equations.",
                "Give it a fit or an identity."
            );
        if (names.CountBy(name => name).FirstOrDefault(uses => uses.Value > 1).Key is { } repeated)
            return new InvalidVariable(repeated, $"Two equations determine '{repeated}'.", "Keep one of them.");
        return names
            .Where(data.Contains)
            .Each(name => data[name].Numeric("a forecast variable"))
            .Map(_ => Unit.Default);
    }

    private static string CoefficientName(int equation, string name) => Invariant($"({equation}) {name}");

    private static VariableNode Shock(int equation) => new(Invariant($"(shock {equation})"), default);

    private VariableNode Unknown(int equation) => new($"(forecast of {Equations[equation].Variable})", default);

    /// <summary>A right side in terms of the working columns, with coefficients that no other equation shares.</summary>
    private Fin<Expr> Working(Expr side, int equation, bool isStatic)
    {
        var determined = Equations.Index().ToDictionary(each => each.Item.Variable, each => each.Index);
        Expr At(string name, int lag) =>
            (isStatic && lag > 0 ? new VariableNode(name, default) : Unknown(determined[name])).Lagged(lag);
        Expr Renamed(Expr node) =>
            node switch
            {
                ParameterNode parameter => Expr.Parameter(CoefficientName(equation, parameter.Name)),
                VariableNode { Shift.Lag: >= 0 } variable when determined.ContainsKey(variable.Name) => Expr.Sum(
                    variable.Shift.Expand().Select(term => term.Weight * At(variable.Name, term.Lag))
                ),
                not CallNode when node.Variables.FirstOrDefault(determined.ContainsKey) is { } name =>
                    new MalformedNode(
                        new InvalidVariable(
                            name,
                            $"The forecast determines '{name}', and the equation of '{Equations[equation].Variable}' uses it as a lead, a factor or with a subscript.",
                            "Use only its current and lagged values."
                        )
                    ),
                _ => node,
            };
        return (side.Rewrite(Renamed) + Shock(equation)).Checked();
    }

    private Fin<ForecastSystem> Bind(Expr[] sides, Dataset data)
    {
        var all = Enumerable.Range(0, sides.Length).ToArray();
        var binder = new Binder(
            data.WithColumns([
                .. data.Columns,
                .. all.Select(i => new Column(Unknown(i).Name, Solved[i])),
                .. all.Select(i => new Column(Shock(i).Name, Shocks[i])),
            ])
        );
        var reads = Array.ConvertAll(sides, side => all.Where(j => side.Leaves().Contains(Unknown(j))).ToArray());
        Fin<EquationBlock> Block(int[] members)
        {
            Expr[] unknowns = [.. members.Select(Unknown)];
            var isSimultaneous = members.Length > 1 || reads[members[0]].Contains(members[0]);
            Expr[] slopes = isSimultaneous
                ? [.. members.SelectMany(i => Calculus.Gradient(sides[i], unknowns))]
                : [];
            return binder
                .Bind([.. members.Select(i => sides[i]), .. slopes], Arithmetic.Data, withParameters: true)
                .Map(bound => new EquationBlock(bound, [.. members.Select(i => Solved[i])], isSimultaneous));
        }
        if (InOrderOfNeed(reads).Each(Block).Failed(out var ordered, out var error))
            return error;
        blocks = ordered;
        return this;
    }

    /// <summary>Gathers the equations that need one another within a period, and puts each group after those that it needs.</summary>
    private static IEnumerable<int[]> InOrderOfNeed(int[][] reads)
    {
        ValueList<int> Needs(int equation)
        {
            List<int> found = [equation];
            for (var next = 0; next < found.Count; next++)
                found.AddRange([.. reads[found[next]].Except(found)]);
            return [.. found.Order()];
        }
        return Enumerable
            .Range(0, reads.Length)
            .GroupBy(Needs)
            .OrderBy(group => group.Key.Count)
            .Select(group => group.ToArray());
    }
}
