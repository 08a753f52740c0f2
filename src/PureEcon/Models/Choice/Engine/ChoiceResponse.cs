namespace PureEcon.Choice;

/// <summary>What a model's outcome says of each set, and so which sets it can use.</summary>
/// <param name="IsRanking">Whether the outcome orders the rows; otherwise any value but zero marks a chosen row.</param>
/// <param name="LargestTie">The most rows that may be chosen together, or share any rank but the last.</param>
/// <param name="LowerIsBetter">Whether the smallest value is the best rank.</param>
internal sealed record ChoiceResponse(bool IsRanking, int LargestTie, bool LowerIsBetter = false)
{
    public static ChoiceResponse One { get; } = new(IsRanking: false, 1);

    public static ChoiceResponse Several { get; } = new(IsRanking: false, int.MaxValue);

    /// <summary>The response of <see cref="ChoiceRows"/>. A rank of zero means unranked, which is below every rank.</summary>
    public Expr Of(Expr outcome) =>
        IsRanking ? Expr.If(outcome, LowerIsBetter ? -outcome : outcome, double.MinValue) : outcome.NotEqualTo(0);

    /// <summary>Leaves out the sets that show no preference, and refuses one that the model cannot describe.</summary>
    public Fin<ChoiceSample> Screen(ChoiceSample sample, double[] responses, string outcome)
    {
        var isUniform = new bool[sample.Sets];
        var sorted = new double[Partition.OfGroups(sample.SetStarts).LargestBlock];
        for (var set = 0; set < sample.Sets; set++)
        {
            var own = sorted.AsSpan(0, sample.SetStarts[set + 1] - sample.SetStarts[set]);
            responses.AsSpan(sample.SetStarts[set], own.Length).CopyTo(own);
            own.Sort();
            isUniform[set] = own[0] == own[^1];
            if (
                !IsRanking
                && own.Count(0) is var rejected
                && (long)own.Length * Math.Min(rejected, own.Length - rejected) > ChosenSubsets.MaxCells
            )
                return new LimitExceeded(
                    $"In {sample.NameOf(set)}, the number of rows times the number chosen",
                    ChosenSubsets.MaxCells,
                    "Use a logit with an intercept for each group, which has next to no bias in groups this large."
                );
            for (var place = own.Count(own[0]); own.Length - place > LargestTie; place++)
                if (own[place] == own[place + LargestTie])
                    return TooMany(sample.NameOf(set), outcome);
        }
        return sample.Without(
            set => isUniform[set],
            outcome,
            IsRanking
                ? $"'{outcome}' ranks no row above another"
                : $"'{outcome}' marks no row as chosen, or every row"
        );
    }

    private InvalidVariable TooMany(string set, string outcome) =>
        IsRanking
            ? new(
                outcome,
                $"More than {Spelling.Count(LargestTie, "row")} of {set} share a rank of '{outcome}' that is not the last.",
                "Break the tie, or leave that set out."
            )
            : new(
                outcome,
                $"'{outcome}' marks several rows of {set} as chosen, and this model allows one.",
                "Correct them, or use a conditional logit."
            );
}
