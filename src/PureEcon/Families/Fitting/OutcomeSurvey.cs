namespace PureEcon;

/// <summary>What one pass over the sample shows of the outcome: its moments, and whether the family allows it.</summary>
/// <param name="Moments">Its weighted mean and variance.</param>
/// <param name="Zeros">The number of observations in which it is zero.</param>
/// <param name="MeanOffset">The main equation's mean offset.</param>
/// <param name="Notes">Rows that are allowed but do not follow the distribution.</param>
internal sealed record OutcomeSurvey(OutcomeMoments Moments, double Zeros, double MeanOffset, Note[] Notes)
{
    public static Fin<OutcomeSurvey> Of(
        Family family,
        VariableNode outcome,
        Expr? offset,
        Sample sample,
        Binder binder
    )
    {
        var (support, name) = (family.Support, $"{outcome}");
        // Text has no moments of its own.
        var value = family.OutcomeCategories is [{ Formula: TextNode text }, ..] ? outcome.EqualTo(text) : outcome;
        Expr[] counted = [!support.Holds(outcome), support.Unusual?.Where(outcome) ?? 0, !value];
        if (
            binder
                .Bind([family.StandIn(outcome) ?? value, offset ?? 0, .. counted], Arithmetic.Model)
                .Failed(out var bound, out var error)
        )
            return error;
        // Measured from its first value, a constant outcome has a variance of exactly zero.
        var first = bound.Evaluate(sample.Rows.At([0]), sample.Execution)[0][0];
        var rows = bound.Stream(sample.Rows, sample.Blocks, sample.Execution, [first, 0, 0, 0, 0]);
        var sums = rows.Accumulate(
            6,
            (partial, table, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                {
                    var values = table.Row(row);
                    var (weight, copies) = (
                        sample.Weights?[block.Start + row] ?? 1,
                        sample.Frequencies?[block.Start + row] ?? 1
                    );
                    partial[0] += weight * values[0];
                    partial[1] += weight * values[0] * values[0];
                    partial[2] += weight * values[1];
                    partial[3] += values[2];
                    partial[4] += values[3];
                    partial[5] += copies * values[4];
                }
            }
        );
        if (sums[3] > 0)
            return Outside(family, name, bound.Evaluate(sample.Rows, sample.Execution), sample);
        var (total, shift) = (sample.TotalWeight, sums[0] / sample.TotalWeight);
        if (sums[1] == 0)
            return new InsufficientData(
                Invariant($"The outcome '{name}' is {first:G7} in every row of the sample."),
                "Use a sample in which it varies."
            );
        Note[] notes =
            sums[4] == 0
                ? []
                :
                [
                    new(
                        NoteKind.Caution,
                        name,
                        $"In {Spelling.Count((long)sums[4], "row")}, '{name}' {support.Unusual!.Value.Remark}."
                    ),
                ];
        return new OutcomeSurvey(
            new(first + shift, sums[1] / total - shift * shift),
            sums[5],
            sums[2] / total,
            notes
        );
    }

    private static InvalidVariable Outside(Family family, string name, double[][] values, Sample sample)
    {
        var position = Array.FindIndex(values[2], outside => outside != 0);
        return new(
            name,
            Invariant(
                $"The outcome '{name}' is {values[0][position]:G7} in row {sample.Rows[position] + 1}, and here it must be {family.Support.Description}."
            ),
            "Leave such rows out, or use a model that allows them."
        );
    }
}
