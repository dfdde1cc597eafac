using GpuHemo.Backends;

namespace GpuHemo.Evaluation;

/// <summary>Where an evaluator solves. A device that is named is opened at once; auto opens one only for a job that is worth it.</summary>
internal sealed class DeviceChoice : IDisposable
{
    /// <summary>A job must take the CPU longer than opening a GPU and compiling its kernels does, which is about this many seconds.</summary>
    private const double StartSeconds = 5;

    /// <summary>It must also have enough points in all its members to keep a GPU's threads busy.</summary>
    private const int FewestPoints = 50_000;

    private readonly DeviceCatalog catalog = new();
    private readonly EvaluationPlan plan;
    private readonly Backend cpu;
    private readonly int threads;
    private IReadOnlyList<KernelDevice>? gpus;

    /// <summary>A <paramref name="backend"/> takes the place of the device that the options name.</summary>
    public DeviceChoice(EvaluationPlan plan, EvaluatorOptions options, Backend? backend)
    {
        (this.plan, threads, cpu, IsAuto) = (plan, options.Threads, new(plan.Precision), backend is null && options.Device == "auto");
        Backends = backend is not null ? [backend] : On(IsAuto ? [] : catalog.Open(options.Device, plan.Precision));
    }

    /// <summary>Whether the CPU takes over from a device that fails.</summary>
    public bool IsAuto { get; }

    /// <summary>One for each device, or one for the CPU. They share their timings.</summary>
    public IReadOnlyList<Backend> Backends { get; private set; }

    /// <summary>Lets auto choose for a job of so many members, and say why a GPU is not used.</summary>
    public void Weigh(int members, Action<string> say)
    {
        if (!IsAuto || !plan.UsesKernels)
            return;
        bool worth =
            members * plan.Solver.Cost(cpu) / threads > StartSeconds && (long)members * plan.Problem.Mesh.PointCount >= FewestPoints;
        Backends = On(worth ? (gpus ??= catalog.Open("auto", plan.Precision, say)).Where(gpu => !gpu.HasFailed) : []);
    }

    public void Dispose() => catalog.Dispose();

    private Backend[] On(IEnumerable<KernelDevice> devices) =>
        [.. devices.Select(device => cpu with { Device = device }).DefaultIfEmpty(cpu)];
}
