using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Implicit;

/// <summary>
/// The links and the nodes without vessels in Newton's method for a steady state. Each link's law is made linear about its flow, whose
/// sign says whether a valve is open. Pressures are divided by the density.
/// </summary>
internal sealed class SteadyCircuits
{
    /// <summary>The range of a link's resistance, in 1/(m·s), which keeps ideal and shut valves from making the system singular.</summary>
    private const double LeastResistance = 1e-3,
        MostResistance = 1e24;

    /// <summary>An open valve shuts only under this backward fall, in m²/s², so that rounding cannot rattle one that has no flow.</summary>
    private const double ShuttingFall = 1e-9;

    private readonly Members<DoubleLane> member;
    private readonly Mesh mesh;

    /// <summary>The pressure at each node and then the flow of each link; and the same after the last step that succeeded.</summary>
    private readonly double[] state,
        kept;
    private readonly (double Flow, double Conductance)[] linear;
    private readonly bool[] backward;

    public SteadyCircuits(Members<DoubleLane> member)
    {
        (this.member, mesh, CircuitState<DoubleLane> start) = (member, member.Mesh, member.Guess.Circuits);
        state = [.. start.Pressure.Select(pressure => pressure.Value / member.Density.Value), .. start.Flow.Select(flow => flow.Value)];
        (kept, linear, backward) = ([.. state], new (double, double)[member.Links.Length], new bool[member.Links.Length]);
    }

    public double Pressure(int node) => state[node];

    public void AddTo(ChainSystem<double> system, Func<int, double> pressureAt)
    {
        for (int j = 0; j < mesh.Nodes.Length; j++)
            state[j] = pressureAt(j);
        double density = member.Density;
        foreach ((int k, (int from, int to)) in mesh.LinkNodes.Index())
        {
            double flow = state[mesh.Nodes.Length + k],
                fall = state[from] - state[to] + member.Potential(from) - member.Potential(to);
            backward[k] = flow < (backward[k] ? 0 : -ShuttingFall * linear[k].Conductance);
            (DoubleLane ofLaw, DoubleLane loss, _) = member.Links[k].Settled(backward[k] ? 0 : 1, density);
            double resistance = Math.Clamp(ofLaw / density, LeastResistance, MostResistance),
                turbulent = loss / density * Math.Abs(flow),
                conductance = 1 / (resistance + 2 * turbulent);
            linear[k] = (conductance * (fall + turbulent * flow), conductance);
            system.AddLink(k, conductance, linear[k].Flow);
        }
    }

    /// <summary>Takes the solution. It returns the largest change, with that of each link's own fall, and the largest pressure.</summary>
    public (double Change, double Scale) Raise(double[] rises)
    {
        (double change, double scale) = (0, 1e-6);
        for (int j = 0; j < rises.Length; j++)
            (change, scale) = (Math.Max(change, Math.Abs(rises[j])), Math.Max(scale, Math.Abs(state[j] += rises[j])));
        foreach ((int k, (int from, int to)) in mesh.LinkNodes.Index())
        {
            ref double flow = ref state[rises.Length + k];
            double next = linear[k].Flow + linear[k].Conductance * (rises[from] - rises[to]);
            (change, flow) = (Math.Max(change, Math.Abs(next - flow) / linear[k].Conductance), next);
        }
        return (change, scale);
    }

    /// <summary>Keeps what a step has found, or goes back to before it.</summary>
    public void EndStep(bool keep) => (keep ? state : kept).CopyTo(keep ? kept : state, 0);

    /// <summary>Writes the one sample of each compartment and link.</summary>
    public void Record(DoubleLane[] waves)
    {
        ref DoubleLane Sample(int element, int field) => ref Wave.OfElement<DoubleLane>(waves, member.Problem, element, field)[0];
        foreach ((int c, int node) in mesh.CompartmentNodes.Index())
        {
            DoubleLane pressure = Sample(c, ElementSample.Pressure) = member.Density * state[node];
            Sample(c, ElementSample.Volume) = member.Compartments[c].UnstressedVolume + member.Compartments[c].StressedVolume(pressure);
        }
        for (int k = 0; k < linear.Length; k++)
            Sample(member.Compartments.Length + k, ElementSample.Flow) = state[mesh.Nodes.Length + k];
    }
}
