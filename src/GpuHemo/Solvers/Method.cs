namespace GpuHemo.Solvers;

/// <summary>A way to solve a case. <see cref="Methods"/> lists them.</summary>
internal abstract class Method
{
    public abstract string Name { get; }
    public abstract Features Features { get; }

    /// <summary>Whether it runs on vector lanes and devices; the others run on the host in double precision.</summary>
    public virtual bool HasKernels => false;

    /// <summary>The optional solver keys that it reads.</summary>
    public abstract IReadOnlyList<string> Options { get; }

    public abstract ISolver Prepare(Problem problem);
}

/// <summary>A method made ready for one problem. It is called from many threads.</summary>
internal interface ISolver
{
    /// <summary>The harmonics for which it gives an input impedance.</summary>
    int Harmonics => 0;

    /// <summary>The most members that one call of <see cref="Solve"/> takes.</summary>
    int BatchSize(Backend backend);

    /// <summary>Steps between samples, from the member alone. Members with equal strides can share a batch.</summary>
    int Stride(Member member);

    /// <summary>A rough time for one member on one core, in seconds, to warn before a long run.</summary>
    double Cost(Member member, Backend backend);

    MemberResult[] Solve(IReadOnlyList<Member> members, int stride, Backend backend, CancellationToken cancel);
}
