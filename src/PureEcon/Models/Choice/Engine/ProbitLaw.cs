namespace PureEcon.Choice;

/// <summary>Jointly normal errors. A choice, or a ranking, is the event that some differences of utility are all negative.</summary>
/// <param name="Simulation">The points.</param>
/// <param name="Covariance">The errors' covariance, as a packed triangle over the alternatives.</param>
/// <param name="Reorders">Whether differences are integrated from the least likely up.</param>
internal sealed record ProbitLaw(SimulationPoints Simulation, ValueList<Expr> Covariance, bool Reorders) : ChoiceLaw
{
    /// <summary>
    /// The order of the differences is judged at this point, since one that followed the
    /// parameters would break the likelihood into pieces. Empty to judge it at the parameters themselves.
    /// </summary>
    public ValueList<double> OrderedAt { get; init; } = [];

    public int Alternatives => (int)Math.Sqrt(2 * Covariance.Count);

    public override IEnumerable<Expr> Formulas => Covariance;

    public override SimulationPoints Points => Simulation;

    public override bool NamesAlternatives => true;

    public override double[][] Coordinates() => Simulation.Uniforms(Alternatives - 2);

    public override ChoiceLaw? SettledAt(double[] point) => Reorders ? this with { OrderedAt = new(point) } : null;

    public override ChoiceKernel Open(UtilityAt at, Jets jets) =>
        new Kernel(
            at,
            OrderedAt.Count == 0
                ? at
                : at with
                {
                    Coefficients = at.Coefficients.Of.At([.. OrderedAt], []),
                    Law = at.Law.Of.At([.. OrderedAt], []),
                },
            Alternatives,
            Reorders,
            jets
        );

    private sealed class Kernel(UtilityAt at, UtilityAt ordering, int alternatives, bool reorders, Jets jets)
        : OccasionKernel(jets)
    {
        private readonly Jet[] errors = at.Law.Each(jets);
        private readonly Ghk?[] simulators = new Ghk?[alternatives];
        private readonly int[] ranked = new int[alternatives];
        private readonly (int Better, int Worse)[] pairs = new (int, int)[alternatives];
        private readonly (double Limit, int Place)[] chances = new (double, int)[alternatives];
        private readonly double[] gaps = new double[at.Terms.Count];
        private readonly Jet[] limits = new Jet[alternatives];
        private readonly Jet[] covariance = new Jet[Jet.Packed(alternatives, 0)];

        protected override Jet OfSet(ChoiceRows set)
        {
            var dimension = set.Count - 1;
            Pair(set);
            for (var i = 0; i < dimension; i++)
            {
                limits[i] = at.Coefficients.Combination(Jets, Gaps(set, pairs[i]));
                for (var j = 0; j <= i; j++)
                {
                    var (first, second, third, fourth) = Entries(set, pairs[i], pairs[j]);
                    covariance[Jet.Packed(i, j)] =
                        errors[first] + errors[second] - (errors[third] + errors[fourth]);
                }
            }
            return (simulators[dimension] ??= new(dimension, at.Coordinates, Jets.Order)).LogProbability(
                limits,
                covariance
            );
        }

        /// <summary>Each row is compared with the next rank above it. Only the last rank may be shared.</summary>
        private void Pair(ChoiceRows set)
        {
            set.Rank(ranked);
            for (var (place, better) = (1, 0); place < set.Count; place++)
            {
                better = set.Response(ranked[place - 1]) > set.Response(ranked[place]) ? place - 1 : better;
                var pair = pairs[place - 1] = (ranked[better], ranked[place]);
                var ((own, other, cross, _), values) = (Entries(set, pair, pair), ordering.Law.Values);
                var spread = Math.Sqrt(values[own][0] + values[other][0] - 2 * values[cross][0]);
                chances[place - 1] = (ordering.Coefficients.ValueOf(Gaps(set, pair)) / spread, place);
            }
            if (reorders)
                chances.AsSpan(0, set.Count - 1).Sort(pairs.AsSpan(0, set.Count - 1));
        }

        private double[] Gaps(ChoiceRows set, (int Better, int Worse) pair)
        {
            set.Attributes(pair.Better).CopyTo(gaps);
            Sums.AddScaled(gaps, set.Attributes(pair.Worse), -1);
            return gaps;
        }

        /// <summary>The covariance of two differences is the sum of the first two of these entries less the last two.</summary>
        private static (int, int, int, int) Entries(
            ChoiceRows set,
            (int Better, int Worse) one,
            (int Better, int Worse) other
        )
        {
            int Of(int left, int right) => Jet.Packed(set.Alternative(left), set.Alternative(right));
            return (
                Of(one.Better, other.Better),
                Of(one.Worse, other.Worse),
                Of(one.Better, other.Worse),
                Of(one.Worse, other.Better)
            );
        }
    }
}
