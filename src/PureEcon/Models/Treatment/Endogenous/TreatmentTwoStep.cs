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
            [HeckmanTwoStep.Lambda, HeckmanTwoStep.Sigma],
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
                    Optimization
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
    private static readonly Expr Lambda = Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Lambda);

    private readonly Equation choice;

    internal TreatmentTwoStepFit(Inference inference, ChosenTreatment sample, ValueList<Iteration> log)
        : base(inference, sample.System.Indexes.Select(index => index.Equation), log)
    {
        (choice, Notes) = (sample.System.Indexes[1].Equation, [.. Notes, .. sample.Notes]);
        var rho = Lambda / Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Sigma);
        Derived = Coefficients.Derive([(new Label("", "rho", IntervalScale.Atanh), rho)]).ToOption();
    }

    /// <inheritdoc cref="HeckmanTwoStepFit.Derived"/>
    public override Option<Estimates> Derived { get; }

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var choosing = FullIndex(choice.Name, index);
        Expr MeanOf(int arm, Expr main, int? chosen) =>
            chosen switch
            {
                null => main,
                1 => main + Lambda * Expr.InverseMills(choosing),
                _ => main - Lambda * Expr.InverseMills(-choosing),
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
