namespace PureEcon.Treatment;

/// <summary>
/// Plug-in rules for a discontinuity's bandwidths. The first five minimize a mean squared error. The last five
/// shrink the same five h to the rate at which the robust interval's coverage errs least.
/// </summary>
public enum CutoffBandwidthRule
{
    /// <summary>One bandwidth, for the jump (<c>mserd</c>).</summary>
    Mse,

    /// <summary>One for each side's limit (<c>msetwo</c>).</summary>
    MseEachSide,

    /// <summary>One, for the sum of the limits (<c>msesum</c>).</summary>
    MseSum,

    /// <summary>The smaller of those for the jump and the sum (<c>msecomb1</c>).</summary>
    MseSmaller,

    /// <summary>On each side, the median of the first three (<c>msecomb2</c>).</summary>
    MseMedian,

    /// <summary>From <see cref="Mse"/> (<c>cerrd</c>).</summary>
    Coverage,

    /// <summary>From <see cref="MseEachSide"/> (<c>certwo</c>).</summary>
    CoverageEachSide,

    /// <summary>From <see cref="MseSum"/> (<c>cersum</c>).</summary>
    CoverageSum,

    /// <summary>From <see cref="MseSmaller"/> (<c>cercomb1</c>).</summary>
    CoverageSmaller,

    /// <summary>From <see cref="MseMedian"/> (<c>cercomb2</c>).</summary>
    CoverageMedian,
}

/// <summary>The bandwidth h of the estimate, and b of its bias.</summary>
public sealed record CutoffBandwidths(Sides Main, Sides Bias);

/// <summary>The bandwidths that rules choose for a design: <c>rdbwselect</c>. The design's own bandwidths and rule play no part.</summary>
/// <param name="Design">The design.</param>
public sealed record DiscontinuityBandwidths(RegressionDiscontinuity Design) : IStep<Dataset, CutoffBandwidthTable>
{
    /// <summary>The rules; by default all ten.</summary>
    public ValueList<CutoffBandwidthRule> Rules { get; init; } = [.. Enum.GetValues<CutoffBandwidthRule>()];

    /// <inheritdoc/>
    public Fin<CutoffBandwidthTable> Run(Dataset input, Execution? execution = null) =>
        from _ in Rules.Each(rule => LocalChecks.Defined<CutoffBandwidthRule>(nameof(Rules), rule))
        from frame in Design.FrameOn(input, execution ?? Execution.Default)
        from sample in CutoffSample.Of(Design, frame)
        let selector = new BandwidthSelector(Design, sample)
        from choices in Rules.Each(rule => selector.Choose(rule).Map(chosen => (rule, chosen)))
        select new CutoffBandwidthTable(sample.Rows, new(choices))
        {
            Notes = [.. frame.Sample.Notes, .. selector.Notes],
        };
}

/// <summary>The number of rows on each side, and what each rule chooses.</summary>
public sealed record CutoffBandwidthTable(
    Sides Rows,
    ValueList<(CutoffBandwidthRule Rule, CutoffBandwidths Bandwidths)> Choices
) : Reportable
{
    private protected override Report Describe() =>
        new("Bandwidths for a regression discontinuity")
        {
            Header = [.. Rows.Figures("Rows")],
            Tables =
            [
                new(
                    ["Rule", "h, left", "h, right", "b, left", "b, right"],
                    [
                        .. from choice in Choices
                        let chosen = choice.Bandwidths
                        select ValueList.Create<Cell>(
                            $"{choice.Rule}",
                            chosen.Main.Left,
                            chosen.Main.Right,
                            chosen.Bias.Left,
                            chosen.Bias.Right
                        ),
                    ]
                ),
            ],
        };
}
