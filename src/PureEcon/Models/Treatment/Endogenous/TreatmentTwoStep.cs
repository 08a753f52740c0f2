using PureEcon.Selection;

namespace PureEcon.Treatment;

/// <summary>
/// A probit of the treatment, and then least squares with the treatment and the probit's generalized residual added, whose
/// coefficient is <c>/lambda</c>. The conventional variance is Heckman's (<c>etregress, twostep</c>), and the robust one
/// stacks both steps' equations (<c>etregress, cfunction</c>). <c>Selection</c> is the treatment's equation.
/// </summary>
public sealed record TreatmentTwoStep(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionModel<TreatmentTwoStepFit>(Outcome, Regressors, Selection)
{
    /// <inheritdoc cref="TreatmentRegression.SeparateErrors"/>
    public bool SeparateErrors { get; init; }

    /// <summary>What follows the names of each error's parameters.</summary>
    internal string[] Suffixes => SeparateErrors ? ["0", "1"] : [""];

    internal override string Title => "Linear regression with endogenous treatment, in two steps";

    private protected override Fin<TreatmentTwoStepFit> Fit(Dataset data, Execution execution) =>
        from _ in HeckmanTwoStep.Validate(Optimization)
        from outcome in OutcomeOf(data)
        from rule in RuleFor(outcome, data)
        from whole in ChosenTreatment.RegimeOf(
            new NormalFamily(),
            OutcomeEquation($"{outcome}", outcome, Regressors),
            rule
        )
        from sample in ChosenTreatment.Of(
            this,
            whole,
            new[] { HeckmanTwoStep.Lambda, HeckmanTwoStep.Sigma }.SelectMany(
                _ => Suffixes,
                (name, suffix) => name + suffix
            ),
            new(data),
            execution
        )
        from fit in Inference.Run(
            this,
            sample.System.Indexes[0].Frame,
            frame =>
                HeckmanTwoStep.Solve(
                    sample.System with
                    {
                        Sample = frame.Sample,
                    },
                    whole,
                    sample.Choice,
                    Optimization,
                    Suffixes.Length
                )
        )
        select new TreatmentTwoStepFit(
            fit.Inference with
            {
                Design = sample.System.Design,
            },
            sample,
            fit.Solved.Log
        );
}

/// <summary>A fitted <see cref="TreatmentTwoStep"/>. Its iterations are the probit's.</summary>
public sealed record TreatmentTwoStepFit : IndexFit
{
    private readonly Equation choice;

    internal TreatmentTwoStepFit(Inference inference, ChosenTreatment sample, ValueList<Iteration> log)
        : base(inference, sample.System.Indexes.Select(index => index.Equation), log)
    {
        (choice, Notes) = (sample.System.Indexes[1].Equation, [.. Notes, .. sample.Notes]);
        var correlations = Suffixes.Select(suffix =>
            (
                new Label("", $"rho{suffix}", IntervalScale.Atanh),
                Lambda(suffix) / Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Sigma + suffix)
            )
        );
        Derived = Coefficients.Derive([.. correlations]).ToOption();
    }

    /// <inheritdoc cref="HeckmanTwoStepFit.Derived"/>
    public override Option<Estimates> Derived { get; }

    private string[] Suffixes => ((TreatmentTwoStep)Specification).Suffixes;

    private static Expr Lambda(string suffix) => Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Lambda + suffix);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var choosing = FullIndex(choice.Name, index);
        Expr MeanOf(int arm, Expr main, int? chosen) =>
            chosen switch
            {
                null => main,
                1 => main + Lambda(Suffixes[arm % Suffixes.Length]) * Expr.InverseMills(choosing),
                _ => main - Lambda(Suffixes[arm % Suffixes.Length]) * Expr.InverseMills(-choosing),
            };
        return
        [
            (Prediction.Mean, MainIndex(index)),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - MainIndex(index)),
            .. TreatmentPredictions.Of(choice.Outcome!, MainIndex(Index + OmittedTerms), choosing, MeanOf),
        ];
    }
}
