using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>
/// A cycle as two implicit steps. Systole runs from the onset of the strongest chamber to its peak, and diastole is the rest. Without a
/// chamber, systole is the time in which the first source that varies is above its mean. A vector holds a value at the end of each.
/// </summary>
internal sealed class Phases<T>
    where T : unmanaged, IHostLane<T>
{
    private const int SignalPoints = 64;

    private readonly Members<T> members;
    private readonly Beat<T>? beat;

    /// <summary>The flag, at each of some times, that it lies in systole.</summary>
    private readonly T[] inSystole = [];

    public Phases(Members<T> members)
    {
        this.members = members;
        (Period, Share) = (members.Problem.Regime == Regime.Steady ? 1 : members.Span, 0.5);
        if (members.Case.HasChambers)
        {
            int strongest = members.Case.Compartments.Index().MaxBy(c => c.Item.Chamber?.MaxElastance - c.Item.Chamber?.MinElastance).Index;
            beat = members.Compartments[strongest].Beat!;
            (Period, Share) = (beat.Elastance.Period, beat.Rise / beat.Elastance.Period);
        }
        if (Array.Find(members.Terminations, end => !end.Signal.IsConstant) is { } lead)
        {
            (T mean, T count) = (lead.MeanSource(members.Span), 0);
            inSystole = members.Workspace.Take<T>(SignalPoints);
            for (int i = 0; i < SignalPoints; i++)
                count += inSystole[i] = beat is null
                    ? HostLane.Less(mean, lead.Source(Time(i)))
                    : HostLane.Less(SinceOnset(Time(i)), Share);
            Share = beat is null ? count / SignalPoints : Share;
        }
        Share = LaneMath.Clamp(Share, 0.05, 0.95);
        (Systole, Diastole) = (Share * Period, (1 - Share) * Period);
        Rate = new(1 / Systole, -1 / Systole, -1 / Diastole, 1 / Diastole);
        T since = beat is null ? 0 : SinceOnset(0);
        AtStart = HostLane.Less(0.5, T.IfLess(since, Share, since / Share, (1 - since) / (1 - Share)));
    }

    public T Period { get; }

    /// <summary>Their lengths in s, and the share of the period that systole has.</summary>
    public T Systole { get; }
    public T Diastole { get; }
    public T Share { get; }

    /// <summary>d/dt, as the backward difference across each phase.</summary>
    public Matrix2<T> Rate { get; }

    /// <summary>The flag that time 0 is nearer to the end of systole than to that of diastole. The nearer one stands for it.</summary>
    public T AtStart { get; }

    /// <summary>The value at time 0 of the vector in a first column.</summary>
    public T Start(Matrix2<T> vector) => HostLane.Select(AtStart, vector.A, vector.C);

    /// <summary>Its mean over the cycle.</summary>
    public T Mean(Matrix2<T> vector) => Lane.Lerp(vector.C, vector.A, Share);

    /// <summary>A compartment's compliance in each, on the diagonal.</summary>
    public Matrix2<T> Compliance(CompartmentLanes<T> own) =>
        own.Beat is null
            ? own.Compliance * Matrix2<T>.One
            : Matrix2<T>.Diagonal(1 / own.Elastance.At(beat!.Onset + beat.Rise), 1 / own.Elastance.At(beat.Onset));

    /// <summary>The mean of a boundary's source over each, given that over the cycle.</summary>
    public Matrix2<T> Source(Termination<T> end, T mean)
    {
        if (end.Signal.IsConstant)
            return Matrix2<T>.Column(mean, mean);
        T excess = 0;
        for (int i = 0; i < SignalPoints; i++)
            excess += inSystole[i] * (end.Source(Time(i)) - mean) / SignalPoints;
        return Matrix2<T>.Column(mean + excess / Share, mean - excess / (1 - Share));
    }

    private T Time(int point) => (point + 0.5) / SignalPoints * members.Span;

    /// <summary>As a share of the period.</summary>
    private T SinceOnset(T time) => (time - beat!.Onset) / Period is var turns ? turns - T.Floor(turns) : 0;
}
