using System.Diagnostics;
using PureEcon.Spatial;

namespace PureEcon.Benchmarks;

/// <summary>Time and peak memory of each stage of a spatial lag model, on units scattered over a square.</summary>
internal static class SpatialScaling
{
    public static void Run(string neighbours, int units)
    {
        var (draws, at) = (new Draws(26), Locations.Planar("east", "north"));
        var places = Dataset
            .Of([
                Column.Create("id", units, row => row),
                .. ValueList
                    .Create("east", "north")
                    .Select(name => Column.Create(name, units, _ => Math.Sqrt(units) * draws.Uniform())),
                .. ValueList
                    .Create("x1", "x2", "x3", "e")
                    .Select(name => Column.Create(name, units, _ => draws.Normal())),
            ])
            .ThrowIfFail();
        WeightsRule rule = neighbours switch
        {
            "nearest" => new NearestNeighbourWeights("id", at, 6),
            "band" => new DistanceWeights("id", at) { Cutoff = 1.8, Power = 0 },
            "queen" => new ContiguityWeights("id", Grid(units)),
            _ => throw new ArgumentException($"There are no neighbours '{neighbours}'.", nameof(neighbours)),
        };
        var weights = Timed("weights", () => places.Fit(rule));
        var data = WithOutcome(places, weights);
        var twoStage = Timed(
            "GS2SLS",
            () => data.Fit(new SpatialRegression("y", "x1 x2 x3") { OutcomeLags = [weights], Vce = Vce.Robust })
        );
        Timed("its impacts", () => new SpatialImpacts().Run(twoStage));
        var likelihood = Timed(
            "ML",
            () => data.Fit(new MaximumLikelihoodSpatial("y", "x1 x2 x3") { OutcomeLags = [weights] })
        );
        var impacts = Timed("its impacts", () => new SpatialImpacts { Variables = "x1" }.Run(likelihood));
        Timed("Conley", () => data.Fit(new Linear.LinearRegression("y", "x1 x2 x3") { Vce = Vce.Conley(at, 10) }));
        Console.WriteLine($"{weights}\n\n{likelihood}\n\n{impacts}");
    }

    /// <summary>Iterates y = 0.5 Wy + x1 - x2 + e to its fixed point.</summary>
    private static Dataset WithOutcome(Dataset places, SpatialWeights weights) =>
        Enumerable
            .Range(0, 25)
            .Aggregate(
                places.Transform(new Generate("y", 0)),
                (data, _) =>
                    data.Transform(
                        new SpatialLag("lag", weights, "y"),
                        new Replace("y", "0.5*lag + x1 - x2 + e"),
                        new DropVariables("lag")
                    )
            )
            .ThrowIfFail()
            .WithoutNotes();

    private static Boundaries Grid(int units)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(units));
        return Dataset
            .Of(
                Column.Create("_ID", 4 * units, row => row / 4),
                Column.Create("_X", 4 * units, row => row / 4 % side + row % 4 / 2),
                Column.Create("_Y", 4 * units, row => row / 4 / side + (row + 1) % 4 / 2)
            )
            .Bind(points => Boundaries.Of(points))
            .ThrowIfFail();
    }

    private static T Timed<T>(string stage, Func<LanguageExt.Fin<T>> run)
    {
        var clock = Stopwatch.StartNew();
        var result = run().ThrowIfFail();
        Console.WriteLine(
            $"{stage}: {clock.Elapsed.TotalSeconds:F1} s, peak so far {1e-6 * Process.GetCurrentProcess().PeakWorkingSet64:F0} MB"
        );
        return result;
    }
}
