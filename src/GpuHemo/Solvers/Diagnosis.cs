using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>Says where, when and why a member broke down, from its last sound state.</summary>
internal static class Diagnosis
{
    public const string Supercritical = "the flow turned supercritical",
        TooNarrow = "The vessel is too narrow or too soft for its flow";

    /// <summary>What is said if the state before a breakdown showed no strain.</summary>
    public const string NoCause = "the solution blew up. The time step may be too long, or the inflow too large or too abrupt";

    /// <summary>
    /// Of the points that are broken in <paramref name="after"/>, the culprit is the one that was most strained just before.
    /// </summary>
    public static string Explain(Members<DoubleLane> member, NetworkState<DoubleLane> before, NetworkState<DoubleLane> after, string when)
    {
        if (member.Mesh.VesselCount == 0)
            return $"{when}: the solution blew up. Check that every inflow has a way out or a compartment to fill.";
        var worst = (Strain: -1.0, Vessel: 0, At: 0.0, Opening: 1.0, Mach: 0.0);
        bool anyBroken = after.IsSound() == 0;
        for (int v = 0; v < member.Mesh.VesselCount; v++)
        {
            for (int i = member.Mesh.FirstPoint[v]; i < member.Mesh.FirstPoint[v + 1]; i++)
            {
                if (anyBroken && after.IsSound(i) > 0)
                    continue;
                (double opening, double mach) = Measure(member, before, v, i);
                double place = (double)(i - member.Mesh.FirstPoint[v]) / member.Mesh.Cells[v];
                if (FastestStation(member, before, v, i) is var station && station.Mach > mach)
                    (mach, place) = station;
                double strain = Math.Max(mach, Math.Max(1 - opening, 1 - 1 / Math.Sqrt(opening)));
                if (strain > worst.Strain)
                    worst = (strain, v, place, opening, mach);
            }
        }
        string cause =
            worst.Mach > 0.7 && worst.Opening > 0.3 ? $"{Supercritical} (it had reached {worst.Mach:F2} times the wave speed). {TooNarrow}"
            : worst.Opening < 0.8
                ? $"the vessel collapsed (its area had fallen to {100 * worst.Opening:F0} % of rest). "
                    + "The pressure is too far below the reference pressure for so soft a wall"
            : worst.Opening > 3
                ? $"the wall gave way (its area had grown to {worst.Opening:F1} times rest). The pressure is too high for so soft a wall"
            : NoCause;
        double position = worst.At * member.Vessels[worst.Vessel].Length;
        return $"in vessel {member.Case.Vessels[worst.Vessel].Name}, {100 * position:0.##} cm from its start, {when}: {cause}.";
    }

    /// <summary>The flag that a member has broken down. Only a method that captures shocks can follow blood that outruns the waves.</summary>
    public static T IsBroken<T>(Members<T> members, NetworkState<T> state, bool capturesShocks = false)
        where T : unmanaged, IHostLane<T>
    {
        (T broken, T perDensity) = (1 - state.IsSound(), 1 / members.Density);
        for (int v = 0; v < members.Mesh.VesselCount && !capturesShocks; v++)
        {
            bool byArea = members.Case.Vessels[v].Wall is { IsSqueezed: true } or { Law: WallLaw.Collapsible };
            for (int i = members.Mesh.FirstPoint[v]; i < members.Mesh.FirstPoint[v + 1]; i++)
            {
                // The rest pressure of a squeezed vessel is known here only at time 0, and a vein's law is slow to invert.
                var tube = members.Tube(v, i);
                T speedSquared = byArea
                    ? tube.SpeedSquaredOfArea(state.Area[i] - tube.Area(0))
                    : tube.SpeedSquared(state.Pressure[i] * perDensity - members.RestPressure(v));
                broken = T.IfLess(speedSquared * state.Area[i] * state.Area[i], state.Flow[i] * state.Flow[i], 1, broken);
            }
        }
        return broken;
    }

    /// <summary>The highest u/c among the stations of the cell after a point, and where. A choked one has 1.</summary>
    private static (double Mach, double At) FastestStation(
        Members<DoubleLane> member,
        NetworkState<DoubleLane> state,
        int vessel,
        int point
    )
    {
        double TotalPressure(int i) =>
            state.Pressure[i] / member.Density - member.RestPressure(vessel) + Math.Pow(state.Flow[i] / state.Area[i], 2) / 2;
        (double Mach, double At) fastest = (0, 0);
        foreach (var station in member.Integrals.Within(vessel, point))
        {
            double flow = state.Flow[point],
                area =
                    member
                        .Integrals.Stations.Area(
                            station.Index,
                            member.Case.Vessels[vessel].Wall.Law,
                            TotalPressure(point),
                            TotalPressure(point + 1),
                            flow
                        )
                        .Value;
            double speed = Math.Sqrt(station.Tube.SpeedSquaredOfArea(area - station.Tube.Area(0)).Value),
                mach = double.IsNaN(area) ? 1 : Math.Abs(flow) / area / speed;
            if (mach > fastest.Mach)
                fastest = (mach, (station.From + station.To) / 2);
        }
        return fastest;
    }

    private static (double Opening, double Mach) Measure(Members<DoubleLane> member, NetworkState<DoubleLane> state, int vessel, int point)
    {
        var tube = member.Tube(vessel, point);
        double area = state.Area[point],
            rest = tube.Area(0).Value;
        return (area / rest, Math.Abs(state.Flow[point]) / area / Math.Sqrt(tube.SpeedSquaredOfArea(area - rest).Value));
    }
}
