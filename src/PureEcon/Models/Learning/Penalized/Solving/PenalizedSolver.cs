namespace PureEcon.Learning;

/// <summary>A penalty: each coordinate's loading times the level times <c>mixing |b| + (1 - mixing) b² / 2</c>.</summary>
internal sealed record Penalty(double Level, double Mixing, double[] Loadings)
{
    public double Absolute(int j) => Loadings[j] == 0 ? 0 : Level * Loadings[j] * Mixing;

    public double Squared(int j) => Loadings[j] == 0 || Mixing == 1 ? 0 : Level * Loadings[j] * (1 - Mixing);

    public double At(double[] point)
    {
        var sum = 0.0;
        for (var j = 0; j < point.Length; j++)
            if (point[j] != 0)
                sum += Absolute(j) * Math.Abs(point[j]) + Squared(j) * point[j] * point[j] / 2;
        return sum;
    }
}

/// <summary>
/// Minimizes a penalized loss by proximal Newton steps, each from where the last penalty left it. Only columns that have
/// broken their optimality condition get second derivatives, and those are renewed only when they stop serving.
/// </summary>
internal sealed class PenalizedSolver
{
    private const int MostSteps = 200;
    private const int MostHalvings = 40;

    /// <summary>The optimality conditions hold to this share of the outcome's standard deviation.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>Second derivatives are renewed when a step leaves more than this share of the error.</summary>
    private const double SlowRate = 0.05;

    private readonly PenalizedQuadratic quadratic = new();
    private readonly bool[] isMember;

    /// <param name="loss">What to minimize.</param>
    /// <param name="start">Where to begin; by default at the constant alone.</param>
    /// <param name="admitAll">Whether every column will be needed, so that one pass over the rows gives all second derivatives.</param>
    public PenalizedSolver(Loss loss, double[]? start = null, bool admitAll = false)
    {
        (Loss, Slope) = (loss, new double[loss.Size]);
        Point = start ?? [loss.Family.Family.Start(loss.Outcome), .. new double[loss.Size - 1]];
        Value = loss.Evaluate(Point, Slope);
        isMember = [.. Point.Select((value, j) => j == 0 || value != 0 || (admitAll && loss.Scales[j] > 0))];
        Renew([.. Enumerable.Range(0, loss.Size).Where(j => isMember[j])]);
    }

    public Loss Loss { get; }

    /// <summary>The standardized coefficients. A new solution is a new array.</summary>
    public double[] Point { get; private set; }

    public double Value { get; private set; }

    public double[] Slope { get; }

    /// <summary>False if it found no minimum, as where an index model separates its outcomes.</summary>
    public bool Solve(Penalty penalty)
    {
        var (tolerance, last) = (Tolerance * Math.Sqrt(Loss.Outcome.Variance), double.PositiveInfinity);
        for (var step = 0; step < MostSteps; step++)
        {
            double[] errors = [.. Point.Select((_, j) => ErrorOf(j, penalty))];
            var worst = errors.Max();
            if (worst <= tolerance)
                return true;
            var isSlow = worst > SlowRate * last;
            if (isSlow && !Loss.Family.IsLinear)
                Renew(quadratic.Members);
            // What is left then is rounding, in columns that are collinear or nearly so.
            if (!Admit(errors, tolerance) && worst > last / 2 && worst <= 1e4 * tolerance)
                return true;
            if (!Step(penalty, tolerance))
                return false;
            last = worst;
        }
        return false;
    }

    private void Renew(IReadOnlyList<int> members) => quadratic.Reset(members, Loss.Refresh(members));

    private double ErrorOf(int j, Penalty penalty) =>
        Point[j] == 0
            ? Math.Abs(Slope[j]) - penalty.Absolute(j) * (1 + PenalizedQuadratic.Margin)
            : Math.Abs(Slope[j] - Math.CopySign(penalty.Absolute(j), Point[j]) - penalty.Squared(j) * Point[j]);

    /// <summary>Admits the worst offenders, at most doubling the members. Rounding keeps equal columns in their order.</summary>
    private bool Admit(double[] errors, double tolerance)
    {
        int[] entering =
        [
            .. Enumerable
                .Range(0, errors.Length)
                .Where(j => !isMember[j] && errors[j] > tolerance)
                .OrderByDescending(j => Math.Round(errors[j] / (1e3 * tolerance)))
                .Take(Math.Max(32, quadratic.Members.Count))
                .Order(),
        ];
        foreach (var j in entering)
        {
            quadratic.Add(j, Loss.Curvature(j, [.. quadratic.Members, j]));
            isMember[j] = true;
        }
        return entering.Length > 0;
    }

    private bool Step(Penalty penalty, double tolerance)
    {
        var (members, from, before) = (quadratic.Members, Point, Value + penalty.At(Point));
        double[] OfMembers(Func<int, double> value) => [.. members.Select(value)];
        var target = quadratic.Minimize(
            OfMembers(j => from[j]),
            OfMembers(j => Slope[j]),
            OfMembers(penalty.Absolute),
            OfMembers(penalty.Squared),
            tolerance
        );
        for (var halving = 0; halving < MostHalvings; halving++)
        {
            Point = (double[])from.Clone();
            for (var i = 0; i < target.Length; i++)
                Point[members[i]] =
                    halving == 0 ? target[i] : double.Lerp(from[members[i]], target[i], Math.ScaleB(1, -halving));
            Value = Loss.Evaluate(Point, Slope);
            if (Loss.Family.IsLinear ? double.IsFinite(Value) : Value + penalty.At(Point) <= before * (1 + 1e-12))
                return true;
            quadratic.Forget();
        }
        Value = Loss.Evaluate(Point = from, Slope);
        return false;
    }
}
