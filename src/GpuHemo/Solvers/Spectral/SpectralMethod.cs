using System.Numerics;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Spectral;

/// <summary>The spectral elements of Lee and Jang: each harmonic of the period is solved on its own.</summary>
internal sealed class SpectralMethod : Method
{
    private const int DefaultHarmonics = 40;

    public override string Name => "spectral";
    public override Features Features => Methods.Default.Features & ~Features.TimeDomain | Features.AxialDiffusion | Features.SemiInfinite;
    public override IReadOnlyList<string> Options => ["linearization", "nonlinear", "harmonics"];

    /// <summary>Lee and Jang's linearisation has its own rule for an element of a taper.</summary>
    public override bool Integrates(Case model, Vessel vessel, int cells, bool usually) =>
        usually && (vessel.HasTable || model.Solver.Linearization != Linearization.Rest);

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
            double[] recorded = ProbeWaves.Allocate(problem);
            IReadOnlyList<Probe> gauges = problem.Gauges.All;
            foreach ((int g, Probe gauge) in gauges.Index())
            {
                double[][] waves = Waves(network, member, gauge.Vessel, gauge.At);
                for (int q = 0; q < waves.Length; q++)
                    waves[q].CopyTo(recorded, (q * gauges.Count + g) * problem.Samples);
                if (waves[MemberResult.Area].All(area => area > 0))
                    continue;
                return MemberResult.Failure(
                    $"in vessel {member.Case.Vessels[gauge.Vessel].Name}: the pressure leaves the range of the tube law, or a harmonic "
                        + "meets an undamped resonance. Check the inflow and the wall, or use the method staggered.",
                    iterations,
                    member.Span
                );
            }
            var result = new MemberResult(settled ? MemberStatus.Converged : MemberStatus.NotConverged, iterations, member.Span)
            {
                Waves = ProbeWaves.From(recorded, member),
                Snapshots = Snapshots(network, member),
                Impedance = network.Impedance,
                Message = settled ? null : "the spectral iteration did not settle. Use fewer harmonics, or the method staggered.",
            };
            return Diagnosis.ChokedProbe(member, result) is { } choked ? MemberResult.Failure(choked, iterations, member.Span) : result;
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
            // An integrated vessel is read only at its nodes.
            var tube = problem.Mesh.IsIntegrated(vessel)
                ? member.Tube(vessel, problem.Mesh.FirstPoint[vessel] + (int)Math.Round(at * problem.Mesh.Cells[vessel]))
                : member.Case.Vessels[vessel].TubeAt(at, member.Density);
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
