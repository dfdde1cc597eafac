namespace GpuHemo.Solvers.Marching;

/// <summary>Steps a batch's tables on some back end.</summary>
internal interface IStepper
{
    /// <param name="fromStep">The first step.</param>
    /// <param name="toStep">The step after the last.</param>
    /// <param name="changed">Whether the host has changed the state since the last call.</param>
    void Advance(int fromStep, int toStep, bool changed);

    /// <summary>Tells it that a member need not be stepped any further.</summary>
    void Retire(int member) { }

    /// <summary>Makes sure that the host has the samples of the members that the last call stepped.</summary>
    void FetchSamples() { }
}
