using System.Numerics;
using System.Runtime.Intrinsics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Backends;

/// <summary>Code that is generic over the lane type, which is known only at run time.</summary>
internal interface ILaneUser<out TResult>
{
    TResult With<T>()
        where T : unmanaged, ILane<T>;
}

internal enum VectorWidth
{
    Scalar,
    Preferred,
    Wide,
}

/// <summary>Where and in what precision kernels run: on a device if there is one, else on the CPU's vector lanes.</summary>
internal sealed record Backend(Precision Precision, KernelDevice? Device = null)
{
    public VectorWidth Vectors { get; init; } = Vector512.IsHardwareAccelerated ? VectorWidth.Wide : VectorWidth.Preferred;

    /// <summary>The threads that one member may use, if its network is large.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The workers that share the device's memory.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>Whether a device runs the kernels for large networks even where a member would fit in shared memory.</summary>
    public bool ForcesFlatKernels { get; init; }
    public Timings Timings { get; init; } = new();

    public int ElementSize => Precision == Precision.Single ? sizeof(float) : sizeof(double);

    /// <summary>The members in one of the CPU's lanes.</summary>
    public int Width =>
        Vectors switch
        {
            VectorWidth.Wide => Vector512<byte>.Count / ElementSize,
            VectorWidth.Preferred => Vector<byte>.Count / ElementSize,
            VectorWidth.Scalar or _ => 1,
        };

    public string Name => Device?.Info.Name ?? "cpu";

    /// <summary>How many members of this size a batch on the device holds; null on the CPU.</summary>
    public int? Capacity(long bytesPerMember) => Device?.Capacity(bytesPerMember, Workers);

    public TResult OnVectors<TResult>(ILaneUser<TResult> user) =>
        (Vectors, Precision) switch
        {
            (VectorWidth.Wide, Precision.Single) => user.With<WideLane<float>>(),
            (VectorWidth.Wide, _) => user.With<WideLane<double>>(),
            (VectorWidth.Preferred, Precision.Single) => user.With<VectorLane<float>>(),
            (VectorWidth.Preferred, _) => user.With<VectorLane<double>>(),
            _ => OnScalars(user),
        };

    public TResult OnScalars<TResult>(ILaneUser<TResult> user) =>
        Precision == Precision.Single ? user.With<SingleLane>() : user.With<DoubleLane>();
}
