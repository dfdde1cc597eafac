using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using GpuHemo.Benchmarks;
using GpuHemo.Benchmarks.MachineCode;

if (args is ["instructions"])
    return StepCounts.Print();

// In one process, so that a ratio compares runs made moments apart.
BenchmarkSwitcher
    .FromAssembly(typeof(KernelBenchmarks).Assembly)
    .Run(args, DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
return 0;
