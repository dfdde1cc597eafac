using System.Numerics;
using System.Runtime.InteropServices;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Spectral;

/// <summary>The spectral elements of Lee and Jang: each harmonic of the period is solved on its own.</summary>
internal sealed class SpectralMethod : Method
{
    private const int DefaultHarmonics = 40;

    public override string Name => "spectral";
    public override Features Features =>
        Features.LinearFriction
        | Features.OtherTubeLaws
        | Features.ViscousWall
        | Features.LocalLosses
        | Features.MomentumFlux
        | Features.AxialDiffusion
        | Features.SemiInfinite;
    public override IReadOnlyList<string> Options => ["linearization", "nonlinear", "harmonics"];

    /// <summary>Lee and Jang's linearisation has its own rule for an element of a taper.</summary>
    public override bool Integrates(Case model, Vessel vessel, int cells, bool usually) =>
        usually && (vessel.HasTable || model.Solver.Linearization != Linearization.Rest);

    public override Solver Prepare(Members<DoubleLane> typical) =>
        (long)(typical.Case.Solver.Harmonics ?? DefaultHarmonics) * typical.Mesh.PointCount <= 5L * Limits.Cells
            ? new SpectralSolver(typical)
            : throw new CaseException(
                "solver.harmonics",
                "so many harmonics on so many cells would not fit in memory. Use fewer, or larger cells."
            );

    private sealed class SpectralSolver(Members<DoubleLane> typical) : DirectSolver(typical)
    {
        public override int Harmonics => Problem.Case.Solver.Harmonics ?? DefaultHarmonics;

        public override double Cost(Backend backend) =>
            (Problem.Case.Solver.Nonlinear == true ? 20e-6 : 0.3e-6) * Harmonics * Problem.Mesh.PointCount;

        protected override MemberResult Solve(Members<DoubleLane> member, DoubleLane[] recorded, CancellationToken cancel)
        {
            var network = new SpectralNetwork(member, Harmonics);
            (bool settled, int iterations) = (network.SolveLinear(), 0);
            if (Problem.Case.Solver.Nonlinear == true)
                (settled, iterations) = new PseudoForces(network, member).Iterate(cancel);
            foreach ((int g, Site gauge) in Problem.Gauges.All.Index())
            {
                double[][] waves = Waves(network, member, gauge.Vessel, gauge.At);
                for (int q = 0; q < waves.Length; q++)
                    waves[q].CopyTo(MemoryMarshal.Cast<DoubleLane, double>(Wave.Of<DoubleLane>(recorded, Problem, q, g)));
                if (waves[Wave.Area].All(area => area > 0))
                    continue;
                return MemberResult.Failure(
                    $"in vessel {member.Case.Vessels[gauge.Vessel].Name}: the pressure leaves the range of the tube law, or a harmonic "
                        + "meets an undamped resonance. Check the inflow and the wall, or use the method staggered.",
                    iterations,
                    member.Span
                );
            }
            return new MemberResult(settled ? MemberStatus.Converged : MemberStatus.NotConverged, iterations, member.Span)
            {
                Snapshots = Snapshots(network, member),
                Impedance = network.Impedance,
                Message = settled ? null : "the spectral iteration did not settle. Use fewer harmonics, or the method staggered.",
            };
        }

        private double[][] Snapshots(SpectralNetwork network, Members<DoubleLane> member)
        {
            var recorder = new SnapshotRecorder<DoubleLane>(member);
            var along = Problem
                .SnapshotVessels.SelectMany(v =>
                    Enumerable
                        .Range(0, Problem.Mesh.Cells[v] + 1)
                        .Select(k =>
                            (Point: Problem.Mesh.FirstPoint[v] + k, Waves: Waves(network, member, v, (double)k / Problem.Mesh.Cells[v]))
                        )
                )
                .ToList();
            foreach (int sample in recorder.Samples)
            {
                NetworkState<DoubleLane> state = new NetworkState<DoubleLane>(member);
                for (int q = 0; q < Wave.Count; q++)
                    along.ForEach(place => state[q][place.Point] = place.Waves[q][sample]);
                recorder.Take(sample, state);
            }
            return recorder.Values[0];
        }

        private double[][] Waves(SpectralNetwork network, Members<DoubleLane> member, int vessel, double at)
        {
            (Complex Pressure, Complex Flow)[] modes = [.. Enumerable.Range(0, Harmonics + 1).Select(n => network.Inside(n, vessel, at))];
            // An integrated vessel is read only at its nodes.
            var tube = Problem.Mesh.IsIntegrated(vessel)
                ? member.Tube(vessel, Problem.Mesh.FirstPoint[vessel] + (int)Math.Round(at * Problem.Mesh.Cells[vessel]))
                : member.Shape(vessel).TubeAt(at);
            double[] Series(Func<int, Complex> mode) => Spectrum.ToTime(mode, Harmonics, Problem.Samples);
            return
            [
                Series(n => member.Density.Value * modes[n].Pressure),
                Series(n => modes[n].Flow),
                [.. Series(n => network.Elastic(n, vessel, modes[n].Pressure)).Select(pressure => tube.Area(tube.Excess(pressure)).Value)],
            ];
        }
    }
}
