namespace PureEcon.Panel;

/// <summary>How the bias of order 1 / T that estimated effects cause is removed (Fernández-Val and Weidner 2016).</summary>
public abstract record BiasCorrection
{
    private BiasCorrection() { }

    /// <summary>It is left in.</summary>
    public static BiasCorrection None { get; } = new Uncorrected();

    /// <summary>By fits to halves of the periods and, with time effects, to halves of the panels.</summary>
    public static BiasCorrection Jackknife { get; } = new SplitPanel();

    /// <summary>By its formula.</summary>
    /// <param name="lags">How many periods an outcome goes on affecting the regressors: zero if they are strictly exogenous.</param>
    public static BiasCorrection Analytical(int lags = 0) => new ByFormula(lags);

    /// <inheritdoc/>
    public sealed override string ToString() =>
        this switch
        {
            ByFormula { Lags: 0 } => "analytical",
            ByFormula formula => $"analytical, {Spelling.Count(formula.Lags, "lag")}",
            SplitPanel => "split-panel jackknife",
            _ => "none",
        };

    internal sealed record Uncorrected : BiasCorrection;

    internal sealed record SplitPanel : BiasCorrection;

    internal sealed record ByFormula(int Lags) : BiasCorrection;
}
