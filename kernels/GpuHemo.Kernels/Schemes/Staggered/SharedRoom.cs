namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The values that a thread group reserves in shared memory; the less, the more groups run at once.
/// The size is fixed at compile time, because ILGPU's dynamic shared memory is not valid OpenCL C.
/// </summary>
internal interface ISharedRoom
{
    static abstract int Values { get; }
}

internal readonly struct SmallRoom : ISharedRoom
{
    public static int Values => 1536;
}

internal readonly struct MediumRoom : ISharedRoom
{
    public static int Values => 6144;
}

internal readonly struct LargeRoom : ISharedRoom
{
    public static int Values => 12288;
}
