using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Properties;

public class LinearSuites : ISuites
{
    private static readonly PanelProcess Panels = new()
    {
        Units = 120,
        Seed = 5,
        AbsentShare = 0.1,
    };

    // With effects removed, the constant is the sample's mean effect, whose own sampling error is left out.
    private static readonly DataProcess SlopesOnly = Panels.WithTruth([.. Panels.Truth.SkipLast(1)]);

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("least squares", new(new LinearRegression("y", "x1 x2"), new FamilyProcess(new NormalFamily()))),
            ("fixed effects", new(new FixedEffects("y", "x1 x2"), SlopesOnly)),
            ("first differences", new(new FirstDifferences("y", "x1 x2") { Vce = Vce.Robust }, SlopesOnly)),
            ("between effects", new(new BetweenEffects("y", "x1 x2"), Panels)),
            ("random effects", new(new RandomEffects("y", "x1 x2"), Panels)),
            ("correlated random effects", new(new CorrelatedRandomEffects("y", "x1 x2"), Panels)),
            ("random effects by ML", new(new MaximumLikelihoodRandomEffects("y", "x1 x2"), Panels)),
            ("population averaged", new(new PopulationAveraged("y", "x1 x2") { Stopping = new(1e-11) }, Panels)),
        ];
}
