namespace PureEcon;

/// <summary>
/// A row's log density given its latent variables, bound to data. Its slots are any linear indexes, then the latent
/// variables, and then whatever else is given for each row.
/// </summary>
/// <param name="Levels">The groups.</param>
/// <param name="FirstDraw">The slot of the first latent variable.</param>
/// <param name="Term">The log density.</param>
/// <param name="Value">It, bound.</param>
/// <param name="Curvature">It, its gradient in the latent variables, and its packed Hessian in them.</param>
internal sealed record Integrand(
    IReadOnlyList<LatentLevel> Levels,
    int FirstDraw,
    Expr Term,
    Evaluator Value,
    Evaluator Curvature
)
{
    public int Dimensions { get; } = Levels.Sum(level => level.Dimensions);

    /// <summary>The level of each latent variable.</summary>
    public int[] LevelOf { get; } =
    [.. Levels.SelectMany((level, position) => Enumerable.Repeat(position, level.Dimensions))];

    public Expr[] Draws => [.. Enumerable.Range(FirstDraw, Dimensions).Select(slot => new SlotNode(slot))];

    /// <summary>From a term that reads <see cref="DrawNode"/>s.</summary>
    public static Fin<Integrand> Of(
        IReadOnlyList<LatentLevel> levels,
        int firstDraw,
        Expr term,
        Binder binder,
        Execution execution
    )
    {
        var slotted = term.Rewrite(node => node is DrawNode draw ? new SlotNode(firstDraw + draw.Slot) : node);
        Expr[] draws =
        [
            .. Enumerable
                .Range(firstDraw, levels.Sum(level => level.Dimensions))
                .Select(slot => new SlotNode(slot)),
        ];
        return from hoisted in binder.Hoist([slotted], execution)
            let gradient = Calculus.Gradient(hoisted[0], draws)
            from value in Bind(hoisted, binder)
            from curvature in Bind(
                [
                    hoisted[0],
                    .. gradient,
                    .. gradient.SelectMany((slope, k) => Calculus.Gradient(slope, draws[..(k + 1)])),
                ],
                binder
            )
            select new Integrand(levels, firstDraw, hoisted[0], value, curvature);
    }

    public static Fin<Evaluator> Bind(IReadOnlyList<Expr> formulas, Binder binder) =>
        binder.Bind(formulas, Arithmetic.Model, withParameters: true);
}

/// <summary>One thread's slots for the rows of a block, at one point, and the formulas computed from them.</summary>
internal sealed class LatentRows(Sample sample, double[][] indexes, Func<string, double> parameters, int capacity)
{
    private readonly Dictionary<Evaluator, (Tape.Machine Machine, double[][] Outputs)> opened = [];
    private double[][] slots = indexes;

    /// <summary>The space for a slot's value in each row.</summary>
    public double[] Slot(int number)
    {
        if (number >= slots.Length)
            slots =
            [
                .. slots,
                .. Enumerable.Range(slots.Length, number + 1 - slots.Length).Select(_ => new double[capacity]),
            ];
        return slots[number];
    }

    /// <summary>Each formula in each row. The values last until the same formulas are computed again.</summary>
    public double[][] Compute(Evaluator formulas, Block block)
    {
        if (!opened.TryGetValue(formulas, out var own))
            opened[formulas] = own = (
                formulas.Open(parameters),
                [.. Enumerable.Range(0, formulas.Outputs).Select(_ => new double[capacity])]
            );
        for (var done = 0; done < block.Count; done += Partition.BlockRows)
        {
            formulas.Run(
                own.Machine,
                sample.Rows,
                block.Start + done,
                Math.Min(Partition.BlockRows, block.Count - done),
                slots,
                done
            );
            for (var output = 0; output < own.Outputs.Length; output++)
                own.Machine.Output(output).CopyTo(own.Outputs[output].AsSpan(done));
        }
        return own.Outputs;
    }
}
