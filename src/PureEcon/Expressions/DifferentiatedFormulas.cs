namespace PureEcon;

/// <summary>
/// Formulas of parameters, and of the coordinates of simulation points as slots, with those of their first and second
/// derivatives that are not zero.
/// </summary>
internal sealed class DifferentiatedFormulas
{
    private readonly Tape tape;
    private readonly Dictionary<string, int> positions;

    public DifferentiatedFormulas(IReadOnlyList<Expr> formulas, IReadOnlyList<string> parameters)
    {
        positions = parameters.Index().ToDictionary(each => each.Item, each => each.Index);
        IEnumerable<(int Parameter, Expr Formula)> Derivatives(Expr formula) =>
            from name in formula.Parameters.Where(positions.ContainsKey)
            let derivative = formula.Derivative(Expr.Parameter(name))
            where derivative != 0
            select (positions[name], derivative);
        var first = formulas
            .SelectMany((formula, of) => Derivatives(formula).Select(each => (of, each.Parameter, each.Formula)))
            .ToArray();
        var second = (
            from slope in first
            from each in Derivatives(slope.Formula)
            where each.Parameter <= slope.Parameter
            select (slope.of, Place: Jet.Packed(slope.Parameter, each.Parameter), each.Formula)
        ).ToArray();
        (Count, First, Second) = (
            formulas.Count,
            [.. first.Select(each => (each.of, each.Parameter))],
            [.. second.Select(each => (each.of, each.Place))]
        );
        Varies = [.. formulas.Select(formula => formula.Leaves().Any(leaf => leaf is SlotNode))];
        tape = Tape.Compile(
            [.. formulas, .. first.Select(each => each.Formula), .. second.Select(each => each.Formula)],
            Arithmetic.Model
        );
    }

    public int Count { get; }

    /// <summary>Whether each formula differs from point to point.</summary>
    public bool[] Varies { get; }

    public (int Formula, int Parameter)[] First { get; }

    /// <summary>Each with its place in a packed Hessian.</summary>
    public (int Formula, int Place)[] Second { get; }

    /// <summary>With no coordinates there is one point.</summary>
    public FormulaValues At(double[] parameters, double[][] coordinates)
    {
        var count = coordinates.FirstOrDefault()?.Length ?? 1;
        var machine = tape.Open(
            Math.Min(count, Partition.BlockRows),
            name => positions.TryGetValue(name, out var at) ? parameters[at] : Missing.Value
        );
        double[][] outputs = [.. Enumerable.Range(0, tape.Outputs).Select(_ => new double[count])];
        for (var start = 0; start < count; start += Partition.BlockRows)
        {
            machine.Run(coordinates, start, Math.Min(Partition.BlockRows, count - start));
            for (var output = 0; output < outputs.Length; output++)
                machine.Output(output).CopyTo(outputs[output].AsSpan(start));
        }
        return new(
            this,
            outputs[..Count],
            outputs[Count..(Count + First.Length)],
            outputs[(Count + First.Length)..]
        );
    }
}

/// <summary>The formulas and their listed derivatives, each at every point.</summary>
internal sealed record FormulaValues(
    DifferentiatedFormulas Of,
    double[][] Values,
    double[][] First,
    double[][] Second
)
{
    /// <summary>A weighted sum of the formulas at the first point.</summary>
    public Jet Combination(Jets jets, ReadOnlySpan<double> weights)
    {
        var sum = jets.Constant(ValueOf(weights));
        var gradient = sum.Gradient;
        var hessian = sum.Hessian;
        for (var k = 0; k < First.Length && !gradient.IsEmpty; k++)
            gradient[Of.First[k].Parameter] += weights[Of.First[k].Formula] * First[k][0];
        for (var k = 0; k < Second.Length && !hessian.IsEmpty; k++)
            hessian[Of.Second[k].Place] += weights[Of.Second[k].Formula] * Second[k][0];
        return sum;
    }

    public double ValueOf(ReadOnlySpan<double> weights)
    {
        var sum = 0.0;
        for (var formula = 0; formula < Values.Length; formula++)
            sum += weights[formula] * Values[formula][0];
        return sum;
    }

    /// <summary>Each formula at the first point.</summary>
    public Jet[] Each(Jets jets) =>
        [
            .. Values.Select(
                (_, formula) => Combination(jets, [.. Values.Select((_, other) => other == formula ? 1 : 0)])
            ),
        ];
}
