using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>Scales the outlets of a lane of members to a <see cref="Case.PeripheralResistance"/>.</summary>
internal static class OutletScaling
{
    private const string Key = "peripheral_resistance";

    /// <summary>A matched r1 may exceed a small total, and then takes this share of it.</summary>
    private const double LargestSeriesShare = 0.95;

    /// <summary>Compliances stay as they are. <paramref name="ends"/> are those of the case's inlets and outlets.</summary>
    public static void Apply<T>(Case model, Termination<T>[] ends, T target, Binding<T> faults)
        where T : unmanaged, IHostLane<T>
    {
        if (model.Outlets.Count == 0)
            throw new CaseException(Key, "the case has no outlets to scale. Remove it.");
        if (model.Outlets.FirstOrDefault(outlet => outlet is not (Windkessel or Resistance)) is { } other)
            throw new CaseException(
                Key,
                $"it scales a windkessel or a resistance, and {other.Path} is neither. Change that, or remove it."
            );
        Span<Termination<T>> outlets = ends.AsSpan(model.Inlets.Count);
        T conductance = 0;
        foreach (Termination<T> outlet in outlets)
            conductance += 1 / Total(outlet);
        faults.Fail(Bounds.Positive.Excludes(conductance), Key, "an outlet has no resistance to scale. Give it one.");
        foreach (ref Termination<T> outlet in outlets)
        {
            T total = target * conductance * Total(outlet);
            if (outlet.Poles is not [var pole])
            {
                outlet = outlet with { Resistance = total };
                continue;
            }
            T r1 = Lane.Min(outlet.Resistance, LargestSeriesShare * total);
            outlet = outlet with { Resistance = r1, Poles = [new(total - r1, pole.Time * (total - r1) / pole.Resistance)] };
        }
    }

    private static T Total<T>(Termination<T> outlet)
        where T : unmanaged, IHostLane<T> => outlet.Poles is [var pole] ? outlet.Resistance + pole.Resistance : outlet.Resistance;
}
