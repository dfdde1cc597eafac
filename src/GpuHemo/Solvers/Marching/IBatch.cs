using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>Members that take the same number of steps, each with its own time step, advanced together.</summary>
internal interface IBatch : IDisposable
{
    /// <summary>Takes the steps [from, to) of the cycle. A sample is recorded before the first step that starts at its time or later.</summary>
    void Advance(int fromStep, int toStep);

    void Read(int member, NetworkState state);

    /// <summary>The samples as last recorded, [quantity, gauge, sample].</summary>
    double[] Waves(int member);

    /// <summary>Raises the pressure by an amount that is linear along each vessel, and leaves the flows alone.</summary>
    void Shift(int member, LumpedState shift);

    /// <summary>Why a member stopped, where the method knows better than its state shows.</summary>
    string? Trouble => null;
}

/// <summary>A batch whose lanes can take new members between cycles, so that none idles while its neighbours settle.</summary>
internal interface IRefillable
{
    bool CanRefill { get; }

    void Refill(int lane, Member member);
}
