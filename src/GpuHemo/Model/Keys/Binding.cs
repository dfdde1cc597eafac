using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>Which properties of one part of a model differ between members, and the slots that hold them.</summary>
internal sealed class SlotMap
{
    private (string Property, int Slot, SlotMap? Part)[] entries = [];

    /// <summary>The slot of a number, or −1.</summary>
    public int Slot(string property)
    {
        foreach (var entry in entries)
        {
            if (entry.Property == property)
                return entry.Slot;
        }
        return -1;
    }

    public SlotMap? Part(string property)
    {
        foreach (var entry in entries)
        {
            if (entry.Property == property)
                return entry.Part;
        }
        return null;
    }

    public void Add(string property, int slot) => entries = [.. entries, (string.Intern(property), slot, null)];

    /// <summary>The map of a part, which is added if it is new.</summary>
    public SlotMap Open(string property)
    {
        if (Part(property) is null)
            entries = [.. entries, (string.Intern(property), -1, new SlotMap())];
        return Part(property)!;
    }
}

/// <summary>
/// The numbers of one part of a model for a lane of members. A part passes each of its properties through <see cref="Of(double, string)"/>,
/// and gets the members' own values where a study varies that property, or else its own. The default binding varies nothing.
/// </summary>
/// <param name="map">The part's slots; null if none of its numbers varies.</param>
/// <param name="slots">The values of all slots.</param>
/// <param name="faults">Receives each member's first fault. Without it, a fault is thrown.</param>
internal readonly struct Binding<T>(SlotMap? map, T[] slots, CaseException?[]? faults)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The argument must be the bare name of a property, which is how its slot is found.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Of(double value, [CallerArgumentExpression(nameof(value))] string property = "") =>
        map?.Slot(property) is >= 0 and int slot ? slots[slot] : value;

    /// <summary>The same for an optional property, with the value to take where neither the case nor the study gives it.</summary>
    public T Of(double? value, T otherwise, [CallerArgumentExpression(nameof(value))] string property = "") =>
        map?.Slot(property) is >= 0 and int slot ? slots[slot]
        : value is { } given ? given
        : otherwise;

    public bool Varies(string property) => map?.Slot(property) >= 0;

    /// <summary>The binding of the part that a property holds.</summary>
    public Binding<T> In(string property) => new(map?.Part(property), slots, faults);

    public Binding<T> With(SlotMap? other) => new(other, slots, faults);

    public bool HasFailed(int member) => faults?[member] is not null;

    /// <summary>Fails the members for which a flag is set.</summary>
    public void Fail(T flag, string key, string message) => Fail(flag, key, default, _ => message);

    /// <summary>The same, with a message that quotes each member's value.</summary>
    public void Fail(T flag, string key, T value, Func<double, string> message)
    {
        if (!Names(flag))
            return;
        for (int member = 0; member < HostLane.Count<T>(); member++)
        {
            if (flag.Of(member) > 0)
                Fail(member, new CaseException(key, message(value.Of(member))));
        }
    }

    /// <summary>
    /// Whether any member has a flag, and is to be told its fault now. A tape only notes the flag, and the host binds such a member again.
    /// </summary>
    public static bool Names(T flag)
    {
        if (!HostLane.IsTraced(flag, out TracedLane traced))
            return HostLane.Any(flag);
        Tape.Current.Fault = Lane.Max(Tape.Current.Fault, traced);
        return false;
    }

    public void Fail(int member, CaseException fault)
    {
        if (faults is null)
            throw fault;
        faults[member] ??= fault;
    }
}

/// <summary>How a study changes all the values of a profile or a list: it scales them, or sets them by a factor of 0 and an offset.</summary>
internal readonly record struct Rescaling<T>(T Factor, T Offset)
    where T : unmanaged, IHostLane<T>
{
    public static Rescaling<T> Of(Binding<T> values) => new(values.Of(1, nameof(Factor)), values.Of(0, nameof(Offset)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Apply(T value) => Factor * value + Offset;
}
