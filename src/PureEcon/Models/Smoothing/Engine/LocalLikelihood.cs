namespace PureEcon.Smoothing;

/// <summary>A family of one index, compiled for fits in windows.</summary>
internal sealed class LocalLikelihood
{
    private static readonly Expr Outcome = new SlotNode(0);
    private static readonly Expr Index = new SlotNode(1);

    private readonly Tape density;
    private readonly Tape response;
    private readonly double start;

    /// <summary>The family must have passed <see cref="Validate"/>.</summary>
    public LocalLikelihood(Family family, SmoothRows rows)
    {
        var outcome = rows.Observe(rows.Y);
        var moments = new OutcomeMoments(outcome.Mean, outcome.CentralMoment(2));
        var (logDensity, mean) = FormulasOf(family.InUnitsOf(moments));
        var score = logDensity.Derivative(Index);
        density = Tape.Compile([logDensity, score, -score.Derivative(Index)], Arithmetic.Model);
        response = Tape.Compile([mean, mean.Derivative(Index)], Arithmetic.Model);
        start = family.Start(moments);
    }

    public static Fin<Unit> Validate(Family family)
    {
        InvalidOption Unsuited() =>
            new(
                nameof(Family),
                $"A local likelihood needs a family of one index and the outcome alone, and {family.Name} has more.",
                "Use a Bernoulli, Poisson or exponential family without further parameters or variables."
            );
        return from _ in family.Validate()
            from __ in Check.That(family.Ancillaries.Count == 0 && family.OutcomeCategories is null, Unsuited)
            let formulas = FormulasOf(family)
            from both in (formulas.LogDensity + formulas.Mean).Checked()
            from ___ in Check.That(both.Variables.Count + both.Parameters.Count == 0, Unsuited)
            select Unit.Default;
    }

    /// <summary>The mean at some indexes, and its derivative.</summary>
    public double[][] Means(double[] indexes) => Evaluate(response, indexes, indexes);

    /// <summary>The log density, its derivative in the index, and minus its second derivative.</summary>
    public double[][] Terms(double[] outcomes, double[] indexes) => Evaluate(density, outcomes, indexes);

    public Search Open(LocalWindow window, LocalSystem system) => new(this, window, system);

    private static (Expr LogDensity, Expr Mean) FormulasOf(Family family)
    {
        var at = new Indexes<Expr>(Index, _ => Missing.Value);
        return (family.LogDensity(Outcome, at), family.Mean(at));
    }

    private static double[][] Evaluate(Tape tape, double[] outcomes, double[] indexes)
    {
        var machine = tape.Open(Partition.BlockRows);
        double[][] values = [.. Enumerable.Range(0, tape.Outputs).Select(_ => new double[indexes.Length])];
        for (var first = 0; first < indexes.Length; first += Partition.BlockRows)
        {
            machine.Run([outcomes, indexes], first, Math.Min(Partition.BlockRows, indexes.Length - first));
            for (var k = 0; k < values.Length; k++)
                machine.Output(k).CopyTo(values[k].AsSpan(first));
        }
        return values;
    }

    /// <summary>
    /// Newton's method with halved steps, for one thread. Separated outcomes are common in a small window, so it
    /// follows them until the likelihood stops rising.
    /// </summary>
    internal sealed class Search(LocalLikelihood likelihood, LocalWindow window, LocalSystem system)
    {
        private const int MaxIterations = 100;
        private const int QuickIterations = 8;
        private const double ShortestStep = 1e-10;
        private const double NegligibleGain = 1e-10;

        private readonly Tape.Machine machine = likelihood.density.Open(Partition.BlockRows);
        private readonly double[][] slots = [window.Outcomes, new double[window.Outcomes.Length]];
        private readonly double[] scores = new double[window.Outcomes.Length];
        private readonly double[] curvatures = new double[window.Outcomes.Length];
        private readonly double[] point = new double[window.Terms.Length];

        private bool wasQuick;

        /// <summary>The coefficients, in a buffer that the next call reuses; missing if the search fails.</summary>
        /// <param name="followsLast">Whether the last window's maximum may serve as the start.</param>
        public double[] Maximize(bool followsLast)
        {
            window.Compact();
            // A slow climb shows separation, where the end depends on the start. It must then be the usual one.
            if (followsLast && wasQuick && Climb(QuickIterations))
                return point;
            Array.Clear(point);
            point[0] = likelihood.start;
            if (!Climb(MaxIterations))
                Array.Fill(point, Missing.Value);
            return point;
        }

        private bool Climb(int iterations)
        {
            wasQuick = false;
            var (value, negligible) = (
                Evaluate(),
                NegligibleGain * Sums.Of(window.Weights.AsSpan(0, window.Count))
            );
            for (var iteration = 0; iteration < iterations && double.IsFinite(value); iteration++)
            {
                window.Fill(system, curvatures, scores, weighValues: false);
                system.Solve();
                Sums.AddScaled(point, system.Solution, 1);
                if (system.Gain <= negligible)
                {
                    wasQuick = iteration < QuickIterations && system.Rank == point.Length;
                    return wasQuick || iterations == MaxIterations;
                }
                var previous = value;
                for (var length = 1.0; !((value = Evaluate()) >= previous); length /= 2)
                {
                    if (length < ShortestStep)
                        return false;
                    Sums.AddScaled(point, system.Solution, -length / 2);
                }
            }
            return false;
        }

        /// <summary>The log likelihood. It leaves each row's weighted derivatives for the next step.</summary>
        private double Evaluate()
        {
            var value = 0.0;
            var indexes = slots[1].AsSpan(0, window.Count);
            indexes.Fill(point[0]);
            for (var a = 1; a < point.Length; a++)
                Sums.AddScaled(indexes, window.Terms[a].AsSpan(0, window.Count), point[a]);
            for (var first = 0; first < window.Count; first += Partition.BlockRows)
            {
                var weights = window.Weights.AsSpan(first, Math.Min(Partition.BlockRows, window.Count - first));
                machine.Run(slots, first, weights.Length);
                value += Sums.Dot(weights, machine.Output(0));
                var score = machine.Output(1);
                var curvature = machine.Output(2);
                // Where a row's term is convex, the size of its curvature still gives a step uphill.
                for (var i = 0; i < weights.Length; i++)
                    (scores[first + i], curvatures[first + i]) = (
                        weights[i] * score[i],
                        weights[i] * Math.Abs(curvature[i])
                    );
            }
            return value;
        }
    }
}
