namespace PureEcon.Choice;

/// <summary>Independent extreme-value errors. Responses are a ranking, or else mark the rows that were chosen.</summary>
internal sealed record LogitLaw(bool IsRanking) : ChoiceLaw
{
    /// <summary>The work on a tie doubles with each of its members.</summary>
    public const int LargestTie = 12;

    public override ChoiceKernel Open(UtilityAt at, Jets jets) => new Kernel(at.Coefficients, IsRanking, jets);

    private sealed class Kernel(FormulaValues coefficients, bool isRanking, Jets jets) : OccasionKernel(jets)
    {
        private Jet[] utilities = [];
        private Jet[] sums = [];
        private int[] order = [];

        public override void Probabilities(ChoiceRows set, Span<double> probabilities)
        {
            var total = double.NegativeInfinity;
            for (var row = 0; row < set.Count; row++)
                total = Special.LogSumExp(total, probabilities[row] = coefficients.ValueOf(set.Attributes(row)));
            for (var row = 0; row < set.Count; row++)
                probabilities[row] = Math.Exp(probabilities[row] - total);
        }

        protected override Jet OfSet(ChoiceRows set)
        {
            var own = Room(ref utilities, set.Count);
            for (var row = 0; row < set.Count; row++)
                own[row] = coefficients.Combination(Jets, set.Attributes(row));
            // Only differences matter, and taking them first keeps the digits of attributes far from zero.
            for (var row = set.Count - 1; row >= 0; row--)
                own[row] = own[row] - own[0];
            return isRanking ? OfRanking(set, own) : OfBest(set, own);
        }

        /// <summary>Margins suppose one row chosen. The likelihood, in which several may be, is <see cref="ChosenSubsets"/>.</summary>
        private static Jet OfBest(ChoiceRows set, Span<Jet> own)
        {
            var total = own[0];
            foreach (var utility in own[1..])
                total = Jet.LogSumExp(total, utility);
            return own[set.Best] - total;
        }

        /// <summary>Each rank is a choice among those that are left (Beggs, Cardell and Hausman 1981).</summary>
        private Jet OfRanking(ChoiceRows set, Span<Jet> own)
        {
            var ranked = Room(ref order, set.Count);
            set.Rank(ranked);
            var (total, below) = (Jets.Constant(0), own[ranked[^1]]);
            for (int end = set.Count, start; end > 0; end = start)
            {
                for (start = end - 1; start > 0 && set.Response(ranked[start - 1]) == set.Response(ranked[start]); )
                    start--;
                if (end < set.Count)
                    total += OfTie(ranked[start..end], own, below);
                for (var place = start; place < Math.Min(end, set.Count - 1); place++)
                    below = Jet.LogSumExp(below, own[ranked[place]]);
            }
            return total;
        }

        /// <summary>The log probability that tied rows all come before those below, in any order, built up over their subsets.</summary>
        private Jet OfTie(Span<int> tied, Span<Jet> own, Jet below)
        {
            var logs = Room(ref sums, 1 << tied.Length);
            foreach (ref var log in logs)
                log = Jets.Constant(0);
            var mark = Jets.Mark;
            for (var subset = 1; subset < logs.Length; subset++, Jets.Mark = mark)
            {
                var (first, left) = (default(Jet?), below);
                for (var member = 0; member < tied.Length; member++)
                {
                    if ((subset >> member & 1) == 0)
                        continue;
                    var leading = own[tied[member]] + logs[subset ^ (1 << member)];
                    first = first is { } others ? Jet.LogSumExp(others, leading) : leading;
                    left = Jet.LogSumExp(left, own[tied[member]]);
                }
                logs[subset].Assign(first!.Value - left);
            }
            return logs[^1];
        }
    }
}
