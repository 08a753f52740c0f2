using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PureEcon.Benchmarks;

if (args is ["scale", var job, var rows])
    Scaling.Run(job, int.Parse(rows, System.Globalization.CultureInfo.InvariantCulture));
else if (args is ["mixture-data", var path])
    MixtureBenchmarks.Export(path);
else
    BenchmarkSwitcher
        .FromAssembly(typeof(Scaling).Assembly)
        .Run(
            args,
            DefaultConfig.Instance.AddJob(
                Job.Default.WithWarmupCount(3).WithIterationCount(10).WithToolchain(InProcessEmitToolchain.Instance)
            )
        );
