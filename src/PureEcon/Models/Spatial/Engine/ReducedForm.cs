namespace PureEcon.Spatial;

/// <summary>
/// The multiplier S = (I - Σ λW)⁻¹, which is applied by sparse solves and never formed. A regressor reaches the outcome
/// through a channel: S itself, named null, or SV for the weights V of its lag.
/// </summary>
internal sealed class ReducedForm
{
    private readonly BoundLags lags;
    private readonly double[] lambda;
    private readonly SparsePencil pencil;

    private ReducedForm(BoundLags lags, double[] lambda, string?[] channels, SparsePencil pencil) =>
        (this.lags, this.lambda, Channels, this.pencil) = (lags, lambda, channels, pencil);

    /// <summary>The identity, and the weights of the outcome and then of the regressors.</summary>
    public string?[] Channels { get; }

    public bool IsStable => Factor.IsPositive;

    private double[] Coefficients =>
        [
            .. Channels.Select(
                (_, c) =>
                    c == 0 ? 1
                    : c <= lambda.Length ? -lambda[c - 1]
                    : 0
            ),
        ];

    private FrontalFactor Factor => field ??= FrontalFactor.Of(pencil, [Coefficients]);

    public static Fin<ReducedForm> Of(BoundLags lags, double[] lambda, Execution execution)
    {
        string[] names =
        [
            .. lags
                .Stated.Outcome.Concat(lags.Stated.Regressors.Select(lag => lag.Weights))
                .Select(weights => weights.Name)
                .Distinct(),
        ];
        // Without a lag of the outcome S is the identity, and no weights have a diagonal, so none need be factored.
        var zero = SparseAlgebra.Diagonal(new double[lags.Layout.Units]);
        return SparsePencil
            .Of(
                [
                    SparseAlgebra.Identity(zero.Rows),
                    .. names.Select(name => lambda.Length == 0 ? zero : lags.Matrices[name]),
                ],
                execution
            )
            .Map(pencil => new ReducedForm(lags, lambda, [null, .. names], pencil));
    }

    public double[] Apply(double[] index) => lags.Layout.ByPeriod(index, values => Factor.Solve(values));

    /// <summary>For each channel, how much of each unit's own value comes back to it.</summary>
    public double[][] Diagonals() => [.. Factor.InverseDiagonals().Select(series => series[0])];

    /// <summary>
    /// For each channel, the weight of each row's value in a weighted sum of the outcomes, and then that weight's derivative
    /// in each λ. With <paramref name="ownOnly"/>, a value counts only in its own unit's outcome.
    /// </summary>
    public double[][][] Reach(double[] shares, bool ownOnly)
    {
        var layout = lags.Layout;
        if (ownOnly)
        {
            double[] Direction(int r) => [.. Channels.Select((_, c) => c == r + 1 ? -1.0 : 0)];
            double[][][][] along =
                lambda.Length == 0
                    ? [Factor.InverseDiagonals()]
                    :
                    [
                        .. lambda.Select(
                            (_, r) => FrontalFactor.Of(pencil, [Coefficients, Direction(r)]).InverseDiagonals()
                        ),
                    ];
            double[] Shared(double[] diagonal) =>
                [.. shares.Select((share, i) => share * diagonal[i / layout.Periods])];
            return
            [
                .. Channels.Select(
                    (_, c) =>
                        along
                            .Take(lambda.Length)
                            .Select(each => each[c][1])
                            .Prepend(along[0][c][0])
                            .Select(Shared)
                            .ToArray()
                ),
            ];
        }
        double[] Back(double[] values) => layout.ByPeriod(values, each => Factor.Solve(each, transposed: true));
        double[] Through(string? channel, double[] values) =>
            channel is null ? values : layout.Lag(lags.Matrices[channel].Transpose(), values);
        var total = Back(shares);
        double[][] series = [total, .. lambda.Select((_, r) => Back(Through(Channels[r + 1], total)))];
        return [.. Channels.Select(channel => series.Select(values => Through(channel, values)).ToArray())];
    }
}
