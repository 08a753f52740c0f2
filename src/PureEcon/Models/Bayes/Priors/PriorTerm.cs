namespace PureEcon.Bayes;

/// <summary>Turns jointly normal parameters into independent ones: their deviations from the means, times a triangle.</summary>
internal sealed record Whitening(double[] Means, Matrix Map)
{
    public double LogDeterminant { get; } = Map.Diagonal().Sum(Math.Log);

    public Matrix Transposed { get; } = Map.Transpose();
}

/// <summary>A prior bound to the positions of its parameters, whose densities it computes as one vector.</summary>
internal sealed class PriorTerm
{
    private readonly (Tape Value, Tape WithSlopes) tapes;
    private readonly Dictionary<string, int> read;
    private readonly Whitening? whitening;

    /// <param name="logDensity">A formula of <see cref="PriorDensity.X"/> and of parameters.</param>
    /// <param name="members">The positions of the parameters that it is for.</param>
    /// <param name="positionOf">Finds the parameters that it reads.</param>
    /// <param name="whitening">For a joint prior, what the formula is the density of.</param>
    public PriorTerm(Expr logDensity, int[] members, Func<string, int> positionOf, Whitening? whitening)
    {
        (Members, this.whitening) = (members, whitening);
        read = logDensity.Parameters.ToDictionary(name => name, positionOf);
        var slopes = Calculus.Gradient(logDensity, [PriorDensity.X, .. read.Keys.Select(Expr.Parameter)]);
        tapes = (
            Tape.Compile([logDensity], Arithmetic.Model),
            Tape.Compile([logDensity, .. slopes], Arithmetic.Model)
        );
    }

    public int[] Members { get; }

    public static LogDensity OpenAll(PriorTerm[] terms)
    {
        var opened = Array.ConvertAll(terms, term => term.Open());
        return (point, gradient) =>
        {
            var sum = 0.0;
            foreach (var term in opened)
                sum += term(point, gradient);
            return sum;
        };
    }

    /// <summary>Makes a function that gives each member's own log density, valid until its next call.</summary>
    public Func<double[], double[]> OpenEach()
    {
        var (machine, slots, each) = (
            tapes.Value.Open(Members.Length),
            new[] { new double[Members.Length] },
            new double[Members.Length]
        );
        return point =>
        {
            Run(machine, slots, point);
            machine.Output(0).CopyTo(each);
            return each;
        };
    }

    private LogDensity Open()
    {
        var (plain, full, slots) = (
            tapes.Value.Open(Members.Length),
            tapes.WithSlopes.Open(Members.Length),
            new[] { new double[Members.Length] }
        );
        int[] hyperparameters = [.. read.Values];
        return (point, gradient) =>
        {
            var machine = gradient is null ? plain : full;
            Run(machine, slots, point);
            if (gradient is not null)
            {
                var slopes = whitening is null ? machine.Output(1) : whitening.Transposed.Times(machine.Output(1));
                for (var i = 0; i < Members.Length; i++)
                    gradient[Members[i]] += slopes[i];
                for (var h = 0; h < hyperparameters.Length; h++)
                    gradient[hyperparameters[h]] += Sums.Of(machine.Output(2 + h));
            }
            return Sums.Of(machine.Output(0)) + (whitening?.LogDeterminant ?? 0);
        };
    }

    private void Run(Tape.Machine machine, double[][] slots, double[] point)
    {
        for (var i = 0; i < Members.Length; i++)
            slots[0][i] = point[Members[i]] - (whitening?.Means[i] ?? 0);
        whitening?.Map.Times(slots[0]).CopyTo(slots[0], 0);
        if (read.Count > 0)
            machine.SetParameters(name => point[read[name]]);
        machine.Run(slots, 0, Members.Length);
    }
}
