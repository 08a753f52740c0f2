namespace PureEcon.Choice;

/// <summary>One level of a tree: its variable, its nests, and each one's dissimilarity.</summary>
internal sealed record TreeLevel(string Variable, LevelSet Nests, ValueList<Expr> Dissimilarities);

/// <summary>Generalized extreme-value errors that are correlated within nests (McFadden 1978).</summary>
internal sealed record NestedLaw(ValueList<TreeLevel> Levels, bool IsScaled) : ChoiceLaw
{
    public ValueList<Prediction> Kinds =>
        [.. Levels.Select(level => Prediction.ChoiceOfNest(level.Variable)), Prediction.ChoiceWithinNest];

    public override IEnumerable<Expr> Formulas => Levels.SelectMany(level => level.Dissimilarities);

    /// <summary>Each row's nests, numbered through all levels as the formulas are.</summary>
    public override IEnumerable<Expr> Keys =>
        Levels.Select(
            (level, depth) =>
                Utility.Numbered(level.Variable, level.Nests, Levels.Take(depth).Sum(above => above.Nests.Count))
        );

    public override ChoiceKernel Open(UtilityAt at, Jets jets) => new Kernel(this, at, jets);

    private sealed class Kernel(NestedLaw law, UtilityAt at, Jets jets) : OccasionKernel(jets)
    {
        private readonly int bottom = law.Levels.Count;
        private readonly Jet[] dissimilarities = at.Law.Each(jets);
        private readonly double[] attributes = new double[at.Terms.Count];

        protected override Jet OfSet(ChoiceRows set)
        {
            var log = Jets.Constant(0);
            InclusiveValue(set, set.Best, depth: 0, member: 0, ref log);
            return log;
        }

        /// <summary>
        /// The value of the nest, <paramref name="depth"/> levels down, that holds a row. If the chosen row is in it too,
        /// the log probability of that row's branch is added to <paramref name="log"/>.
        /// </summary>
        private Jet InclusiveValue(ChoiceRows set, int chosen, int depth, int member, ref Jet log)
        {
            var tau = depth == 0 ? Jets.Constant(1) : dissimilarities[set.Key(member, depth - 1)];
            var (sum, taken) = (default(Jet?), default(Jet?));
            for (var row = 0; row < set.Count; row++)
            {
                if (
                    (depth > 0 && set.Key(row, depth - 1) != set.Key(member, depth - 1))
                    || !OpensBranch(set, row, depth)
                )
                    continue;
                var value = OwnUtility(set, row, depth);
                if (depth < bottom)
                    value += InclusiveValue(set, chosen, depth + 1, row, ref log);
                if (law.IsScaled && depth > 0)
                    value /= tau;
                sum = sum is { } others ? Jet.LogSumExp(others, value) : value;
                if (SharesBranch(set, row, chosen, depth))
                    taken = value;
            }
            if (taken is { } branch)
                log += branch - sum!.Value;
            return tau * sum!.Value;
        }

        private bool SharesBranch(ChoiceRows set, int row, int other, int depth) =>
            depth == bottom ? row == other : set.Key(row, depth) == set.Key(other, depth);

        private bool OpensBranch(ChoiceRows set, int row, int depth)
        {
            for (var earlier = 0; earlier < row; earlier++)
                if (SharesBranch(set, row, earlier, depth))
                    return false;
            return true;
        }

        private Jet OwnUtility(ChoiceRows set, int row, int depth)
        {
            var all = set.Attributes(row);
            for (var term = 0; term < attributes.Length; term++)
                attributes[term] = (at.Terms[term].NestLevel ?? bottom) == depth ? all[term] : 0;
            return at.Coefficients.Combination(Jets, attributes);
        }
    }
}
