using GpuHemo.Backends;
using GpuHemo.Kernels.Physics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

internal static class SampleTable
{
    /// <summary>Turns a kernel's rows, one for each sample and gauge, into [quantity, gauge, sample] in SI.</summary>
    public static double[] ToWaves(HostTable samples, Member member)
    {
        int probes = member.Problem.Gauges.All.Count,
            count = member.Problem.Samples,
            block = probes * count;
        double[] waves = GC.AllocateUninitializedArray<double>(MemberResult.Quantities * block);
        for (int sample = 0, row = 0; sample < count; sample++)
        {
            for (int at = sample; at < block; at += count, row++)
            {
                waves[MemberResult.Pressure * block + at] = member.Density * samples.Get(row, SampleField.Pressure);
                waves[MemberResult.Flow * block + at] = samples.Get(row, SampleField.Flow);
                waves[MemberResult.Area * block + at] = samples.Get(row, SampleField.Area);
            }
        }
        return waves;
    }
}
