using GpuHemo.Backends;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>A member to solve, and where its result goes.</summary>
internal sealed record Job(Member Member, Action<MemberResult> Finish);

/// <summary>A method made ready for one problem. It is called from many threads.</summary>
internal interface ISolver
{
    /// <summary>The harmonics for which it gives an input impedance.</summary>
    int Harmonics => 0;

    /// <summary>The members that it solves side by side.</summary>
    int BatchSize(Backend backend);

    /// <summary>The steps of a cycle or a duration, from the member alone. Members with equal counts can share a batch.</summary>
    int Steps(Member member);

    /// <summary>The fewest steps that it can take in a cycle or a duration, of at least so many.</summary>
    int Steps(double least) => 1;

    /// <summary>A rough time for one member on one core, in seconds, which sizes the first block to be saved.</summary>
    double Cost(Member member, Backend backend);

    /// <summary>The seconds that a batch would take, from a short trial of it. Null where a batch is soon done, and will show that itself.</summary>
    double? Trial(Member member, Backend backend) => null;

    /// <summary>Finishes every job. All take the same steps.</summary>
    void Run(IReadOnlyList<Job> jobs, int steps, Backend backend, CancellationToken cancel);

    sealed MemberResult[] Solve(IReadOnlyList<Member> members, int steps, Backend backend, CancellationToken cancel)
    {
        var results = new MemberResult[members.Count];
        Run([.. members.Select((member, m) => new Job(member, result => results[m] = result))], steps, backend, cancel);
        return results;
    }
}
