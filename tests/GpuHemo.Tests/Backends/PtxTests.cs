using System.Reflection;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Kernels.Schemes.Staggered;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace GpuHemo.Tests.Backends;

public sealed class PtxTests
{
    [Theory]
    [InlineData(typeof(StaggeredKernels<SingleLane, PlainPhysics>)), InlineData(typeof(StaggeredKernels<DoubleLane, PlainPhysics>))]
    [InlineData(typeof(StaggeredKernels<SingleLane, FullPhysics>)), InlineData(typeof(StaggeredKernels<DoubleLane, FullPhysics>))]
    [InlineData(typeof(StaggeredKernels<SingleLane, IntegratedPhysics>))]
    [InlineData(typeof(StaggeredKernels<DoubleLane, IntegratedPhysics>))]
    [InlineData(typeof(VolumeKernels<SingleLane, Muscl>)), InlineData(typeof(VolumeKernels<DoubleLane, Muscl>))]
    [InlineData(typeof(VolumeKernels<SingleLane, LaxFriedrichs>)), InlineData(typeof(VolumeKernels<DoubleLane, LaxFriedrichs>))]
    public void EveryKernelCompilesWholeWithoutLocalMemoryOrStrayDoubles(Type kernels)
    {
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null!);
        bool single = kernels.GenericTypeArguments[0] == typeof(SingleLane);
        MethodInfo[] entries = kernels.GetMethods(BindingFlags.Public | BindingFlags.Static);
        Assert.NotEmpty(entries);
        Assert.All(entries, entry =>
        {
            MethodInfo kernel = entry.IsGenericMethod ? entry.MakeGenericMethod(typeof(MediumRoom)) : entry;
            var compiled = (PTXCompiledKernel)
                backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);
            string ptx = compiled.PTXAssembly;
            Assert.Matches(single ? @"(add|mul|fma)[.\w]*\.f32" : @"(add|mul|fma)[.\w]*\.f64", ptx);
            Assert.DoesNotMatch(@"\.extern|\bcall\b|\.local", ptx);
            if (single)
                Assert.DoesNotMatch(@"(?m)^\s*(@\S+\s+)?[a-z][.\w]*\.f64", ptx);
            if (entry.IsGenericMethod)
                Assert.Matches(@"(?s)ld\.shared.*bar\.sync", ptx);
        });
    }
}
