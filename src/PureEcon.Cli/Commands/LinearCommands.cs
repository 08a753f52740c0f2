using PureEcon.Linear;

namespace PureEcon.Cli;

internal sealed class LinearCommands : Topic
{
    public override Definition[] Commands => [new("reg:ress", Regress), new("areg", Regress)];

    public override Statistics Stored(ModelFit fit) =>
        fit is LinearRegressionFit linear
            ? new() { StoredResults.Of(linear.Squares), { "df_a", linear.AbsorbedDegreesOfFreedom } }
            : [];

    private static Outcome Regress(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var absorbed = call.Notation.Terms(call.Options.Value("a:bsorb") ?? "");
        if (call.Name == "areg" && absorbed.IsEmpty)
            throw call.Usage("OUTCOME [REGRESSORS], absorb(VARIABLES)");
        return call.Estimate(
            new LinearRegression(outcome, regressors) { Constant = call.HasConstant(), Absorb = absorbed }
        );
    }
}
