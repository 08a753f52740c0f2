using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PureEcon.Benchmarks;

if (args is ["scale", var job, var rows])
    Scaling.Run(job, int.Parse(rows, System.Globalization.CultureInfo.InvariantCulture));
else if (args is ["spatial", var neighbours, var units])
    SpatialScaling.Run(neighbours, int.Parse(units, System.Globalization.CultureInfo.InvariantCulture));
else if (args is ["mixture-data", var path])
    MixtureBenchmarks.Export(path);
else if (args is ["random-slope-data", var slopes])
    RandomSlopeBenchmarks.Export(slopes);
else if (args is ["bayes-data", var logit, var draws])
    BayesBenchmarks.Export(logit, draws);
else if (args is ["forest-data", var forest])
    ForestBenchmarks.Export(forest);
else if (args is ["matching-data", var matches])
    TreatmentBenchmarks.Export(matches);
else
    BenchmarkSwitcher
        .FromAssembly(typeof(Scaling).Assembly)
        .Run(
            args,
            DefaultConfig.Instance.AddJob(
                Job.Default.WithWarmupCount(3).WithIterationCount(10).WithToolchain(InProcessEmitToolchain.Instance)
            )
        );
