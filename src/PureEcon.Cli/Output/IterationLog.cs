namespace PureEcon.Cli;

/// <summary>What to show of a maximizer's steps, besides the objective and each step's length.</summary>
internal sealed record IterationLog(bool Parameters, bool Gradient, bool Hessian)
{
    /// <summary>Null if no option asks for a log.</summary>
    public static IterationLog? AskedFor(Options options)
    {
        var log = new IterationLog(options.Flag("tr:ace"), options.Flag("grad:ient"), options.Flag("hess:ian"));
        return options.Flag("log") | options.Flag("showstep") || log != new IterationLog(false, false, false)
            ? log
            : null;
    }

    public Report Of(IndexFit fit)
    {
        static ValueList<Cell> Line(Iteration step, int number) =>
            [
                Cell.Fixed(number, 0),
                Cell.Fixed(step.Objective, 6),
                $"{step.Technique}",
                step.StepLength,
                step.NotConcave ? "not concave" : "",
            ];
        Table ByStep(string name, Func<Iteration, ValueList<double>> values) =>
            Vectors(name, fit, fit.Iterations.Select((step, number) => (Invariant($"{number}"), values(step))));
        return new("Iterations")
        {
            Tables =
            [
                new(["Step", "Objective", "Technique", "Length", ""], [.. fit.Iterations.Select(Line)]),
                .. Parameters ? [ByStep("Parameters", step => step.Parameters)] : Array.Empty<Table>(),
                .. Gradient ? [ByStep("Gradient", step => step.Gradient)] : Array.Empty<Table>(),
                .. Hessian ? fit.Iterations.Select((step, number) => HessianAt(fit, step, number)) : [],
            ],
        };
    }

    private static Table HessianAt(IndexFit fit, Iteration step, int number)
    {
        var objective = fit as IHasObjective ?? throw new Refusal("The option hessian is for likelihoods.");
        var hessian = objective.ObjectiveAt(step.Parameters).OrRefuse().Hessian;
        var rows = fit.Coefficients.Names.Select(
            (name, i) => (name, fit.Coefficients.Select((_, j) => hessian[i, j]).ToValueList())
        );
        return Vectors(Invariant($"Hessian {number}"), fit, rows);
    }

    private static Table Vectors(
        string title,
        IndexFit fit,
        IEnumerable<(string Name, ValueList<double> Values)> rows
    ) =>
        new(
            [title, .. fit.Coefficients.Names],
            [
                .. rows.Where(row => row.Values.Count > 0)
                    .Select(row => (ValueList<Cell>)[row.Name, .. row.Values.Select(value => (Cell)value)]),
            ]
        );
}
