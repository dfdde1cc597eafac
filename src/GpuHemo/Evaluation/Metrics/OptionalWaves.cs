using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>The waves of <see cref="OptionalOutputs"/> at one probe, which follow from its pressure, flow and area.</summary>
internal readonly ref struct OptionalWaves<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly Members<T> members;
    private readonly Site site;
    private readonly ReadOnlySpan<T> pressure,
        flow,
        area;

    public OptionalWaves(Members<T> members, T[] waves, int probe)
    {
        (this.members, site) = (members, members.Problem.Probes[probe]);
        pressure = Wave.Of<T>(waves, members.Problem, Wave.Pressure, probe);
        flow = Wave.Of<T>(waves, members.Problem, Wave.Flow, probe);
        area = Wave.Of<T>(waves, members.Problem, Wave.Area, probe);
    }

    /// <summary>+1 where the blood flows along its vessel on the whole, and −1 where the vessel is drawn against it.</summary>
    private T Direction => T.IfLess(Mean(flow), -0.01 * Range(flow).Size, -1, 1);

    /// <summary>(p ± Zc·Q)/2 of Westerhof et al. (1972), with Zc = ρc/A at the mean pressure. The sign is +1 for the forward wave.</summary>
    public T[] Separated(int sign)
    {
        T above = Mean(pressure) / members.Density - members.RestPressure(site.Vessel),
            impedance = members.Density * T.Sqrt(members.Shape(site.Vessel).TubeAt(site.At).SpeedSquared(above)) / Mean(area),
            gain = sign * Direction * impedance;
        T[] wave = members.Workspace.Take<T>(pressure.Length);
        for (int i = 0; i < pressure.Length; i++)
            wave[i] = (pressure[i] + gain * flow[i]) / 2;
        return wave;
    }

    /// <summary>The backward wave's amplitude over the forward one's.</summary>
    public T ReflectionMagnitude() => Range(Separated(-1)).Size / Range(Separated(1)).Size;

    /// <summary>
    /// The volume of blood in the bed beyond the probe, scaled to run from 0 to 1 (Charlton et al. 2019). At a Windkessel that is what
    /// its compliance holds. Elsewhere the bed drains through the one resistance that makes its mean outflow equal its mean inflow.
    /// </summary>
    public T[] Photoplethysmogram()
    {
        Case model = members.Case;
        T[] volume = members.Workspace.Take<T>(pressure.Length);
        int node = site.At is 0 or 1 ? members.Mesh.NodeAt(site.Vessel, (int)site.At) : -1,
            end = Array.IndexOf(members.Mesh.BoundaryNodes, node);
        if (end >= 0 && model.Boundaries[end] is Windkessel && members.Mesh.Nodes[node].Ends.Length == 1)
        {
            for (int i = 0; i < pressure.Length; i++)
                volume[i] = pressure[i] - (2 * site.At - 1) * members.Terminations[end].Resistance * flow[i];
        }
        else
        {
            int drain = model.Boundaries.Index().FirstOrDefault(each => each.Item is DrainingOutlet, (-1, null!)).Index;
            (T venous, T direction) = (drain < 0 ? 0 : members.Terminations[drain].MeanSource(members.Span), Direction);
            T conductance = Mean(flow) / (Mean(pressure) - venous);
            volume[0] = 0;
            for (int i = 1; i < pressure.Length; i++)
                volume[i] =
                    volume[i - 1] + direction * (flow[i - 1] + flow[i] - conductance * (pressure[i - 1] + pressure[i] - 2 * venous));
        }
        (T least, T size) = Range(volume);
        for (int i = 0; i < pressure.Length; i++)
            volume[i] = (volume[i] - least) / size;
        return volume;
    }

    private static T Mean(ReadOnlySpan<T> wave)
    {
        T sum = 0;
        foreach (T value in wave)
            sum += value;
        return sum / wave.Length;
    }

    private static (T Least, T Size) Range(ReadOnlySpan<T> wave)
    {
        (T least, T most) = (wave[0], wave[0]);
        foreach (T value in wave)
            (least, most) = (Lane.Min(least, value), Lane.Max(most, value));
        return (least, most - least);
    }
}
