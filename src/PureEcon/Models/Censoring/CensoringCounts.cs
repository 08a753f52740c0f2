namespace PureEcon.Censoring;

/// <summary>How many observations were seen in each way.</summary>
/// <param name="Uncensored">Those whose value is known.</param>
/// <param name="Left">Those known only to be at most some value.</param>
/// <param name="Right">Those known only to be at least some value.</param>
/// <param name="Interval">Those known to lie between two values.</param>
public readonly record struct CensoringCounts(double Uncensored, double Left, double Right, double Interval = 0)
{
    internal IEnumerable<Figure> Figures =>
        [
            new("Uncensored", Cell.Count(Uncensored)),
            new("Left-censored", Cell.Count(Left)),
            new("Right-censored", Cell.Count(Right)),
            .. Interval > 0 ? [new Figure("In closed intervals", Cell.Count(Interval))] : Array.Empty<Figure>(),
        ];

    /// <summary>The number of observations in which each condition holds.</summary>
    internal static Fin<double[]> Count(Expr[] conditions, Sample sample, Binder binder) =>
        binder
            .Bind(conditions, Arithmetic.Model)
            .Map(bound =>
                bound.Stream(sample.Rows, sample.Blocks, sample.Execution).Scale(sample.Frequencies).Sum()
            );
}
