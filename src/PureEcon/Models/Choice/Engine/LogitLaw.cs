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
            return isRanking ? OfRanking(set, own) : OfChosen(set, own);
        }

        /// <summary>
        /// The probability of these rows among all subsets of their number. The sum over subsets is built row by row
        /// (Gail, Lubin and Rubinstein 1981), so its cost is the product of the two numbers.
        /// </summary>
        private Jet OfChosen(ChoiceRows set, Span<Jet> own)
        {
            var chosen = 0;
            for (var row = 0; row < set.Count; row++)
                chosen += (int)set.Response(row);
            // Choosing most rows is rejecting few.
            var (marked, size) = 2 * chosen > set.Count ? (0, set.Count - chosen) : (1, chosen);
            var numerator = Jets.Constant(0);
            var logSums = Room(ref sums, size + 1);
            foreach (ref var sum in logSums)
                sum = Jets.Constant(0);
            var mark = Jets.Mark;
            for (var row = 0; row < set.Count; row++, Jets.Mark = mark)
            {
                var utility = marked == 1 ? own[row] : -1 * own[row];
                if (set.Response(row) == marked)
                    numerator.Assign(numerator + utility);
                for (var k = Math.Min(size, row + 1); k >= Math.Max(1, size - (set.Count - 1 - row)); k--)
                {
                    var with = k == 1 ? utility : logSums[k - 1] + utility;
                    logSums[k].Assign(k > row ? with : Jet.LogSumExp(logSums[k], with));
                }
            }
            return numerator - logSums[size];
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
