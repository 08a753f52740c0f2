using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Quantiles;

namespace PureEcon;

/// <summary>A figure for the foot of an <see cref="EstimatesTable"/>. It is blank for a result that has none.</summary>
public sealed class FitStatistic
{
    private const int Decimals = 3;

    private readonly Func<IHasEstimates, Option<double>> value;
    private readonly bool isCount;

    private FitStatistic(string label, Func<IHasEstimates, Option<double>> value, bool isCount = false) =>
        (Label, this.value, this.isCount) = (label, value, isCount);

    /// <summary>The number of observations.</summary>
    public static FitStatistic Observations { get; } =
        new(
            "Observations",
            result => result is ModelFit fit ? fit.Observations : result.Estimates.Observations,
            isCount: true
        );

    /// <summary>The number of panels.</summary>
    public static FitStatistic Panels { get; } =
        new(
            "Panels",
            result =>
                result switch
                {
                    PanelFit fit => fit.Panels.Count,
                    FixedEffectsBinaryFit fit => fit.Panels.Count,
                    FixedEffectsLikelihoodFit fit => fit.Panels.Map(shape => shape.Count),
                    _ => Option<double>.None,
                },
            isCount: true
        );

    /// <summary>R-squared: that of the regression which was run, so within panels for fixed effects. Overall for random effects.</summary>
    public static FitStatistic RSquared { get; } =
        new(
            "R²",
            result =>
                result switch
                {
                    InstrumentalVariablesFit fit => fit.RSquared,
                    RandomEffectsFit fit => fit.RSquared.Overall,
                    _ => SquaresOf(result).Map(squares => squares.RSquared),
                }
        );

    /// <summary>R-squared adjusted for the number of coefficients.</summary>
    public static FitStatistic AdjustedRSquared { get; } =
        new(
            "Adjusted R²",
            result =>
                result is InstrumentalVariablesFit fit
                    ? fit.AdjustedRSquared
                    : SquaresOf(result).Map(squares => squares.AdjustedRSquared)
        );

    /// <summary>R-squared among deviations from panel means.</summary>
    public static FitStatistic WithinRSquared { get; } =
        new(
            "Within R²",
            result =>
                result switch
                {
                    FixedEffectsFit fit => fit.RSquared.Within,
                    RandomEffectsFit fit => fit.RSquared.Within,
                    BetweenEffectsFit fit => fit.RSquared.Within,
                    _ => Option<double>.None,
                }
        );

    /// <summary>The pseudo R-squared of a likelihood or of a quantile regression.</summary>
    public static FitStatistic PseudoRSquared { get; } =
        new(
            "Pseudo R²",
            result =>
                result switch
                {
                    LikelihoodFit fit => fit.PseudoRSquared,
                    QuantileRegressionFit fit => fit.PseudoRSquared,
                    _ => Option<double>.None,
                }
        );

    /// <summary>The root mean squared error.</summary>
    public static FitStatistic RootMeanSquaredError { get; } =
        new(
            "Root mean squared error",
            result =>
                result is InstrumentalVariablesFit fit
                    ? fit.RootMeanSquaredError
                    : SquaresOf(result).Map(squares => squares.RootMeanSquaredError)
        );

    /// <summary>The maximized log likelihood.</summary>
    public static FitStatistic LogLikelihood { get; } =
        new("Log likelihood", From<ILikelihoodFit>(fit => fit.LogLikelihood));

    /// <summary>Akaike's criterion.</summary>
    public static FitStatistic Aic { get; } = new("AIC", From<ILikelihoodFit>(fit => CriteriaOf(fit).Aic));

    /// <summary>Schwarz's Bayesian criterion.</summary>
    public static FitStatistic Bic { get; } = new("BIC", From<ILikelihoodFit>(fit => CriteriaOf(fit).Bic));

    internal string Label { get; }

    /// <summary>A figure of one's own, for the results of one type.</summary>
    public static FitStatistic Of<TResult>(
        string label,
        Func<TResult, Option<double>> value,
        bool isCount = false
    ) => new(label, From(value), isCount);

    /// <inheritdoc/>
    public override string ToString() => Label;

    /// <summary>The figures that rest on a fit's own type, by label, for a saved fit to keep.</summary>
    internal static ValueList<(string, double)> ToSave(ModelFit fit) =>
        [.. Typed.SelectMany(statistic => statistic.value(fit), (statistic, number) => (statistic.Label, number))];

    private static FitStatistic[] Typed =>
        [Panels, RSquared, AdjustedRSquared, WithinRSquared, PseudoRSquared, RootMeanSquaredError];

    private Option<double> ValueIn(IHasEstimates result) =>
        result is ModelFit { SavedStatistics: { } saved } && Typed.Contains(this)
            ? saved.Where(each => each.Label == Label).Select(each => each.Value).HeadOrNone()
            : value(result);

    internal Cell In(IHasEstimates result) =>
        ValueIn(result)
            .Match(number => isCount ? Cell.Count(number) : Cell.Fixed(number, Decimals), () => (Cell)"");

    private static Func<IHasEstimates, Option<double>> From<TResult>(Func<TResult, Option<double>> value) =>
        result => result is TResult suited ? value(suited) : Option<double>.None;

    private static Criteria CriteriaOf(ILikelihoodFit fit) =>
        new(fit.LogLikelihood, fit.ParameterCount, fit.Observations);

    private static Option<SumsOfSquares> SquaresOf(IHasEstimates result) =>
        result switch
        {
            LinearRegressionFit fit => fit.Squares,
            FixedEffectsFit fit => fit.Squares,
            BetweenEffectsFit fit => fit.Squares,
            FirstDifferencesFit fit => fit.Squares,
            NonlinearLeastSquaresFit fit => fit.Squares,
            _ => Option<SumsOfSquares>.None,
        };
}
