using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>A way to solve a case. <see cref="Methods"/> lists them.</summary>
internal abstract class Method
{
    public abstract string Name { get; }
    public abstract Features Features { get; }

    /// <summary>Whether it runs on vector lanes and devices; the others run on the host in double precision.</summary>
    public virtual bool HasKernels => false;

    /// <summary>Whether it cancels its dispersion in smooth vessels, which can then have longer cells.</summary>
    public virtual bool CancelsDispersion => false;

    /// <summary>The optional solver keys that it reads.</summary>
    public abstract IReadOnlyList<string> Options { get; }

    /// <summary>Whether it integrates a vessel's cells over stations, given whether the other methods would.</summary>
    public virtual bool Integrates(Case model, Vessel vessel, int cells, bool usually) => usually;

    public abstract Solver Prepare(Members<DoubleLane> typical);
}
