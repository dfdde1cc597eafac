using System.ComponentModel;
using System.Runtime.InteropServices;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Studies;
using GpuHemo.Verification;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace GpuHemo.Benchmarks.MachineCode;

/// <summary>
/// Counts the sm_89 instructions that one step of an ADAN56 member takes in single precision, by following every thread of its group.
/// Between two barriers, a warp issues each statement as often as its thread that meets it most, and the group waits for its slowest warp.
/// </summary>
internal static class StepCounts
{
    private const int LongestPath = 600,
        MostIssued = 3000,
        Warp = 32;

    /// <summary>Where the kernel's arguments start in the constant bank, in words, and the address given to the links.</summary>
    private const int FirstArgument = 0x160 / 4;
    private const uint LinksAddress = 1 << 30;

    /// <summary>Returns 1 if the mean of a count over a cycle is above its target.</summary>
    public static int Print()
    {
        RunPlan study = Examples.Load("adan56/study.yaml").Plan;
        (StaggeredPlan plan, int steps) = (((StaggeredSolver)study.Solver).PlanOnDevice, study.Solver.Steps());
        using var tables = new StaggeredTables(plan, study.Problem, members: 1, steps, new(Model.Precision.Single));
        StaggeredLayout layout = tables.Shared with { RunningMembers = plan.Links.Values.Length, RunningCount = 1 };
        (SharedRoom room, Delegate entry) = ResidentKernels<SingleLane, PlainPhysics>.All.First(kernel => kernel.Room.Members(layout) > 0);
        Listing listing;
        try
        {
            listing = new(Compile(entry), "sm_89");
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine("This needs ptxas and nvdisasm on the PATH. They are part of NVIDIA's CUDA toolkit.");
            return 2;
        }
        int[] links = [.. plan.Links.Values, 0];
        // What a launch takes besides its steps cancels between two launches that differ by one.
        Counts Step(int step) =>
            Launch(listing, room, layout, links, new(0, step + 1)) - Launch(listing, room, layout, links, new(0, step));
        Counts plain = Step(Enumerable.Range(1, steps).First(step => layout.Sampling.SampleAt(step) < 0)),
            sampled = Step(layout.Sampling.StepOf(1));
        Console.WriteLine($"ADAN56 on sm_89, in single precision: {layout.PointCount} points and {layout.EndCount} vessel ends.");
        Console.WriteLine($"{room.ThreadsFor(layout)} threads. {listing.Resources}.");
        Console.WriteLine($"A cycle has {steps} steps, of which {study.Problem.Samples} take a sample.\n");
        Console.WriteLine($"{"In one step",-56}{"no sample",10}{"sample",8}{"mean",8}{"target",8}");
        bool Row(string name, Func<Counts, int> count, int? target)
        {
            double mean = double.Lerp(count(plain), count(sampled), (double)study.Problem.Samples / steps);
            Console.WriteLine($"{name,-56}{count(plain),10}{count(sampled),8}{mean,8:F0}{target,8}");
            return !(mean > target);
        }
        bool[] met =
        [
            Row("Instructions on the longest serial path", counts => counts.Path, LongestPath),
            Row("Warp instructions issued", counts => counts.Issued, MostIssued),
            Row("Global loads of threads with no inlet, outlet or probe", counts => counts.Loads, 0),
            Row("Barriers", counts => counts.Barriers, null),
        ];
        return met.Contains(false) ? 1 : 0;
    }

    private static string Compile(Delegate entry)
    {
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        using var backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null!);
        return PtxSource
            .Amend(
                (PTXCompiledKernel)
                    backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry.Method), KernelSpecialization.Empty)
            )
            .PTXAssembly;
    }

    private static Counts Launch(Listing listing, SharedRoom room, StaggeredLayout layout, int[] links, StepRange steps)
    {
        // The group's size comes first. A view is an address and a length, of 64 bits each.
        uint[] constants =
        [
            (uint)room.ThreadsFor(layout),
            .. new uint[FirstArgument - 1],
            .. (uint[])[0, 0, 0, 0, LinksAddress, 0, 0, 0],
            .. MemoryMarshal.Cast<StaggeredLayout, uint>([layout]),
            (uint)steps.From,
            (uint)steps.To,
        ];
        uint? Memory(uint address) => address >= LinksAddress ? (uint)links[(address - LinksAddress) / sizeof(int)] : null;
        List<int[]>[] threads =
        [
            .. Enumerable.Range(0, room.ThreadsFor(layout)).Select(t => new ThreadTrace(listing, constants, Memory, (uint)t).Run()),
        ];
        int[][] issued =
        [
            .. Enumerable
                .Range(0, threads[0].Count)
                .Select(stretch =>
                    threads
                        .Chunk(Warp)
                        .Select(warp => Enumerable.Range(0, listing.Statements.Count).Sum(at => warp.Max(thread => thread[stretch][at])))
                        .ToArray()
                ),
        ];
        bool HasOnlyPointsAndJunctions(int thread) =>
            thread >= layout.ProbeCount && thread < threads.Length - Math.Max(layout.ProbeCount, layout.TerminalCount);
        int loads = threads
            .Where((_, thread) => HasOnlyPointsAndJunctions(thread))
            .SelectMany(stretches => stretches)
            .Sum(counts => counts.Where((_, at) => listing.Statements[at].Name[0] is "LDG" or "LD" or "LDL").Sum());
        return new(issued.Sum(warps => warps.Max()), issued.Sum(warps => warps.Sum()), issued.Length - 1, loads);
    }

    private readonly record struct Counts(int Path, int Issued, int Barriers, int Loads)
    {
        public static Counts operator -(Counts a, Counts b) =>
            new(a.Path - b.Path, a.Issued - b.Issued, a.Barriers - b.Barriers, a.Loads - b.Loads);
    }
}
