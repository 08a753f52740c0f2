namespace PureEcon;

/// <summary>The difference of every two margins, under names such as <c>3vs1.job</c>: Stata's <c>pwcompare</c>.</summary>
/// <param name="Factors">The factors whose cells to compare. With none, each term of the margins is compared across all its cells.</param>
public sealed record PairwiseComparisons(params ValueList<string> Factors) : Comparison<Estimates>
{
    private protected override ValueList<string> Compared => Factors;

    private protected override Fin<Estimates> Compare(Estimates margins) =>
        from found in SetsOf(margins, Across)
        let sets = Array.FindAll(found, set => set.Members.Length > 1 && set.Members[0].Cell.Count > 0)
        from _ in Check.That(
            sets.Length > 0,
            () =>
                new NotApplicable("There are no two margins to compare.", "Name a factor with two or more levels.")
        )
        from __ in MarginPlan.Limit(sets.Sum(set => set.Members.Length * (set.Members.Length - 1.0) / 2))
        select Combine(margins, sets, Array.ConvertAll(sets, Pairs), "Pairwise comparisons");

    private IEnumerable<string> Across(Label label) =>
        Factors.Count > 0 ? Factors : label.Cell.Select(level => level.Factor).Except(Within);

    private static Weighting[] Pairs(MarginSet set) =>
        [
            .. from earlier in Enumerable.Range(0, set.Members.Length)
            from later in Enumerable.Range(earlier + 1, set.Members.Length - earlier - 1)
            let names = set.Members[later]
                .Cell.Zip(set.Members[earlier].Cell, (one, other) => $"{one.Level}vs{other.Level}.{one.Factor}")
            select new Weighting(
                string.Join('#', names),
                [.. set.Members.Select((_, i) => (i == later ? 1.0 : 0) - (i == earlier ? 1 : 0))]
            ),
        ];
}
