using System.Numerics;

namespace GpuHemo.Solvers.Spectral;

/// <summary>The spectral elements of Lee and Jang: each harmonic of the period is solved on its own.</summary>
internal sealed class SpectralMethod : Method
{
    private const int DefaultHarmonics = 40;

    public override string Name => "spectral";
    public override Features Features => Methods.Default.Features & ~Features.TimeDomain | Features.AxialDiffusion | Features.SemiInfinite;
    public override IReadOnlyList<string> Options => ["linearization", "nonlinear", "harmonics"];

    public override ISolver Prepare(Problem problem) => new Solver(problem);

    private sealed class Solver(Problem problem) : ISolver
    {
        public int Harmonics { get; } = problem.Case.Solver.Harmonics ?? DefaultHarmonics;

        public int BatchSize(Backend backend) => 1;

        public int Steps(Member member) =>
            (long)Harmonics * problem.Mesh.PointCount <= 5L * Limits.Cells
                ? 1
                : throw new CaseException(
                    "solver.harmonics",
                    "so many harmonics on so many cells would not fit in memory. Use fewer, or larger cells."
                );

        public double Cost(Member member, Backend backend) =>
            (problem.Case.Solver.Nonlinear == true ? 20e-6 : 0.3e-6) * Harmonics * problem.Mesh.PointCount;

        public void Run(IReadOnlyList<Job> jobs, int steps, Backend backend, CancellationToken cancel)
        {
            foreach (Job job in jobs)
            {
                cancel.ThrowIfCancellationRequested();
                job.Finish(Solve(job.Member, cancel));
            }
        }

        private MemberResult Solve(Member member, CancellationToken cancel)
        {
            var network = new SpectralNetwork(member, Harmonics);
            (bool settled, int iterations) = (network.SolveLinear(), 0);
            if (problem.Case.Solver.Nonlinear == true)
                (settled, iterations) = new PseudoForces(network, member).Iterate(cancel);
            var result = new MemberResult(settled ? MemberStatus.Converged : MemberStatus.NotConverged, iterations, member.Span)
            {
                Waves = new double[MemberResult.Quantities * problem.Case.Probes.Count * problem.Samples],
                Impedance = network.Impedance,
                Message = settled ? null : "the spectral iteration did not settle. Use fewer harmonics, or the method staggered.",
            };
            foreach ((int p, Probe probe) in problem.Case.Probes.Index())
            {
                double[][] waves = Waves(network, member, probe.Vessel, probe.At);
                for (int q = 0; q < waves.Length; q++)
                    waves[q].CopyTo(result.Wave(problem, q, p));
                if (waves[MemberResult.Area].All(area => area > 0))
                    continue;
                return MemberResult.Failure(
                    $"in vessel {member.Case.Vessels[probe.Vessel].Name}: the pressure leaves the range of the tube law, or a harmonic "
                        + "meets an undamped resonance. Check the inflow and the wall, or use the method staggered.",
                    iterations,
                    member.Span
                );
            }
            return result with { Snapshots = Snapshots(network, member) };
        }

        private double[][] Snapshots(SpectralNetwork network, Member member)
        {
            var recorder = new SnapshotRecorder(member);
            var along = problem
                .Case.Snapshots.SelectMany(s =>
                    Enumerable
                        .Range(0, problem.Mesh.Cells[s.Vessel] + 1)
                        .Select(k =>
                            (
                                Point: problem.Mesh.FirstPoint[s.Vessel] + k,
                                Waves: Waves(network, member, s.Vessel, (double)k / problem.Mesh.Cells[s.Vessel])
                            )
                        )
                )
                .ToList();
            foreach (int sample in recorder.Samples)
            {
                NetworkState state = NetworkState.For(member);
                for (int q = 0; q < MemberResult.Quantities; q++)
                    along.ForEach(place => state[q][place.Point] = place.Waves[q][sample]);
                recorder.Take(sample, state);
            }
            return recorder.Values;
        }

        private double[][] Waves(SpectralNetwork network, Member member, int vessel, double at)
        {
            (Complex Pressure, Complex Flow)[] modes = [.. Enumerable.Range(0, Harmonics + 1).Select(n => network.Inside(n, vessel, at))];
            var tube = member.Case.Vessels[vessel].TubeAt(at, member.Density);
            double[] Series(Func<int, Complex> mode) => Spectrum.ToTime(mode, Harmonics, problem.Samples);
            return
            [
                Series(n => member.Density * modes[n].Pressure),
                Series(n => modes[n].Flow),
                [.. Series(n => network.Elastic(n, vessel, modes[n].Pressure)).Select(pressure => tube.Area(tube.Excess(pressure)).Value)],
            ];
        }
    }
}
