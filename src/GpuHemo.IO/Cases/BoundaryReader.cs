using System.Numerics;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Reads checked inlets, outlets and their signals.</summary>
internal sealed class BoundaryReader(Reading reading, double? duration)
{
    private const double ClinicalResistance = Clinical.MmHg / Clinical.Ml;
    private readonly Findings findings = reading.Findings;

    public Boundary Read(DocumentValue node, bool isInlet)
    {
        string name = node.Word("node")!,
            key = $"{(isInlet ? "inlets" : "outlets")}.{name}";
        bool retimed = false;
        Waveform Signal(DocumentValue? value)
        {
            Waveform signal = ReadSignal(value!, key);
            if (node.Real("period") is not { } period || signal is Constant || !double.IsFinite(signal.Period))
                return signal;
            retimed = true;
            return signal with { Period = period };
        }
        bool absorbing = node.Flag("absorbing") ?? false;
        Boundary boundary = node switch
        {
            _ when node["flow"] is { } flow => new Imposed(name, IsFlow: true, Signal(flow), absorbing),
            _ when node["pressure"] is { } pressure => new Imposed(name, IsFlow: false, Signal(pressure), absorbing),
            _ when node["state"] is { } state => new OuterState(name, Signal(state["pressure"]), Signal(state["velocity"])),
            _ when node["ventricle"] is { } heart => ReadVentricle(name, heart),
            _ when node["windkessel"] is { } w => new Windkessel(
                name,
                w["r1"] is null ? 0 : w.Real("r1"),
                w.Required("c"),
                w.Real("r2"),
                w.Real("total")
            ),
            _ when node["coronary"] is { } c => new Coronary(
                name,
                c.Required("ra1"),
                c.Required("ca"),
                c.Required("ra2"),
                c.Required("cim"),
                c.Required("rv"),
                Signal(c["myocardial_pressure"])
            ),
            _ when node["structured_tree"] is { } t => new StructuredTree(
                name,
                t.Required("min_radius"),
                t.Real("alpha") ?? 0.9,
                t.Real("beta") ?? 0.6,
                t.Real("length_ratio") ?? 50
            )
            {
                Wall = VesselReader.ReadOlufsen(t["olufsen"]),
            },
            _ when node.Real("resistance") is { } resistance => new Resistance(name, resistance),
            _ => new Reflection(name, node.Real("reflection") ?? 0, node.Choice<ReflectionStyle>("open") ?? ReflectionStyle.Characteristic),
        };
        void Refuse(string option, bool applies, string remedy)
        {
            if (node[option] is { } given && !applies)
                findings.Error(given.Place, $"{key}.{option}", $"it has no meaning here. {remedy}");
        }
        Refuse("absorbing", boundary is Imposed, "Use it with a flow or a pressure.");
        Refuse("period", retimed, "Use it with a signal that repeats.");
        Refuse("outflow_pressure", boundary is DrainingOutlet, "Use it with a windkessel, resistance, coronary or structured_tree.");
        if (boundary is Coronary { Myocardium.Period: double.PositiveInfinity })
            findings.Error(node.Place, key, "the myocardial pressure must repeat. Give the pulse a period.");
        if (boundary is DrainingOutlet outlet)
            boundary = outlet with { OutflowPressure = node.Real("outflow_pressure") ?? 0 };
        return boundary with { IsInlet = isInlet };
    }

    private static Ventricle ReadVentricle(string name, DocumentValue node)
    {
        double period = 1 / node.Required("heart_rate");
        var elastance = new Elastance(
            node.Real("min_elastance") ?? 0.06 * ClinicalResistance,
            node.Real("max_elastance") ?? 2.3 * ClinicalResistance,
            node.Real("contraction_time") ?? 0.3 * period,
            node.Real("relaxation_time") ?? 0.15 * period,
            period
        );
        return new(
            name,
            elastance,
            node.Real("filling_pressure") ?? 8 * Clinical.MmHg,
            node.Real("filling_resistance") ?? 0.005 * ClinicalResistance,
            node.Real("valve_resistance") ?? 0.005 * ClinicalResistance
        );
    }

    private Waveform ReadSignal(DocumentValue node, string key)
    {
        if (node.Number is { } value)
            return new Constant(value);
        if (node.Series is not null)
            return new WaveformTable(node, key, duration, reading).Read();
        (string form, DocumentValue f) = node.Fields!.GetAt(0);
        if (form == "fourier" && f.List("amplitudes").Count != f.List("phases").Count)
            findings.Error(f.Place, $"{key}.fourier", "amplitudes and phases differ in length. Give one phase for each amplitude.");
        static Complex Term(double amplitude, double phase) => amplitude * Complex.FromPolarCoordinates(1, phase);
        return form switch
        {
            "sine" => new Fourier(f.Real("mean") ?? 0, [Term(f.Required("amplitude"), f.Real("phase") ?? 0)], f.Required("period")),
            "fourier" => new Fourier(
                f.Real("mean") ?? 0,
                [.. f.List("amplitudes").Zip(f.List("phases"), (a, phase) => Term(a.Number!.Value, phase.Number!.Value))],
                f.Required("period")
            ),
            "pulse" => new Pulse(
                f.Choice<PulseShape>("shape") ?? PulseShape.HalfSine,
                f.Required("amplitude"),
                f.Required("width"),
                f.Real("time") ?? 0,
                f.Real("baseline") ?? 0,
                f.Real("period") ?? double.PositiveInfinity
            ),
            _ => new AorticWave(f.Required("stroke_volume"), f.Required("ejection_time"), 1 / f.Required("heart_rate")),
        };
    }
}
