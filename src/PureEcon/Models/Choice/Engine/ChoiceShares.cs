namespace PureEcon.Choice;

/// <summary>
/// Each alternative's mean probability over some choice sets, or the mean of its log, with exact derivatives. A slope is a
/// derivative in a shift: one more parameter, at zero, that moves the attributes the way the variable would.
/// </summary>
internal sealed class ChoiceShares(Utility utility, ModelFit fit, Binder binder, Sample sample, bool inLogs)
{
    private readonly int size = fit.Coefficients.Count;
    private readonly int alternatives = utility.Alternatives!.Count;

    /// <summary>For each alternative, the mean and then its gradient, with the terms' attributes as given.</summary>
    public Fin<double[][]> Levels(Expr[] attributes) =>
        Average(attributes, [], 1, (term, sums) => Sums.AddScaled(sums, term.Entries, 1));

    /// <summary>The same for the slope along each of some changes in the attributes, alternative by alternative.</summary>
    public Fin<double[][]> Slopes(Expr[] attributes, Expr[][] changes) =>
        Average(
            attributes,
            changes,
            changes.Length,
            (term, sums) =>
            {
                for (var shift = 0; shift < changes.Length; shift++)
                {
                    var own = sums[(shift * (1 + size))..];
                    own[0] += term.Gradient[size + shift];
                    Sums.AddScaled(own.Slice(1, size), term.Hessian[Jet.Packed(size + shift, 0)..], 1);
                }
            }
        );

    private Fin<double[][]> Average(Expr[] attributes, Expr[][] changes, int each, Action<Jet, Span<double>> add)
    {
        string[] shifts = [.. changes.Select((_, shift) => Invariant($"(shift {shift})"))];
        var moves =
            from shift in Enumerable.Range(0, changes.Length)
            from term in utility.Terms.Index()
            where changes[shift][term.Index] != 0
            select term.Item with
            {
                Attribute = changes[shift][term.Index],
                Coefficient = Expr.Parameter(shifts[shift]) * term.Item.Coefficient,
            };
        var moved = utility with
        {
            Terms = [.. utility.Terms.Select((term, j) => term with { Attribute = attributes[j] }), .. moves],
        };
        var open = moved.Kernels([.. fit.Coefficients.Labels.Select(label => label.FullName), .. shifts])(
            [.. fit.Coefficients.Values, .. new double[shifts.Length]],
            shifts.Length == 0 ? Order.Gradient : Order.Hessian
        );
        var width = each * (1 + size);
        return from columns in moved.Bind(binder, fit.Design.UnseenLevelGuard, utility.AlternativeNumber)
            let sums = Sum(
                columns.Stream(sample.Rows, sample.Blocks, sample.Execution),
                moved.Terms.Count,
                open,
                width,
                add
            )
            from _ in Check.That(
                sums[^1] == 0,
                () =>
                    new NotApplicable(
                        "Some choice sets have an alternative, nest or factor level that the fit never saw, or an undefined value.",
                        "Leave those sets out."
                    )
            )
            select Enumerable
                .Range(0, alternatives * each)
                .Select(i =>
                    sums.Skip(i * (1 + size))
                        .Take(1 + size)
                        .Select(sum => sum / sums[alternatives * width + i / each])
                        .ToArray()
                )
                .ToArray();
    }

    /// <summary>The alternatives' sums, then the weight that each is to be divided by, and last the number of unusable sets.</summary>
    private double[] Sum(
        RowStream rows,
        int columns,
        Func<ChoiceKernel> open,
        int width,
        Action<Jet, Span<double>> add
    )
    {
        var total = new double[alternatives * (width + 1) + 1];
        void AddSet(ChoiceKernel kernel, ChoiceRows set, double weight, double[] sums)
        {
            for (var row = 0; row < set.Count; row++)
            {
                set.Suppose(row);
                var log = kernel.LogProbability(set);
                var scale = weight * (inLogs ? 1 : Math.Exp(log.Value));
                add(
                    inLogs ? scale * log : log.Map(scale, scale, scale),
                    sums.AsSpan(set.Alternative(row) * width, width)
                );
            }
            // An alternative that is not offered has a probability of zero, and no log.
            for (var i = 0; i < (inLogs ? set.Count : alternatives); i++)
                sums[alternatives * width + (inLogs ? set.Alternative(i) : i)] += weight;
        }
        rows.Reduce(
            () => (Kernel: open(), Sums: new double[total.Length]),
            (state, table, block) =>
            {
                for (var chooser = block.FirstGroup; chooser < block.FirstGroup + block.Groups; chooser++)
                {
                    var start = sample.PanelStarts[chooser];
                    foreach (
                        var set in new ChoiceRows(
                            table,
                            start - block.Start,
                            sample.Blocks.SizeOf(chooser),
                            columns
                        )
                    )
                        if (set.IsComplete)
                            AddSet(state.Kernel, set, sample.Weights?[start] ?? 1, state.Sums);
                        else
                            state.Sums[^1]++;
                }
            },
            state =>
            {
                Sums.AddScaled(total, state.Sums, 1);
                Array.Clear(state.Sums);
            }
        );
        return total;
    }
}
