namespace PureEcon.Learning;

/// <summary>A family's half deviance and mean in each row, with their exact derivatives in the index.</summary>
internal sealed class RowLikelihood
{
    private static readonly Expr Y = new SlotNode(0);
    private static readonly Expr Index = new SlotNode(1);

    private readonly Tape loss;
    private readonly Tape mean;

    private RowLikelihood(Family family, Expr halfDeviance)
    {
        static Expr Slope(Expr formula) => Calculus.Gradient(formula, [Index])[0];
        Family = family;
        loss = Tape.Compile([halfDeviance, -Slope(halfDeviance), Slope(Slope(halfDeviance))], Arithmetic.Model);
        mean = Tape.Compile([MeanAt(Index), Slope(MeanAt(Index))], Arithmetic.Model);
    }

    public static RowLikelihood Linear { get; } = new(new NormalFamily(), 0.5 * (Y - Index) * (Y - Index));

    public Family Family { get; }

    public bool IsLinear => Family is NormalFamily;

    public static Fin<RowLikelihood> Of(Family family) =>
        family switch
        {
            NormalFamily => Linear,
            BernoulliFamily { Link: var link }
                when link == Link.Logit || link == Link.Probit || link == Link.Cloglog => new RowLikelihood(
                family,
                -link.LogProbability(Y, Index)
            ),
            PoissonFamily { Link: var link } when link == Link.Log => new RowLikelihood(
                family,
                Y * (Expr.Log(Expr.Max(Y, double.Epsilon)) - Index - 1) + Expr.Exp(Index)
            ),
            _ => new InvalidOption(
                nameof(Family),
                $"The family {family.Name} cannot be penalized.",
                "Use the normal family, the Bernoulli with a logit, probit or cloglog link, or the Poisson with its log link."
            ),
        };

    public Expr MeanAt(Expr index) => Family.Mean(new(index, _ => 0));

    /// <summary>Any value of a binary outcome but zero is a success.</summary>
    public double[] Coded(double[] outcome) =>
        Family is BernoulliFamily ? Array.ConvertAll(outcome, value => value == 0 ? 0.0 : 1) : outcome;

    /// <summary>Each row's half deviance, its score and its curvature, in new arrays or in those of an earlier call.</summary>
    public double[][] Derivatives(double[] outcome, double[] index, double[][]? reused = null) =>
        Run(loss, [outcome, index], reused);

    /// <summary>Each row's mean, and its derivative in the index.</summary>
    public (double[] Mean, double[] Slope) Means(double[] index)
    {
        var results = Run(mean, [index, index], null);
        return (results[0], results[1]);
    }

    public double[] Residuals(double[] outcome, double[] index) =>
        [.. outcome.Zip(Means(index).Mean, (value, expected) => value - expected)];

    private static double[][] Run(Tape tape, double[][] slots, double[][]? reused)
    {
        var results = reused ?? [.. Enumerable.Range(0, tape.Outputs).Select(_ => new double[slots[0].Length])];
        var machine = tape.Open(Partition.BlockRows);
        for (var start = 0; start < slots[0].Length; start += Partition.BlockRows)
        {
            machine.Run(slots, start, Math.Min(Partition.BlockRows, slots[0].Length - start));
            for (var output = 0; output < results.Length; output++)
                machine.Output(output).CopyTo(results[output].AsSpan(start));
        }
        return results;
    }
}
