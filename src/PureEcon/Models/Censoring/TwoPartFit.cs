using static PureEcon.Expr;

namespace PureEcon.Censoring;

/// <summary>
/// A fitted <see cref="TwoPart"/>. Its default prediction is the overall mean, by normal theory if the second part is in
/// logs. Its log likelihood is the sum of the two parts', which in logs is that of ln y.
/// </summary>
public sealed record TwoPartFit : LikelihoodFit
{
    private readonly TwoPart model;
    private readonly PositiveRows positives;

    internal TwoPartFit(Inference inference, IndexSolved solved, TwoPart model, PositiveRows positives)
        : base(inference, solved, default) =>
        (this.model, this.positives, LogLikelihood) = (model, positives, positives.LogLikelihood);

    /// <summary>The number of observations whose outcome is positive.</summary>
    public double PositiveOutcomes => positives.Observations;

    /// <summary>The mean of the second part's exponentiated residuals; absent unless it is in logs.</summary>
    public Option<double> SmearingFactor => model.Positives.InLogs ? positives.Smearing : Option<double>.None;

    /// <summary>A likelihood that takes an estimated dispersion as one compares with none.</summary>
    internal override string? LikelihoodKind =>
        model.Positives.Family is ExponentialFamily { Estimate: DispersionEstimate.Pearson }
            ? null
            : Specification.Title;

    private protected override IEnumerable<Figure> SampleFigures =>
        [new("Positive outcomes", Cell.Count(PositiveOutcomes))];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var probability = model.Link.Mean(FullIndex(Hurdle.Index, index));
        Expr FromLogs(Retransformation method) =>
            Exp(index) * (method == Retransformation.Smearing ? positives.Smearing : Exp(ErrorVariance / 2));
        var size = model.Positives.InLogs
            ? FromLogs(Retransformation.NormalTheory)
            : model.Positives.Family.Mean(new(index, _ => 0));
        return
        [
            (Prediction.Mean, probability * size),
            (Prediction.PositiveProbability, probability),
            (Prediction.PositiveMean, size),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - probability * size),
            .. (model.Positives.InLogs ? Enum.GetValues<Retransformation>() : []).SelectMany(method =>
                new[]
                {
                    (Prediction.MeanFromLogs(method), probability * FromLogs(method)),
                    (Prediction.PositiveMeanFromLogs(method), FromLogs(method)),
                }
            ),
        ];
    }

    /// <summary>The unbiased estimate, as a regression reports it.</summary>
    private Expr ErrorVariance =>
        Exp(2 * Parameter(Label.Ancillary + NormalFamily.Scale)) * (positives.Observations / positives.ResidualDf);
}
