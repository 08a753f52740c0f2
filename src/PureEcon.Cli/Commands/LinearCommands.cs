using PureEcon.Linear;

namespace PureEcon.Cli;

internal static class LinearCommands
{
    public static Definition[] All => [new("reg:ress", Regress), new("areg", Regress)];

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
