using FsCheck;
using FsCheck.Fluent;

namespace PureEcon.Verification;

/// <summary>FsCheck generators of data processes. Name this class in a property's <c>Arbitrary</c> list.</summary>
public static class Generators
{
    private const int FewestPanels = 24;
    private const int FewestPeriods = 3;
    private const int FewestRows = 200;

    /// <summary>
    /// Small panels of every shape, each large enough to identify a linear model. A failing one shrinks towards
    /// fewer panels, periods and regressors, and towards balanced data with plain errors.
    /// </summary>
    public static Arbitrary<PanelProcess> Panels() =>
        Arb.From(
            from seed in Gen.Choose(0, int.MaxValue - 1)
            from panels in Gen.Choose(FewestPanels, 80)
            from periods in Gen.Choose(FewestPeriods, 7)
            from count in Gen.Choose(1, 4)
            from slopes in Tenths(-20, 20).ArrayOf(count)
            from effect in Tenths(5, 20)
            from loading in Tenths(0, 10)
            from serial in Tenths(0, 5)
            from spread in Tenths(0, 3)
            from absent in Gen.Elements(0, 0.1, 0.3)
            select new PanelProcess
            {
                Seed = seed,
                Units = panels,
                Periods = periods,
                Slopes = [.. slopes],
                EffectDeviation = effect,
                EffectLoading = loading,
                SerialCorrelation = serial,
                Heteroskedasticity = spread,
                AbsentShare = absent,
            },
            Simpler
        );

    /// <summary>
    /// Samples of a few hundred rows from a family, with the given process's intercept and ancillary values and moderate
    /// slopes. A failing one shrinks towards fewer rows and regressors, and slopes of zero.
    /// </summary>
    internal static Arbitrary<FamilyProcess> Samples(FamilyProcess process) =>
        Arb.From(
            from seed in Gen.Choose(0, int.MaxValue - 1)
            from rows in Gen.Choose(FewestRows, 3 * FewestRows)
            from count in Gen.Choose(1, 3)
            from slopes in Tenths(-5, 5).ArrayOf(count)
            select process with
            {
                Seed = seed,
                Units = rows,
                Slopes = [.. slopes],
            },
            Simpler
        );

    private static IEnumerable<FamilyProcess> Simpler(FamilyProcess process) =>
        new[]
        {
            process with
            {
                Units = Math.Max(FewestRows, process.Units / 2),
            },
            process with
            {
                Slopes = [.. process.Slopes.Take(Math.Max(1, process.Slopes.Count - 1))],
            },
            process with
            {
                Slopes = [.. process.Slopes.Select(_ => 0.0)],
            },
        }.Where(simpler => simpler != process);

    /// <summary>Small samples with an endogenous regressor and two to five strong instruments.</summary>
    public static Arbitrary<EndogenousProcess> EndogenousSamples() =>
        Arb.From(
            from seed in Gen.Choose(0, int.MaxValue - 1)
            from rows in Gen.Choose(120, 400)
            from instruments in Gen.Choose(2, 5)
            from slope in Tenths(-20, 20)
            from endogeneity in Tenths(-8, 8)
            from spread in Tenths(0, 4)
            from shared in Tenths(0, 4)
            select new EndogenousProcess
            {
                Seed = seed,
                Units = rows,
                InstrumentCount = instruments,
                Slope = slope,
                Endogeneity = endogeneity,
                Heteroskedasticity = spread,
                ClusterCorrelation = shared,
            }
        );

    private static Gen<double> Tenths(int low, int high) => Gen.Choose(low, high).Select(tenths => tenths / 10.0);

    private static IEnumerable<PanelProcess> Simpler(PanelProcess process) =>
        new[]
        {
            process with
            {
                Units = Math.Max(FewestPanels, process.Units / 2),
            },
            process with
            {
                Periods = Math.Max(FewestPeriods, process.Periods - 1),
            },
            process with
            {
                Slopes = [.. process.Slopes.Take(Math.Max(1, process.Slopes.Count - 1))],
            },
            process with
            {
                AbsentShare = 0,
            },
            process with
            {
                EffectLoading = 0,
            },
            process with
            {
                SerialCorrelation = 0,
            },
            process with
            {
                Heteroskedasticity = 0,
            },
        }.Where(simpler => simpler != process);
}
