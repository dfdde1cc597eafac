using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

internal static class Members
{
    /// <summary>One member, or without parameters the base case. A fault is thrown.</summary>
    public static Members<DoubleLane> Of(Problem problem, double[]? parameters = null) =>
        new(problem, parameters is null ? [] : [parameters], Workspace.Heap, faults: null);
}

/// <summary>
/// A lane of members laid on the shared mesh: the first two stages, which bind their parameters and find their coefficients.
/// Pressures that are called kinematic are divided by the density.
/// </summary>
internal sealed class Members<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly Binding<T> binding;
    private readonly bool varies;
    private readonly WallLaw[] laws;
    private readonly T[] roots,
        betas,
        potentials;

    /// <summary>The kinematic pressure at the height of the origin, if a duration starts at rest with a given volume.</summary>
    private readonly T? filling;
    private PeriodicStart<T>? periodicStart;

    /// <param name="problem">What they share.</param>
    /// <param name="rows">Each member's parameters, or none for the base case. The last member also fills the rest of the lane.</param>
    /// <param name="workspace">Where their arrays come from.</param>
    /// <param name="faults">Receives the fault of each element of the lane that cannot be run. Without it, a fault is thrown.</param>
    public Members(Problem problem, ReadOnlySpan<double[]> rows, Workspace workspace, CaseException?[]? faults)
        : this(problem, Spread(rows, workspace), workspace, faults) => Count = Math.Max(1, rows.Length);

    /// <summary>One member that is being recorded on a tape.</summary>
    public Members(Problem problem, T[] parameters)
        : this(problem, parameters, Workspace.Heap, null) { }

    private Members(Problem problem, T[]? parameters, Workspace workspace, CaseException?[]? faults)
    {
        (Problem, Mesh, Workspace, Count, varies) = (problem, problem.Mesh, workspace, 1, parameters is not null);
        T[] slots = workspace.Take<T>(problem.Slots.Count);
        binding = new(null, slots, faults);
        if (varies)
            problem.Slots.Bind(parameters, slots, binding);

        Blood = Case.Blood.Bind(Binding(Scope.Blood, 0));
        (Vessels, laws) = (workspace.Take<VesselLanes<T>>(Mesh.VesselCount), workspace.Take<WallLaw>(Mesh.VesselCount));
        (roots, betas) = (workspace.Take<T>(Mesh.PointCount), workspace.Take<T>(Mesh.PointCount));
        potentials = Case.Gravity is null ? [] : Potentials.Of<T>(problem, Binding, workspace);
        Integrals = new CellIntegrals<T>(Mesh, laws, workspace);
        for (int v = 0; v < Mesh.VesselCount; v++)
            Lay(v);
        (Compartments, Links, BloodVolume) = BindElements();
        if (BloodVolume is not null && problem.Regime == Regime.Transient)
            filling = Filling.Pressure(this);
        Terminations = new Termination<T>[Case.Boundaries.Count];
        for (int b = 0; b < Terminations.Length; b++)
            Terminations[b] = Terminate(b);
        Binding<T> whole = Binding(Scope.Case, 0);
        if (Case.PeripheralResistance is not null || whole.Varies(nameof(Case.PeripheralResistance)))
            OutletScaling.Apply(Case, Terminations, whole.Of(Case.PeripheralResistance, 0, nameof(Case.PeripheralResistance)), binding);
        Span = Problem.Span(Case.Solver, Drivers, binding);
        if (problem.IsClosed)
            BloodVolume = Filling.Volume(this);
        Lumped = problem.HasCircuits ? new TwoPhaseNetwork<T>(this) : new LinearNetwork<T>(this);
    }

    public Problem Problem { get; }
    public Mesh Mesh { get; }
    public Workspace Workspace { get; }

    /// <summary>The base case. Its structure and its solver settings hold for every member, but its other numbers may not.</summary>
    public Case Case => Problem.Case;

    /// <summary>The elements of the lane that hold members of their own.</summary>
    public int Count { get; }
    public BloodLanes<T> Blood { get; }
    public T Density => Blood.Density;
    public VesselLanes<T>[] Vessels { get; }

    public CompartmentLanes<T>[] Compartments { get; }
    public LinkLanes<T>[] Links { get; }

    /// <summary>That of a closed loop, in m³: the one that is given, or else the one that it starts with.</summary>
    public T? BloodVolume { get; }

    /// <summary>Each member's period, or the duration.</summary>
    public T Span { get; }
    public CellIntegrals<T> Integrals { get; }
    public Termination<T>[] Terminations { get; }
    public LumpedNetwork<T> Lumped { get; }

    /// <summary>Takes the faults that a later stage finds.</summary>
    public Binding<T> Faults => binding;

    /// <summary>The signals that vary in time.</summary>
    public IEnumerable<(string Path, Signal<T> Signal)> Drivers
    {
        get
        {
            for (int b = 0; b < Terminations.Length; b++)
            {
                if (!Terminations[b].Signal.IsConstant)
                    yield return (Case.Boundaries[b].Path, Terminations[b].Signal);
                if (Terminations[b].Wave is { Other.IsConstant: false } wave)
                    yield return (Case.Boundaries[b].Path, wave.Other);
            }
            foreach (int v in Problem.Squeezed)
                yield return (Case.Vessels[v].SqueezePath, Squeeze(v));
            foreach ((Compartment compartment, CompartmentLanes<T> own) in Case.Compartments.Zip(Compartments))
            {
                if (own.Beat is not null)
                    yield return ("circulation.heart_rate", own.Elastance);
                if (!own.External.IsConstant)
                    yield return ($"{compartment.Path}.external_pressure", own.External);
            }
        }
    }

    /// <summary>The state in which a periodic or steady run starts, and in which the circuits of a duration do.</summary>
    public PeriodicStart<T> Guess => periodicStart ??= Lumped.Start();

    public ReadOnlySpan<T> StartPoles => Problem.Regime == Regime.Transient ? Lumped.Rest.Poles : Guess.Poles;

    public Members<T> StartingFrom(PeriodicStart<T> start)
    {
        var copy = (Members<T>)MemberwiseClone();
        copy.periodicStart = start;
        return copy;
    }

    public T CellLength(int vessel) => Vessels[vessel].Length / Mesh.Cells[vessel];

    /// <summary>The kinematic pressure at which the vessel has its rest area, at time 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T RestPressure(int vessel) => Vessels[vessel].RestPressure;

    /// <summary>The pressure around a vessel, in Pa.</summary>
    public Signal<T> Squeeze(int vessel) =>
        Case.Vessels[vessel].Wall.External(Binding(Scope.Vessel, vessel).In(nameof(Vessel.Wall)), Case.Vessels[vessel].SqueezePath);

    /// <summary>The fall of gravity's potential along a vessel, by which the kinematic pressure of blood at rest rises.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Head(int vessel) => potentials.Length == 0 ? 0 : potentials[Mesh.NodeAt(vessel, 0)] - potentials[Mesh.NodeAt(vessel, 1)];

    /// <summary>Gravity's potential gz at a node.</summary>
    public T Potential(int node) => potentials.Length == 0 ? 0 : potentials[node];

    /// <summary>The kinematic pressure of blood at rest at a node, as a duration starts with it.</summary>
    public T RestingPressure(int node) => (filling ?? 0) - Potential(node);

    public VesselShape<T> Shape(int vessel) => Case.Vessels[vessel].Shape(Binding(Scope.Vessel, vessel), Density);

    /// <summary>The exponent of a vessel's velocity profile.</summary>
    public T Profile(int vessel) => Binding(Scope.Vessel, vessel).Of(Case.Vessels[vessel].Profile, Blood.Profile, nameof(Vessel.Profile));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TubeLaw<T> Tube(int vessel, int point) => new(laws[vessel], roots[point], betas[point]);

    public TubeLaw<T> Tube(VesselEnd end) => Tube(end.Vessel, Mesh.Point(end));

    /// <summary>The tube that stands for the cell after a point.</summary>
    public TubeLaw<T> CellTube(int vessel, int point) =>
        Mesh.IsIntegrated(vessel) ? Integrals.Cell(vessel, point)
        : Case.Vessels[vessel].IsUniform ? Tube(vessel, point)
        : Shape(vessel).TubeAt((point - Mesh.FirstPoint[vessel] + 0.5) / Mesh.Cells[vessel]);

    /// <summary>The area at rest through which that cell's flow passes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T FaceArea(int vessel, int point) =>
        Mesh.IsIntegrated(vessel)
            ? Integrals.HarmonicArea(vessel, point)
            : 0.5 * (roots[point] * roots[point] + roots[point + 1] * roots[point + 1]);

    /// <summary>The length of an end's own tube that is as compliant as its half cell.</summary>
    public T EndLength(VesselEnd end) =>
        0.5 * CellLength(end.Vessel) * (Mesh.IsIntegrated(end.Vessel) ? Integrals.Extent(end, Tube(end)) : 1);

    /// <summary>
    /// How far the kinematic pressure in an end's half cell is above that at the end itself, over the square of the velocity there.
    /// Without it the whole half cell would feel the suction of a narrow end, which feeds energy into an inflow's ripples.
    /// </summary>
    public T Recovery(VesselEnd end) =>
        Mesh.IsIntegrated(end.Vessel)
            ? Vessels[end.Vessel].MomentumFlux / 2 * (1 - LaneMath.Square(Tube(end).Area(0) / Integrals.EndArea(end)))
            : 0;

    /// <summary>The sum of the local losses in each cell, at the index of the point before it.</summary>
    public LocalLoss<T>[] LossesByCell()
    {
        var losses = new LocalLoss<T>[Mesh.PointCount];
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int k = 0; k < Mesh.Cells[v]; k++)
                losses[Mesh.FirstPoint[v] + k] = Vessels[v].LossIn(k, Mesh.Cells[v]);
        }
        return losses;
    }

    /// <summary>The kinematic pressure above rest and the flow with which a place starts, given its wall.</summary>
    public (T Pressure, T Flow) Start(int vessel, double at, TubeLaw<T> tube)
    {
        if (Problem.Regime == Regime.Transient)
            return Initial(vessel, at, tube);
        (T absolute, T flow) = Guess.At(vessel, at);
        return (LumpedNetwork<T>.Inside(tube, absolute / Density - RestPressure(vessel)), flow);
    }

    /// <summary>
    /// The same as the case gives it, which is rest unless it has a duration and says otherwise. Under gravity a duration starts
    /// hydrostatic, with each vessel at its rest pressure at the height of the origin.
    /// </summary>
    public (T Pressure, T Flow) Initial(int vessel, double at, TubeLaw<T> tube)
    {
        T hydrostatic =
            potentials.Length > 0 && Problem.Regime == Regime.Transient ? at * Head(vessel) - potentials[Mesh.NodeAt(vessel, 0)] : 0;
        if (filling is { } level)
            return (level + hydrostatic - RestPressure(vessel), 0);
        if (Case.Vessels[vessel].Initial is not { } initial)
            return (hydrostatic, 0);
        // A given radius or velocity belongs to the wall at that very place.
        if (Mesh.IsIntegrated(vessel))
            tube = Shape(vessel).TubeAt(at);
        return initial.At(Binding(Scope.Vessel, vessel).In(nameof(Vessel.Initial)), at, tube, Density, RestPressure(vessel), hydrostatic);
    }

    /// <summary>A lane for each parameter, or null if there are no rows.</summary>
    private static T[]? Spread(ReadOnlySpan<double[]> rows, Workspace workspace)
    {
        T[]? parameters = rows.IsEmpty ? null : workspace.Take<T>(rows[0].Length);
        for (int p = 0; p < parameters?.Length; p++)
        {
            for (int member = 0; member < HostLane.Count<T>(); member++)
                HostLane.Element(ref parameters[p], member) = rows[Math.Min(member, rows.Length - 1)][p];
        }
        return parameters;
    }

    private Binding<T> Binding(Scope scope, int index) => varies ? binding.With(Problem.Slots.MapOf(scope, index)) : binding;

    private (CompartmentLanes<T>[], LinkLanes<T>[], T? BloodVolume) BindElements()
    {
        if (!Problem.HasCircuits)
            return ([], [], null);
        Binding<T> whole = Binding(Scope.Circulation, 0);
        T period = 1 / whole.Of(Case.Circulation.HeartRate, 1, nameof(Circulation.HeartRate));
        return (
            [.. Case.Compartments.Select((compartment, c) => compartment.Bind(Binding(Scope.Compartment, c), period))],
            [.. Case.Links.Select((link, k) => link.Bind(Binding(Scope.Link, k), Density))],
            Case.Circulation.BloodVolume is { } volume ? whole.Of(volume, nameof(Circulation.BloodVolume)) : (T?)null
        );
    }

    private Termination<T> Terminate(int boundary)
    {
        if (Mesh.Nodes[Mesh.BoundaryNodes[boundary]].IsInCircuit)
            return Case.Boundaries[boundary].Terminate(Binding(Scope.Boundary, boundary), default);
        VesselEnd end = Mesh.BoundaryEnd(boundary);
        var state = new EndState<T>(Tube(end), Blood, RestPressure(end.Vessel), end.Sign, Initial(end.Vessel, end.Side, Tube(end)));
        return Case.Boundaries[boundary].Terminate(Binding(Scope.Boundary, boundary), state);
    }

    private void Lay(int v)
    {
        (Vessel vessel, Binding<T> values) = (Case.Vessels[v], Binding(Scope.Vessel, v));
        VesselShape<T> shape = vessel.Shape(values, Density);
        (Vessels[v], laws[v]) = (vessel.Bind(values, shape, Blood, Problem.FeaturesOf(v).HasFlag(Features.LocalLosses)), vessel.Wall.Law);
        (int cells, int first, bool integrated, bool uniform) = (Mesh.Cells[v], Mesh.FirstPoint[v], Mesh.IsIntegrated(v), vessel.IsUniform);
        if (integrated)
            Integrals.Integrate(v, shape, Vessels[v].MomentumFlux);
        T sound = 1;
        TubeLaw<T> tube = default;
        for (int k = 0; k <= cells; k++)
        {
            if (k == 0 || integrated || !uniform)
            {
                tube = integrated && k > 0 && k < cells ? Integrals.Point(v, first + k) : shape.TubeAt((double)k / cells);
                sound = T.IfLess(1e-30, Lane.Min(tube.Root, tube.RestSpeedSquared), T.IfLess(tube.RestSpeedSquared, 1e60, sound, 0), 0);
            }
            (roots[first + k], betas[first + k]) = (tube.Root, tube.Beta);
        }
        if (HostLane.Any(1 - sound))
            binding.Fail(1 - sound, $"vessels.{vessel.Name}", vessel.NoWaveSpeed);
    }
}
