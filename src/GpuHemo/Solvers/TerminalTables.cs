using GpuHemo.Kernels.Physics;

namespace GpuHemo.Solvers;

/// <summary>Lays a network's joints, inlets and outlets out as the tables that <see cref="Terminals{T, TTable, TLinks}"/> reads.</summary>
internal sealed class TerminalTables
{
    private readonly Mesh mesh;
    private readonly int[] signalColumn,
        firstPole;

    /// <param name="typical">Any member; all have the same kinds of terminal.</param>
    /// <param name="links">Receives the table of joints.</param>
    /// <param name="copiesCells">Whether the method can give a transmissive end the state of its neighbour.</param>
    public TerminalTables(Member typical, LinkTables links, bool copiesCells = false)
    {
        mesh = typical.Mesh;
        Termination[] ends = typical.Terminations;
        (signalColumn, firstPole) = (new int[ends.Length], new int[ends.Length]);
        for (int b = 0; b < ends.Length; b++)
            signalColumn[b] = typical.Case.Boundaries[b].Signals.All(s => s is Constant) ? -1 : SignalCount++;
        foreach (int b in Enumerable.Range(0, ends.Length).OrderBy(b => ends[b].Kind == JointKind.Ventricle))
        {
            firstPole[b] = PoleCount;
            PoleCount += PoleRows(ends[b]);
        }
        int firstEnd = 0;
        Links = links.Add(
            JointLink.Count,
            mesh.Joints.Select(joint =>
            {
                int b = joint.Boundary,
                    first = (firstEnd += joint.Ends.Length) - joint.Ends.Length;
                if (b < 0)
                    return [first, joint.Ends.Length, (int)JointKind.Junction, -1, 0, 0];
                bool copy = copiesCells && typical.Case.Boundaries[b] is Reflection { Style: ReflectionStyle.Transmissive };
                return (int[])[first, 1, (int)(copy ? JointKind.Copy : ends[b].Kind), signalColumn[b], firstPole[b], ends[b].Poles.Length];
            })
        );
    }

    /// <summary>Ends are numbered joint by joint, in the order of the mesh.</summary>
    public TableLayout Links { get; }
    public int SignalCount { get; }
    public int PoleCount { get; }

    public static int PoleRows(Termination end) => end.Kind == JointKind.Ventricle ? 1 : end.Poles.Length;

    /// <summary>
    /// Fills one member's tables for a run of equal steps. <paramref name="weight"/> gives each boundary's place in the step.
    /// </summary>
    public void Load(Member member, TerminalRows rows, double dt, int steps, Func<int, double> weight)
    {
        double density = member.Density;
        for (int j = 0; j < mesh.Joints.Length; j++)
            rows.Joints.Set(j, JointField.Kinetic, mesh.Joints[j].Kinetic);
        for (int b = 0; b < signalColumn.Length; b++)
        {
            Termination end = member.Terminations[b];
            int joint = mesh.BoundaryJoints[b],
                pole = firstPole[b];
            double place = weight(b);
            rows.Joints.Set(joint, JointField.Weight, place);
            rows.Joints.Set(joint, JointField.Resistance, end.Kind == JointKind.Wave ? end.Gamma : end.Resistance / density);
            rows.Joints.Set(joint, JointField.Source, Signal(end, 0, density));
            for (int step = 0; signalColumn[b] >= 0 && step < steps; step++)
                rows.Signals.Set(step, signalColumn[b], Signal(end, (step + place) * dt, density));
            foreach (Pole part in end.Poles)
            {
                rows.Poles.Set(pole, PoleField.State, member.Lumped.StartPoles[pole] / density);
                rows.Poles.Set(pole, PoleField.Rate, -double.ExpM1(-dt / part.Time));
                rows.Poles.Set(pole++, PoleField.Resistance, part.Resistance / density);
            }
            if (member.Case.Boundaries[b] is not Ventricle heart)
                continue;
            rows.Joints.Set(joint, JointField.Resistance, heart.ValveResistance / density);
            rows.Joints.Set(joint, JointField.Source, heart.FillingPressure / density);
            rows.Poles.Set(pole, PoleField.State, heart.FillingPressure / heart.Elastance.Min);
            rows.Poles.Set(pole, PoleField.Rate, dt);
            rows.Poles.Set(pole, PoleField.Resistance, heart.FillingResistance / density);
        }
    }

    public void ReadPoles(Member member, HostTable poles, NetworkState state)
    {
        for (int p = 0; p < PoleCount; p++)
            state.Poles[p] = poles.Get(p, PoleField.State) * member.Density;
        for (int b = 0; b < firstPole.Length; b++)
        {
            if (member.Case.Boundaries[b] is Ventricle heart)
                state.Poles[firstPole[b]] *= heart.Elastance.Max / member.Density;
        }
    }

    public static void ShiftPoles(Member member, HostTable poles, LumpedState shift)
    {
        for (int p = 0; p < shift.Poles.Length; p++)
            poles.Add(p, PoleField.State, shift.Poles[p] / member.Density);
    }

    private static double Signal(Termination end, double time, double density) =>
        end.Kind switch
        {
            JointKind.Flow => end.Source(time),
            JointKind.Wave => end.Incoming!(time),
            JointKind.Ventricle => end.Signal.At(time) / density,
            _ => end.Source(time) / density,
        };
}

/// <summary>One member's view of the terminal tables.</summary>
internal readonly record struct TerminalRows(HostTable Joints, HostTable Poles, HostTable Signals);
