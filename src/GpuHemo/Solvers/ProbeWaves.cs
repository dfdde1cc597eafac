using GpuHemo.Compilation;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>Turns what a solver has recorded at the <see cref="Gauges"/> into the waves at the probes.</summary>
internal static class ProbeWaves
{
    /// <summary>Room for [quantity, gauge, sample].</summary>
    public static double[] Allocate(Problem problem) => new double[MemberResult.Quantities * problem.Gauges.All.Count * problem.Samples];

    /// <summary>From [quantity, gauge, sample] to [quantity, probe, sample].</summary>
    public static double[] From(double[] recorded, Member member)
    {
        Gauges gauges = member.Problem.Gauges;
        if (gauges.Bracketed.Count == 0)
            return recorded;
        int samples = member.Problem.Samples,
            from = gauges.All.Count * samples,
            to = member.Case.Probes.Count * samples;
        double[] waves = new double[MemberResult.Quantities * to];
        for (int q = 0; q < MemberResult.Quantities; q++)
            Array.Copy(recorded, q * from, waves, q * to, to);
        PointState Recorded(int i) => new(recorded[i], recorded[from + i], recorded[2 * from + i]);
        foreach ((int probe, int after) in gauges.Bracketed)
        {
            var local = new LocalState(member, member.Case.Probes[probe]);
            for (int sample = 0, i = probe * samples; sample < samples; sample++, i++)
                (waves[i], waves[to + i], waves[2 * to + i]) = local.Between(Recorded(i), Recorded(after * samples + sample));
        }
        return waves;
    }
}
