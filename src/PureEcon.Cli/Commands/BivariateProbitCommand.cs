using PureEcon.Binary;

namespace PureEcon.Cli;

internal sealed class BivariateProbitCommand : Topic
{
    private const string Form =
        "OUTCOME1 OUTCOME2 [REGRESSORS], or (OUTCOME1 = REGRESSORS) (OUTCOME2 = REGRESSORS)";

    public override Definition[] Commands => [new("biprobit", Fit)];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit.Specification is not BivariateProbit model
            ? null
            : options.OneOf<Prediction?>(
                null,
                ("pmarg1", Prediction.Mean),
                ("pmarg2", Prediction.SecondProbability),
                ("pcond1", Prediction.FirstGivenSecond(1, 1)),
                ("pcond2", Prediction.SecondGivenFirst(1, 1)),
                ("xb1", Prediction.Linear),
                ("xb2", Prediction.Index(model.SecondOutcome)),
                ("stdp1", Prediction.StandardError)
            ) ?? Cell(options);

    /// <summary>The probability of one pair of binary outcomes.</summary>
    public static Prediction? Cell(Options options) =>
        options.OneOf<Prediction?>(
            null,
            ("p11", Prediction.JointProbability(1, 1)),
            ("p10", Prediction.JointProbability(1, 0)),
            ("p01", Prediction.JointProbability(0, 1)),
            ("p00", Prediction.JointProbability(0, 0))
        );

    /// <summary>Reads <c>outcome [=] regressors</c>.</summary>
    public static (string Outcome, Terms Regressors) Equation(Call call, string text) =>
        (Text.Cut(text, '=') is (var left, { } right) ? (left, right) : Text.FirstWord(text))
            is ({ Length: > 0 } outcome, var regressors)
            ? (call.Notation.Unabbreviated(outcome), call.Notation.Terms(regressors))
            : throw new Refusal($"An equation of {call.Name} has no outcome.");

    private static Outcome Fit(Call call)
    {
        var model = Text.Groups(call.Body) switch
        {
            [var first, var second] => Separate(call, first, second),
            [var common] when Text.Words(common).Length >= 2 => Common(call, common),
            _ => throw call.Usage(Form),
        };
        var complete = model with { Constraints = call.Constraints(), Optimization = call.Optimization() };
        return call.Maximize(complete, complete.Optimization);
    }

    private static BivariateProbit Common(Call call, string text)
    {
        var (first, rest) = Text.FirstWord(text);
        var ((second, regressors), constant) = (Equation(call, rest), call.HasConstant());
        return new(call.Notation.Unabbreviated(first), second, regressors)
        {
            Constant = constant,
            SecondConstant = constant,
            Offset = call.Formula("offset1"),
            SecondOffset = call.Formula("offset2"),
        };
    }

    private static BivariateProbit Separate(Call call, string firstText, string secondText)
    {
        Equation Read(string text)
        {
            var (main, rest) = Text.Cut(text, ',');
            var ((outcome, regressors), options) = (Equation(call, main), new Options("an equation", rest ?? ""));
            var equation = new Equation(outcome, regressors)
            {
                Constant = !options.Flag("noc:onstant"),
                Offset = options.Value("off:set") is { } offset ? call.Notation.Expression(offset) : null,
            };
            options.RefuseLeftovers();
            return equation;
        }
        var (first, second) = (Read(firstText), Read(secondText));
        return new(first.Name, second.Name, first.Regressors)
        {
            SecondRegressors = second.Regressors,
            Constant = first.Constant,
            SecondConstant = second.Constant,
            Offset = first.Offset,
            SecondOffset = second.Offset,
        };
    }
}
