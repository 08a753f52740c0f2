namespace PureEcon.Treatment;

/// <summary>One bin: its edges, its number of rows, its means, and the t interval of the outcome's, which a single row lacks.</summary>
public sealed record CutoffBin(
    double From,
    double To,
    int Rows,
    double RunningMean,
    double Mean,
    double Low,
    double High
);

/// <summary>One side of <see cref="CutoffBins"/>.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Count">The number of bins.</param>
/// <param name="LeastErrorCount">That of <see cref="BinRule.IntegratedError"/>.</param>
/// <param name="MimickingCount">That of <see cref="BinRule.MimicVariance"/>.</param>
/// <param name="MeanWidth">The side's length over its number of bins.</param>
/// <param name="Bins">The bins that hold a row, from left to right.</param>
/// <param name="Polynomial">The coefficients on powers of the running variable less the cutoff, from the constant up.</param>
/// <param name="Reach">How far from the cutoff the polynomial was fitted.</param>
public sealed record BinnedSide(
    int Rows,
    int Count,
    int LeastErrorCount,
    int MimickingCount,
    double MeanWidth,
    ValueList<CutoffBin> Bins,
    ValueList<double> Polynomial,
    double Reach
)
{
    /// <summary>How many times more bins there are than the least error asks for.</summary>
    public double Scale => (double)Count / LeastErrorCount;

    /// <summary>The weight on variance, against squared bias, under which this number of bins is the best.</summary>
    public double VarianceWeight => 1 / (1 + Math.Pow(Scale, 3));
}

/// <summary>The result of <see cref="DiscontinuityBins"/>.</summary>
public sealed record CutoffBins : Reportable
{
    internal CutoffBins(DiscontinuityBins specification, BinnedSide left, BinnedSide right, TermLabels labels) =>
        (Specification, Left, Right, Titles) = (
            specification,
            left,
            right,
            (labels.Variable(specification.Running), labels.Variable(specification.Outcome))
        );

    /// <summary>The step that made them.</summary>
    public DiscontinuityBins Specification { get; }

    /// <summary>Below the cutoff.</summary>
    public BinnedSide Left { get; }

    /// <summary>At or above it.</summary>
    public BinnedSide Right { get; }

    internal (string Running, string Outcome) Titles { get; }

    private protected override Report Describe()
    {
        ValueList<Cell> Line(string label, Func<BinnedSide, double> figure) =>
            [label, Cell.Count(figure(Left)), Cell.Count(figure(Right))];
        return new($"Bins of {Specification.Outcome} along {Specification.Running}")
        {
            Header = [new("Cutoff", Specification.Cutoff)],
            Tables =
            [
                new(
                    ["From", "To", "Rows", "Mean", "Lower", "Upper"],
                    [
                        .. Left
                            .Bins.Concat(Right.Bins)
                            .Select(bin =>
                                ValueList.Create(
                                    bin.From,
                                    bin.To,
                                    Cell.Count(bin.Rows),
                                    bin.Mean,
                                    bin.Low,
                                    bin.High
                                )
                            ),
                    ]
                ),
                new(
                    ["Statistic", "Left", "Right"],
                    [
                        Line("Rows", side => side.Rows),
                        Line("Bins", side => side.Count),
                        Line("Bins for the least error", side => side.LeastErrorCount),
                        Line("Bins that mimic the variance", side => side.MimickingCount),
                        Line("Mean width", side => side.MeanWidth),
                        Line("Polynomial at the cutoff", side => side.Polynomial[0]),
                    ]
                ),
            ],
        };
    }
}
