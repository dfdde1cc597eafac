using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>Members that take the same number of steps, each with its own time step, advanced together.</summary>
internal interface IBatch : IDisposable
{
    /// <summary>Takes the steps [from, to) of the cycle. A sample is recorded before the first step that starts at its time or later.</summary>
    void Advance(int fromStep, int toStep);

    /// <summary>Why a member stopped, where the method knows better than its state shows.</summary>
    string? Trouble => null;
}

/// <summary>The state of a batch as the stages reach it, one lane of its members at a time. Those lanes are its groups.</summary>
internal interface IBatchState<T>
    where T : unmanaged, IHostLane<T>
{
    void Read(int group, NetworkState<T> state);

    /// <summary>Tells it that a member's results have been taken, so that it need not be stepped any further.</summary>
    void Retire(int group, int member) { }

    /// <summary>Raises the pressure by an amount that is linear along each vessel, and leaves the flows alone.</summary>
    void Shift(int group, LumpedState<T> shift);
}

/// <summary>A batch whose stages run on the host.</summary>
internal interface IBatch<T> : IBatch, IBatchState<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The samples as last recorded, [quantity, gauge, sample].</summary>
    void ReadWaves(int group, T[] into);
}

internal static class SampleTable
{
    /// <summary>Turns a kernel's rows, one for each sample and gauge, into [quantity, gauge, sample] in SI.</summary>
    public static void ToWaves<T>(HostTable<T> samples, Members<T> members, T[] waves)
        where T : unmanaged, IHostLane<T>
    {
        (int count, int block, T density) = (members.Problem.Samples, Wave.Block(members.Problem), members.Density);
        for (int sample = 0, row = 0; sample < count; sample++)
        {
            for (int at = sample; at < block; at += count, row++)
            {
                waves[Wave.Pressure * block + at] = density * samples[row, SampleField.Pressure];
                waves[Wave.Flow * block + at] = samples[row, SampleField.Flow];
                waves[Wave.Area * block + at] = samples[row, SampleField.Area];
            }
        }
    }
}
