using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// One member's tables in a device's global memory, and the parts of a step that read their constants from there. The layout is passed by
/// reference to each call, because ILGPU takes seconds to compile copies of so large a struct.
/// </summary>
internal readonly struct MemberView<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    private readonly ArrayView<T> reals;
    private readonly ArrayView<int> links;

    /// <summary>The member at a place in the list of those that are running.</summary>
    [MethodImpl(AggressiveInlining)]
    public MemberView(ArrayView<T> reals, ArrayView<int> links, in StaggeredLayout layout, int place)
    {
        this.reals = reals.SubView(links[layout.RunningMembers + place] * layout.MemberLength, layout.MemberLength);
        this.links = links;
    }

    /// <summary>The state or the walls, from a point on. They lie field by field, so that a sweep over the points is coalesced.</summary>
    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> ByFields(TableLayout table, int point = 0) => new(reals, new(table.Offset + point, 0, 1, table.FieldStride), 0);

    /// <summary>Any other table, from a row on. It lies row by row, so that a field's place is part of an instruction.</summary>
    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> Reals(TableLayout table, int fields, int row = 0) => new(reals, new(table.Offset + row * fields, 0, fields, 1), 0);

    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> Coefficients(in StaggeredLayout layout, int vessel) => Reals(layout.Vessels, VesselField.Count<TPhysics>(), vessel);

    [MethodImpl(AggressiveInlining)]
    public ViewTable<int> Links(TableLayout table, int fields, int row) => new(links, new(table.Offset + row * fields, 0, fields, 1), 0);

    /// <summary>The stations, with the cell after a point as cell 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public Stations<T, ViewTable<T>, ViewTable<int>> Stations(in StaggeredLayout layout, int point) =>
        new(Links(layout.StationLinks, 1, point), Reals(layout.Stations, StationField.Count));

    /// <summary>The terminals, with one of them as row 0, given its <see cref="NodeLink"/>s.</summary>
    [MethodImpl(AggressiveInlining)]
    public Terminals<T, ViewTable<T>, TLinks> Terminals<TLinks>(in StaggeredLayout layout, TLinks own, int terminal)
        where TLinks : struct, ITable<int> =>
        new(
            own,
            Reals(layout.Terminals, NodeField.Count, terminal),
            Reals(layout.Poles, PoleField.Count),
            Reals(layout.Signals, layout.Signals.RowStride)
        );

    /// <summary>The step of a vessel, with one of its points as row 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public VesselStep<T, ViewTable<T>, ViewTable<T>, TPhysics> Vessel(
        in StaggeredLayout layout,
        ViewTable<T> state,
        int vessel,
        int form,
        int point
    ) => new(state.From(point), ByFields(layout.Walls, point), Coefficients(layout, vessel), 0, form);

    [MethodImpl(AggressiveInlining)]
    public void Squeeze(in StaggeredLayout layout, int vessel, int time)
    {
        int signal = Links(layout.VesselLinks, VesselLink.Count, vessel)[0, VesselLink.Signal];
        if (signal >= 0)
            Coefficients(layout, vessel).Set(0, VesselField.RestPressure, Reals(layout.Signals, layout.Signals.RowStride)[time, signal]);
    }

    /// <summary>Finds the viscous pressure along a vessel.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Relax(in StaggeredLayout layout, ViewTable<T> state, int vessel)
    {
        ViewTable<int> own = Links(layout.VesselLinks, VesselLink.Count, vessel);
        Vessel(layout, state, vessel, own[0, VesselLink.Form], own[0, VesselLink.FirstPoint]).Relax(0, own[0, VesselLink.Cells]);
    }

    /// <summary>Records the pressure and the area at a probe.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SampleWall(in StaggeredLayout layout, ViewTable<T> state, int probe, int sample)
    {
        var place = new Place(this, layout, state, probe, sample);
        place.Step.ReadWall(0, place.FromInterior, place.ToInterior, place.At, place.Lag, out T pressure, out T area);
        if (place.Step.IsViscous)
            pressure += place.Step.ReadViscous(0, place.FromInterior, place.ToInterior, place.At, place.Lag);
        place.Row.Set(0, SampleField.Pressure, pressure);
        place.Row.Set(0, SampleField.Area, area);
    }

    [MethodImpl(AggressiveInlining)]
    public void SampleFlow(in StaggeredLayout layout, ViewTable<T> state, int probe, int sample)
    {
        var place = new Place(this, layout, state, probe, sample);
        place.Row.Set(0, SampleField.Flow, place.Step.ReadFlow(0, place.FromInterior, place.ToInterior, place.At, place.Lag));
    }

    /// <summary>Where a probe lies, when a sample is read, and the row that receives it.</summary>
    private readonly struct Place
    {
        public readonly VesselStep<T, ViewTable<T>, ViewTable<T>, TPhysics> Step;
        public readonly bool FromInterior,
            ToInterior;
        public readonly T At,
            Lag;
        public readonly ViewTable<T> Row;

        [MethodImpl(AggressiveInlining)]
        public Place(MemberView<T, TPhysics> member, in StaggeredLayout layout, ViewTable<T> state, int probe, int sample)
        {
            ViewTable<int> own = member.Links(layout.ProbeLinks, ProbeLink.Count, probe);
            Step = member.Vessel(layout, state, own[0, ProbeLink.Vessel], own[0, ProbeLink.Form], own[0, ProbeLink.Point]);
            FromInterior = own[0, ProbeLink.FromInterior] != 0;
            ToInterior = own[0, ProbeLink.ToInterior] != 0;
            At = member.Reals(layout.Probes, 1, probe)[0, 0];
            Lag = layout.Sampling.Lag<T>(sample);
            Row = member.Reals(layout.Samples, SampleField.Count, sample * layout.ProbeCount + probe);
        }
    }
}
