using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// The coronary bed of Kim et al. (2010): Ra1, Ca to ground, Ra2, Cim to the myocardium's pressure, then Rv to the veins. With s = iω,
/// Z = Ra1 + (Ra2 + Rv + s·Ra2·Rv·Cim)/D and the source is p_v + s·Rv·Cim·p_im/D, where D = (1 + sτ₁)(1 + sτ₂).
/// </summary>
[Section("coronary", "A coronary bed: `ra1`, `ca`, `ra2`, `cim` squeezed by the myocardium, then `rv`.")]
public sealed record Coronary(
    string Node,
    [property: Key("Pa s/m3", Allowed.NotNegative, "The arterial resistance.")] double Ra1,
    [property: Key("m3/Pa", Allowed.Positive, "The arterial compliance.")] double Ca,
    [property: Key("Pa s/m3", Allowed.Positive, "The microcirculation's resistance.")] double Ra2,
    [property: Key("m3/Pa", Allowed.Positive, "The intramyocardial compliance.")] double Cim,
    [property: Key("Pa s/m3", Allowed.Positive, "The venous resistance.")] double Rv,
    [property: Key("Pa", Allowed.Any, "The pressure that squeezes `cim`, as a signal that repeats.")] Waveform MyocardialPressure
) : DrainingOutlet(Node)
{
    private const int FilterIntervals = 1024;

    internal override IEnumerable<Waveform> Signals => [MyocardialPressure];

    /// <summary>Both Z and the source are split into partial fractions, one for each time constant.</summary>
    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        (T ca, T ra2, T cim, T rv) = (values.Of(Ca), values.Of(Ra2), values.Of(Cim), values.Of(Rv));
        T sum = ca * (ra2 + rv) + cim * rv,
            product = ca * ra2 * cim * rv,
            slow = (sum + T.Sqrt(sum * sum - 4 * product)) / 2,
            fast = product / slow;
        Pole<T> Residue(T time, T other) => new((ra2 + rv - ra2 * rv * cim / time) / (1 - other / time), time);
        Termination<T> circuit = Circuit(values, values.Of(Ra1), Residue(slow, fast), Residue(fast, slow));
        Signal<T> myocardium = MyocardialPressure.Bind(values.In(nameof(MyocardialPressure)), Path);
        if (myocardium.IsConstant)
            return circuit;
        if (!myocardium.Repeats)
            throw new CaseException(Path, "the myocardial pressure must repeat. Give the pulse a period.");
        T[] squeeze = new T[FilterIntervals + 1];
        AddLowPass(myocardium, fast, 1, squeeze);
        AddLowPass(myocardium, slow, -1, squeeze);
        T At(T time)
        {
            T position = time / myocardium.Period * FilterIntervals,
                row = LaneMath.Clamp(T.Floor(position), 0, FilterIntervals - 1);
            return Lane.Lerp(HostLane.Gather<T>(squeeze, row), HostLane.Gather<T>(squeeze, row + 1), position - row);
        }
        return circuit with
        {
            Signal = Signal<T>.Varying(myocardium.Period, At, _ => 0, myocardium.Beat),
            Gain = rv * cim / (slow - fast),
            Bias = values.Of(OutflowPressure),
        };
    }

    /// <summary>Adds the periodic solution of τy′ + y = signal, at equally spaced times that include both ends of the period.</summary>
    private static void AddLowPass<T>(Signal<T> signal, T tau, T weight, T[] sum)
        where T : unmanaged, IHostLane<T>
    {
        T dt = signal.Period / FilterIntervals,
            gain = -LaneMath.ExpM1(-dt / tau),
            fromRest = 0;
        for (int i = 1; i < sum.Length; i++)
        {
            fromRest = Lane.Lerp(fromRest, signal.At((i - 0.5) * dt), gain);
            sum[i] += weight * fromRest;
        }
        T start = fromRest / -LaneMath.ExpM1(-signal.Period / tau);
        for (int i = 0; i < sum.Length; i++, start *= 1 - gain)
            sum[i] += weight * start;
    }
}
