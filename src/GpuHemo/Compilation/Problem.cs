using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

internal enum Regime
{
    /// <summary>Repeat the cycle until it no longer changes.</summary>
    Periodic,

    /// <summary>Run once for the case's duration.</summary>
    Transient,

    /// <summary>Nothing varies in time.</summary>
    Steady,
}

/// <summary>What all members of a run share: the base case, its mesh, the slots of the numbers that vary, and the samples to record.</summary>
internal sealed class Problem
{
    private const int CycleSamples = 200,
        TransientIntervals = 1000;

    /// <param name="model">The base case.</param>
    /// <param name="slots">The numbers in which members differ from it.</param>
    /// <param name="resolution">The cells, if not those that the base case needs.</param>
    /// <param name="intervals">The gaps between samples, if all are stored and they are not those that the case asks for.</param>
    public Problem(Case model, SlotTable slots, Resolution? resolution = null, int? intervals = null)
    {
        (Case, Slots) = (model, slots);
        Features = FeatureUse.Of(model).Aggregate(slots.Implied, (all, use) => all | use.Feature);
        Regime =
            model.Solver.Duration is not null ? Regime.Transient
            : model.Drivers.Any() ? Regime.Periodic
            : Regime.Steady;
        double span = Span<DoubleLane>(
            model.Solver,
            model.Drivers.Select(d => (d.Path, d.Signal.Bind<DoubleLane>(default, d.Path))),
            default
        );
        Mesh = new Mesh(model, resolution ?? Resolution.Of(model));
        Dictionary<string, int> vessels = model.Vessels.Index().ToDictionary(vessel => vessel.Item.Name, vessel => vessel.Index);
        Probes = [.. model.Probes.Select(probe => new Site(vessels[probe.Vessel], probe.At))];
        SnapshotVessels = [.. model.Snapshots.Select(snapshot => vessels[snapshot.Vessel])];
        Squeezed = [.. Enumerable.Range(0, model.Vessels.Count).Where(v => model.Vessels[v].Wall.IsSqueezed)];
        if (HasCircuits && Regime == Regime.Steady && model.Boundaries.Count == 0)
            throw new CaseException(
                "circulation",
                "the loop is closed, and nothing in it varies in time. Add a chamber, or set solver.duration."
            );
        Gauges = new Gauges(Probes, Mesh, v => FeaturesOf(v).HasFlag(Features.LocalLosses));
        int stored = Regime == Regime.Steady ? 1 : intervals ?? CountIntervals(model.Solver, span);
        Stride = Regime == Regime.Steady || intervals is not null ? 1 : Oversampling(model.Solver, span, stored, MeasuredSamples(span));
        Intervals = stored * Stride;
        Samples = Regime == Regime.Transient ? Intervals + 1 : Intervals;
        if (Samples * (3.0 * model.Probes.Count + 2.0 * Elements) > Limits.MemberValues)
        {
            throw new CaseException(
                "probes",
                $"{model.Probes.Count:N0} probes{(Elements > 0 ? $" and {Elements:N0} compartments and links" : "")} of {Samples:N0} "
                    + "samples are more than the limit of "
                    + $"{Limits.MemberValues:N0} numbers a member. List fewer probes, or lower solver.samples."
            );
        }
        if (Regime != Regime.Steady && model.Snapshots.SelectMany(s => s.Times).Any(time => time > span * (1 + 1e-9)))
            throw new CaseException(
                "snapshots",
                $"a snapshot is later than the end of the {(Regime == Regime.Periodic ? "period" : "run")}, {span:G4} s. "
                    + "Choose an earlier time."
            );
    }

    public Case Case { get; }
    public Features Features { get; }

    /// <summary>Whether it has what only <see cref="Features.Circuits"/> brings.</summary>
    public bool HasCircuits => Features.HasFlag(Features.Circuits);

    /// <summary>Whether it is a closed loop, whose pressures follow from its volume.</summary>
    public bool IsClosed => HasCircuits && Case.Boundaries.Count == 0;

    /// <summary>The number of compartments and links, all of which are recorded.</summary>
    public int Elements => Case.Compartments.Count + Case.Links.Count;

    /// <summary>The points and elements that a step updates, as a measure of its cost.</summary>
    public int Updates => Mesh.PointCount + Elements;
    public SlotTable Slots { get; }
    public Site[] Probes { get; }

    /// <summary>The index of each snapshot's vessel.</summary>
    public int[] SnapshotVessels { get; }

    /// <summary>The vessels whose external pressure varies in time.</summary>
    public int[] Squeezed { get; }
    public Mesh Mesh { get; }
    public Gauges Gauges { get; }
    public Regime Regime { get; }

    /// <summary>The number of gaps between samples in a cycle or a duration.</summary>
    public int Intervals { get; }
    public int Samples { get; }

    /// <summary>The metrics use all samples, and one in this many is stored.</summary>
    public int Stride { get; }
    public int StoredSamples => (Samples + Stride - 1) / Stride;

    /// <summary>The duration, or the common period of the signals that vary; 0 if none does.</summary>
    public static T Span<T>(SolverSettings solver, IEnumerable<(string Path, Signal<T> Signal)> drivers, Binding<T> faults)
        where T : unmanaged, IHostLane<T>
    {
        if (solver.Duration is { } duration)
            return duration;
        (string? first, T common) = (null, 0);
        foreach ((string path, Signal<T> signal) in drivers)
        {
            if (!signal.Repeats)
                throw new CaseException(path, "this signal does not repeat. Give it a period, or set solver.duration.");
            if (first is null)
                (first, common) = (path, signal.Period);
            T apart = HostLane.Less(1e-6 * common, T.Abs(signal.Period - common));
            for (int member = 0; Binding<T>.Names(apart) && member < HostLane.Count<T>(); member++)
            {
                (double period, double usual) = (signal.Period.Of(member), common.Of(member));
                if (apart.Of(member) > 0)
                    faults.Fail(
                        member,
                        new(
                            path,
                            $"its period, {period:G6} s, is not the {usual:G6} s of {first}, "
                                + "so there is no periodic state. Give both the same period, or set solver.duration."
                        )
                    );
            }
        }
        return common;
    }

    /// <summary>Whether the pressure has no steps along a vessel, as it has at a lesion or a local loss.</summary>
    public bool IsSmooth(int vessel) => !Mesh.IsIntegrated(vessel) && !FeaturesOf(vessel).HasFlag(Features.LocalLosses);

    /// <summary>The terms beyond the plain ones that a vessel has in any member.</summary>
    public Features FeaturesOf(int vessel) =>
        FeatureUse.Of(Case.Vessels[vessel], Case.Blood) | Slots.ImpliedFor(vessel) | (Features & Features.Gravity);

    /// <summary>Metrics need a well sampled wave, however few samples are stored. A step that the user has fixed stays as it is.</summary>
    private static int Oversampling(SolverSettings solver, double span, int stored, int measured)
    {
        int least = (measured + stored - 1) / stored;
        if (solver.TimeStep is not { } step || least == 1)
            return least;
        int between = (int)Math.Clamp(Math.Ceiling(span / stored / step - 1e-6), 1, Limits.Steps);
        return Enumerable.Range(least, 4 * least).FirstOrDefault(count => between % count == 0, Math.Min(between, least));
    }

    /// <summary>The gaps between samples that the metrics need. A chamber needs them in each beat of a duration, as far as memory allows.</summary>
    private int MeasuredSamples(double span)
    {
        double room = Limits.MemberValues / (3.0 * Case.Probes.Count + 2.0 * Elements) / 2;
        return (int)Math.Max(CycleSamples, Math.Min(Math.Round(CycleSamples * span * (Case.Circulation.HeartRate ?? 0)), room));
    }

    private int CountIntervals(SolverSettings solver, double span)
    {
        if (solver.Samples is { } samples)
            return Regime == Regime.Transient ? samples - 1 : samples;
        int usual = Regime == Regime.Transient ? TransientIntervals : CycleSamples;
        if (solver.TimeStep is not { } step)
            return usual;
        // Samples fall on steps, so take a count that divides the steps and leaves the user's step as it is.
        long steps = (long)Math.Clamp(Math.Ceiling(span / step - 1e-6), 2, Limits.Steps);
        return steps <= usual ? (int)steps : Enumerable.Range(usual, 4 * usual).FirstOrDefault(count => steps % count == 0, usual);
    }
}
