using System.Reflection;
using System.Runtime.CompilerServices;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Kernels.Tapes;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace GpuHemo.Tests.Backends;

/// <summary>Every kernel as NVIDIA's assembler sees it.</summary>
[Trait("Category", "Emulated")]
public sealed class PtxTests : Scratch
{
    private static readonly string[] Architectures = ["sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120"];

    [SkippableTheory, InlineData(true), InlineData(false)]
    public void EveryStepCompilesWholeAndAssemblesWithoutSpills(bool inSingle)
    {
        string assembler = Needs.Program("ptxas");
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        Assert.All(inSingle ? Steps<SingleLane>() : Steps<DoubleLane>(), entry =>
        {
            string ptx = Assemble(assembler, context, entry);
            Assert.Matches(inSingle ? @"(add|mul|fma)[.\w]*\.f32" : @"(add|mul|fma)[.\w]*\.f64", ptx);
            Assert.DoesNotMatch(inSingle ? @"(?m)^\s*(@\S+\s+)?[a-z][.\w]*\.f64|(div|rcp|sqrt)\.rn" : @"\.approx", ptx);
        });
    }

    [SkippableTheory]
    [InlineData(typeof(TapeKernel<SingleLane>)), InlineData(typeof(TapeKernel<DoubleLane>))]
    [InlineData(typeof(ProbeKernel<SingleLane>)), InlineData(typeof(ProbeKernel<DoubleLane>))]
    public void TheStagesDoSoToo(Type kernel)
    {
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        Assert.DoesNotMatch(@"\.approx", Assemble(Needs.Program("ptxas"), context, Entries(kernel).Single()));
    }

    private static IEnumerable<MethodInfo> Steps<T>()
        where T : unmanaged, ILane<T> =>
        [
            .. Staggered<T, PlainPhysics>(),
            .. Staggered<T, FullPhysics>(),
            .. Staggered<T, IntegratedPhysics>(),
            .. Entries(typeof(VolumeKernels<T, Muscl>)),
            .. Entries(typeof(VolumeKernels<T, LaxFriedrichs>)),
        ];

    private static IEnumerable<MethodInfo> Staggered<T, TPhysics>()
        where T : unmanaged, ILane<T>
        where TPhysics : struct, IPhysics =>
        ResidentKernels<T, TPhysics>
            .All.Where(kernel => kernel.Room.Values<TPhysics>() * Unsafe.SizeOf<T>() <= KernelDevice.MostSharedBytes)
            .Select(kernel => kernel.Entry.Method)
            .Concat(Entries(typeof(FlatKernels<T, TPhysics>)));

    private static MethodInfo[] Entries(Type kernels) => kernels.GetMethods(BindingFlags.Public | BindingFlags.Static);

    /// <summary>ILGPU turns a call that it cannot translate into an external one, and a struct whose address escapes into local memory.</summary>
    private string Assemble(string assembler, Context context, MethodInfo entry)
    {
        using var backend = new PTXBackend(context, CudaArchitecture.SM_75, CudaInstructionSet.ISA_70, null!);
        var compiled = (PTXCompiledKernel)
            backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry), KernelSpecialization.Empty);
        string ptx = PtxSource.Amend(compiled).PTXAssembly,
            file = Write("kernel.ptx", ptx);
        Assert.DoesNotMatch(@"\.extern|\bcall\b|\.local", ptx);
        Assert.All(Architectures, architecture =>
            Tool.Run(assembler, ["-v", "--warning-as-error", $"-arch={architecture}", file, "-o", At("kernel.cubin")])
                .Succeeds()
                .Says(" 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads")
        );
        return ptx;
    }
}
