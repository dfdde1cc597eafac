using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>Where the CPU's loops find one group of vessels: its first row in each table, and the tables that all groups share.</summary>
internal unsafe struct GroupTables<T>
    where T : unmanaged, ILane<T>
{
    public T* State,
        Walls,
        Vessels,
        Ends,
        Residuals,
        Terminals,
        Poles;
    public int* Links,
        TerminalLinks;
    public RowTable<T> Signals;
    public Stations<T, RowTable<T>, RowTable<int>> Stations;
}

/// <summary>
/// The CPU's loops over a range of vessels of one level of physics. A step is bound by the number of its instructions, so they walk
/// along their tables with pointers, and every row has a constant length. TMember is one network's share of the lane T: all of it if
/// the elements are members, and one element if they are vessels.
/// </summary>
internal readonly unsafe struct VesselLoops<T, TMember, TPhysics>(GroupTables<T> tables)
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
    where TPhysics : struct, IPhysics
{
    /// <summary>The vessels that go through the loops of a step together, so that they stay in the first-level cache between them.</summary>
    private const int Together = 16;

    /// <summary>How many points ahead a network that overflows the caches is fetched.</summary>
    private const int PointsAhead = 24;

    /// <summary>Whether the elements of a lane are vessels of one large network, and not members.</summary>
    private static bool IsPacked
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) != typeof(TMember);
    }

    private static int StateFields
    {
        [MethodImpl(AggressiveInlining)]
        get => TPhysics.Viscous ? PointField.Count<TPhysics>() : PointField.SweepCount;
    }

    private static int WallFields
    {
        [MethodImpl(AggressiveInlining)]
        get => WallField.Count<TPhysics>();
    }

    private static int VesselFields
    {
        [MethodImpl(AggressiveInlining)]
        get => VesselField.Count<TPhysics>();
    }

    /// <summary>Takes a step in the faces and the interior points, and finds the ends' residuals.</summary>
    /// <param name="from">The first vessel.</param>
    /// <param name="to">The one after the last.</param>
    /// <param name="time">The step's number in its cycle.</param>
    /// <param name="settled">Whether the ends have settled since the nodes' last balance. If not, they do so first.</param>
    /// <param name="faces">This thread's room for two numbers at each face of the longest vessel.</param>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sweep(int from, int to, int time, bool settled, T* faces)
    {
        for (int first = from; first < to; first += Together)
        {
            int last = Math.Min(first + Together, to);
            if (!settled)
                Settle(first, last);
            if (TPhysics.Full)
                Squeeze(first, last, time);
            if (TPhysics.Viscous)
                SweepInPasses(first, last);
            else
                SweepPlain(first, last, faces);
            FindResiduals(first, last);
            Terminate(first, last, time);
        }
    }

    /// <summary>Settles the ends after the nodes' last balance.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Settle(int from, int to)
    {
        if (from >= to)
            return;
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            vessel.End(0).Settle();
            vessel.End(1).Settle();
        }
    }

    /// <summary>Records the state at a probe.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sample(RowTable<int> probe, in T at, in T lag, StridedTable<TMember> samples, int row)
    {
        int point = probe[0, ProbeLink.Point];
        var step = Step(
            tables.State + (nint)point * StateFields,
            tables.Walls + (nint)point * WallFields,
            tables.Vessels + (nint)probe[0, ProbeLink.Vessel] * VesselFields,
            probe[0, ProbeLink.Form]
        );
        (bool fromInterior, bool toInterior, int element) = (
            probe[0, ProbeLink.FromInterior] != 0,
            probe[0, ProbeLink.ToInterior] != 0,
            probe[0, ProbeLink.Element]
        );
        step.ReadWall(0, fromInterior, toInterior, at, lag, out T pressure, out T area);
        if (step.IsViscous)
            pressure += ReadViscous(step, fromInterior, toInterior, at, lag);
        samples.Set(row, SampleField.Pressure, Pick(pressure, element));
        samples.Set(row, SampleField.Area, Pick(area, element));
        samples.Set(row, SampleField.Flow, Pick(ReadFlow(step, fromInterior, toInterior, at, lag), element));
    }

    /// <summary>Apart from <see cref="Sample"/>, because the compiler inlines only so much into one method.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static T ReadFlow(
        in VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> step,
        bool fromInterior,
        bool toInterior,
        in T at,
        in T lag
    ) => step.ReadFlow(0, fromInterior, toInterior, at, lag);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static T ReadViscous(
        in VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> step,
        bool fromInterior,
        bool toInterior,
        in T at,
        in T lag
    ) => step.ReadViscous(0, fromInterior, toInterior, at, lag);

    [MethodImpl(AggressiveInlining)]
    private static TMember Pick(T lane, int element) =>
        IsPacked ? Unsafe.Add(ref Unsafe.As<T, TMember>(ref lane), element) : Unsafe.BitCast<T, TMember>(lane);

    /// <summary>The step of a vessel whose row 0 is the point given.</summary>
    [MethodImpl(AggressiveInlining)]
    private static VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> Step(T* point, T* wall, T* coefficients, int form) =>
        new(new(point, StateFields), new(wall, WallFields), new(coefficients, VesselFields), 0, form);

    /// <summary>
    /// The same as <see cref="VesselStep{T, TState, TTable, TPhysics}.Fall"/> for face after face towards interior points. It carries
    /// the correction at the next point, the correction's difference across the face, and the pressure that is felt at this point.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static T NextFall(in VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> step, ref T correction, ref T slope, ref T felt)
    {
        T beyond = step.Correction(2),
            onward = beyond - correction,
            next = step.TotalPressure(1) - (onward - slope),
            fall = felt - next;
        correction = beyond;
        slope = onward;
        felt = next;
        return fall;
    }

    /// <summary>
    /// All faces of a vessel, then its interior points, with what passes between them in <paramref name="faces"/>. Twice the flows
    /// through the first and the last face are left in the place of the ends' residuals.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void SweepPlain(int from, int to, T* faces)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            T* point = vessel.State,
                wall = vessel.Walls,
                face = faces,
                lastFace = faces + 2 * (nint)(vessel.Links[VesselLink.Cells] - 1);
            var step = Step(point, wall, vessel.Coefficients, 0);
            T correction = step.Correction(1),
                slope = correction - step.Correction(0),
                felt = step.TotalPressure(0);
            for (; face < lastFace; face += 2, point += StateFields)
            {
                if (IsPacked)
                    new RowTable<T>(point, StateFields).Prefetch(PointsAhead);
                step = Step(point, wall, vessel.Coefficients, 0);
                step.Move(
                    0,
                    step.Push(0, NextFall(step, ref correction, ref slope, ref felt), out T twiceArea, out _),
                    twiceArea,
                    out face[0],
                    out face[1]
                );
            }
            step = Step(point, wall, vessel.Coefficients, 0);
            step.Move(0, step.Push(0, felt - step.TotalPressure(1), out T lastArea, out _), lastArea, out face[0], out face[1]);
            vessel.Residuals[ResidualField.Surplus] = faces[0];
            vessel.Residuals[ResidualField.Count + ResidualField.Surplus] = face[0];
            nint wallStep = vessel.Links[VesselLink.WallStep] * WallFields;
            for (face = faces, point = vessel.State; face < lastFace; face += 2)
            {
                point += StateFields;
                wall += wallStep;
                Step(point, wall, vessel.Coefficients, 0).Continuity(0, face[0] - face[2], face[1] + face[3]);
            }
        }
    }

    /// <summary>
    /// The same where the faces' values must be stored, for viscous walls and integrated cells. Each pass takes all the vessels,
    /// so that the tridiagonal solves of short ones overlap.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void SweepInPasses(int from, int to)
    {
        if (TPhysics.Integrated)
            Integrate(from, to);
        Faces(from, to);
        Relax(from, to);
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            (int cells, int form) = (vessel.Links[VesselLink.Cells], vessel.Links[VesselLink.Form]);
            T* point = vessel.State,
                wall = vessel.Walls;
            vessel.Residuals[ResidualField.Surplus] = T.Of(2) * point[PointField.Flow];
            for (int i = 1; i < cells; i++)
                Step(point += StateFields, wall += WallFields, vessel.Coefficients, form).Continuity(0);
            vessel.Residuals[ResidualField.Count + ResidualField.Surplus] = T.Of(2) * point[PointField.Flow];
        }
    }

    /// <summary>Brings the rest pressures that vary in time to the end of a step.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Squeeze(int from, int to, int time)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            if (vessel.Links[VesselLink.Signal] is >= 0 and var signal)
                vessel.Coefficients[VesselField.RestPressure] = tables.Signals[time, signal];
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Integrate(int from, int to)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            var step = Step(tables.State, tables.Walls, vessel.Coefficients, vessel.Links[VesselLink.Form]);
            for (int i = vessel.Links[VesselLink.FirstPoint], last = i + vessel.Links[VesselLink.Cells]; i < last; i++)
                step.Integrate(i, tables.Stations);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Faces(int from, int to)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            T* point = vessel.State,
                wall = vessel.Walls;
            var step = Step(point, wall, vessel.Coefficients, 0);
            T correction = step.Correction(1),
                slope = correction - step.Correction(0),
                felt = step.TotalPressure(0);
            for (int left = vessel.Links[VesselLink.Cells]; left > 0; left--, point += StateFields, wall += WallFields)
            {
                step = Step(point, wall, vessel.Coefficients, vessel.Links[VesselLink.Form]);
                step.Face(0, left > 1 ? NextFall(step, ref correction, ref slope, ref felt) : felt - step.TotalPressure(1));
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Relax(int from, int to)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            var step = Step(vessel.State, vessel.Walls, vessel.Coefficients, vessel.Links[VesselLink.Form]);
            if (step.IsViscous)
                step.Relax(0, vessel.Links[VesselLink.Cells]);
        }
    }

    /// <summary>Turns twice the flows that the sweep has left into the ends' residuals.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void FindResiduals(int from, int to)
    {
        for (var vessel = new Cursor(tables, from); from < to; from++, vessel.Next())
        {
            if (IsPacked)
                vessel.Prefetch();
            vessel.End(0).FindResidual(T.Of(-0.5) * vessel.Residuals[ResidualField.Surplus]);
            vessel.End(1).FindResidual(T.Of(0.5) * vessel.Residuals[ResidualField.Count + ResidualField.Surplus]);
        }
    }

    /// <summary>Lets the inlets and outlets answer their ends' residuals.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Terminate(int from, int to, int time)
    {
        for (int* links = tables.Links + (nint)from * VesselLink.Count; from < to; from++, links += VesselLink.Count)
        {
            if (links[VesselLink.StartTerminal] >= 0)
                Terminate(from, 0, links[VesselLink.StartTerminal], time);
            int terminal = links[VesselLink.EndTerminal];
            if (terminal < 0)
                continue;
            var terminals = Terminals(terminal);
            if ((NodeKind)terminals.Links[0, NodeLink.Kind] == NodeKind.Circuit)
                new Cursor(tables, from).End(1).Drain(terminals, time);
            else
                Terminate(from, 1, terminal, time);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Terminate(int vessel, int side, int terminal, int time) =>
        new Cursor(tables, vessel).End(side).Terminate(Terminals(terminal), time);

    /// <summary>The terminals, with the one given as row 0.</summary>
    [MethodImpl(AggressiveInlining)]
    private Terminals<T, RowTable<T>, RowTable<int>> Terminals(int terminal) =>
        new(
            new(tables.TerminalLinks + (nint)terminal * NodeLink.Count, NodeLink.Count),
            new(tables.Terminals + (nint)terminal * NodeField.Count, NodeField.Count),
            new(tables.Poles, PoleField.Count),
            tables.Signals
        );

    /// <summary>One vessel's first row in each table. A group's vessels follow each other in all of them.</summary>
    private struct Cursor
    {
        public T* State,
            Walls,
            Coefficients,
            Ends,
            Residuals;
        public int* Links;

        [MethodImpl(AggressiveInlining)]
        public Cursor(in GroupTables<T> tables, nint vessel)
        {
            Links = tables.Links + vessel * VesselLink.Count;
            State = tables.State + (nint)Links[VesselLink.FirstPoint] * StateFields;
            Walls = tables.Walls + (nint)Links[VesselLink.FirstPoint] * WallFields;
            Coefficients = tables.Vessels + vessel * VesselFields;
            Ends = tables.Ends + vessel * (2 * EndField.Count<TPhysics>());
            Residuals = tables.Residuals + vessel * (2 * ResidualField.Count);
        }

        [MethodImpl(AggressiveInlining)]
        public void Next()
        {
            nint points = Links[VesselLink.Cells] + 1;
            State += points * StateFields;
            Walls += points * WallFields;
            Coefficients += VesselFields;
            Ends += 2 * EndField.Count<TPhysics>();
            Residuals += 2 * ResidualField.Count;
            Links += VesselLink.Count;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly EndStep<T, RowTable<T>, RowTable<T>, TPhysics> End(int side)
        {
            nint along = side == 0 ? 0 : Links[VesselLink.Cells];
            return new(
                new(State + along * StateFields, StateFields),
                new(Walls + (IsPacked ? along * Links[VesselLink.WallStep] : along) * WallFields, WallFields),
                new(Coefficients, VesselFields),
                new(Ends + side * EndField.Count<TPhysics>(), EndField.Count<TPhysics>()),
                new(Residuals + side * ResidualField.Count, ResidualField.Count),
                TPhysics.Full ? Links[VesselLink.Form] : 0
            );
        }

        /// <summary>Asks for the rows of the vessel that will have this one's place in the next turn of the loops.</summary>
        [MethodImpl(AggressiveInlining)]
        public readonly void Prefetch()
        {
            new RowTable<T>(Coefficients, VesselFields).Prefetch(Together);
            new RowTable<T>(Ends, 2 * EndField.Count<TPhysics>()).Prefetch(Together);
            new RowTable<T>(Residuals, 2 * ResidualField.Count).Prefetch(Together);
        }
    }
}
