using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Solvers.Spectral;

namespace GpuHemo.Stages;

/// <summary>A resistor beside a capacitor, with Time = RC.</summary>
internal readonly record struct Pole(double Resistance, double Time);

/// <summary>
/// Any inlet or outlet in the one form that all methods use: an imposed inflow, or p = Bias + Gain·Signal(t) + Z·Q for the flow Q
/// that leaves, with Z a resistance and poles in series. For a wave or a ventricle that form is the small-signal equivalent.
/// </summary>
internal sealed record Termination(NodeKind Kind, double Resistance, Pole[] Poles, Waveform Signal, double Gain = 1, double Bias = 0)
{
    private const int FilterIntervals = 1024;

    /// <summary>For a wave: γ of the outward velocity u = γ·w(p) − Incoming(t).</summary>
    public double Gamma { get; init; }
    public Func<double, double>? Incoming { get; init; }

    public double Source(double time) => Bias + Gain * Signal.At(time);

    public double MeanSource(double span) => Bias + Gain * Signal.Mean(span);

    public Complex Impedance(double omega)
    {
        Complex sum = Resistance;
        foreach (Pole pole in Poles)
            sum += pole.Resistance / new Complex(1, omega * pole.Time);
        return sum;
    }

    public static Termination Of(Member member, int index)
    {
        VesselEnd end = member.Mesh.BoundaryEnd(index);
        TubeLaw<DoubleLane> tube = member.Tube(end);
        double impedance = CharacteristicImpedance(tube, member.Density);
        switch (member.Case.Boundaries[index])
        {
            case Imposed { Absorbing: false } imposed:
                return new(imposed.IsFlow ? NodeKind.Flow : NodeKind.Circuit, 0, [], imposed.Signal);
            case Model.Resistance outlet:
                return new(NodeKind.Circuit, outlet.Value, [], new Constant(outlet.OutflowPressure));
            case Windkessel outlet:
                double r1 = outlet.R1 ?? impedance,
                    r2 = outlet.R2 ?? outlet.Total!.Value - r1;
                if (r2 <= 0)
                    throw new CaseException(
                        outlet.Path,
                        $"the total resistance is below r1, {r1:G4} Pa s/m3. Raise it, or give r1 and r2."
                    );
                return new(NodeKind.Circuit, r1, [new(r2, r2 * outlet.C)], new Constant(outlet.OutflowPressure));
            case Coronary outlet:
                return OfCoronary(outlet);
            case StructuredTree tree:
                (double series, Pole[] poles) = StructuredTreeImpedance.Fit(tree, tube.Root.Value / Wall.RootPi, member.Case.Blood);
                return new(NodeKind.Circuit, series, poles, new Constant(tree.OutflowPressure));
            case Ventricle heart:
                // The stroke volume is p_fill/E_min − p/E_max.
                Elastance e = heart.Elastance;
                return new(NodeKind.Ventricle, e.Max * e.Period, [], e, Gain: 0, Bias: heart.FillingPressure * e.Max / e.Min);
            case var wave:
                return OfWave(wave, member, end, impedance);
        }
    }

    /// <summary>ρc/A at rest, in Pa s/m³.</summary>
    public static double CharacteristicImpedance(TubeLaw<DoubleLane> tube, double density) =>
        density * Math.Sqrt(tube.SpeedSquared(0).Value) / tube.Area(0).Value;

    private static Termination OfWave(Boundary boundary, Member member, VesselEnd end, double impedance)
    {
        TubeLaw<DoubleLane> tube = member.Tube(end);
        double density = member.Density,
            rest = member.RestPressure(end.Vessel) * density;
        double Invariant(double pressure) => tube.Invariant((pressure - rest) / density).Value;
        switch (boundary)
        {
            case Imposed { IsFlow: false, Signal: var wave }:
                return new(NodeKind.Wave, impedance, [], wave, 2, -rest) { Gamma = 1, Incoming = t => 2 * Invariant(wave.At(t)) };
            case Imposed { Signal: var wave }:
                return new(NodeKind.Wave, impedance, [], wave, 2 * impedance, rest)
                {
                    Gamma = 1,
                    Incoming = t => 2 * SimpleWaveVelocity(tube, wave.At(t)),
                };
            case OuterState state:
                return new(NodeKind.Wave, impedance, [], state.Pressure)
                {
                    Gamma = 1,
                    Incoming = t => Invariant(state.Pressure.At(t)) - end.Sign * state.Velocity.At(t),
                };
        }
        var reflection = (Reflection)boundary;
        double gamma = (1 - reflection.Coefficient) / Math.Max(1 + reflection.Coefficient, 1e-6);
        // Reflections are measured from the state in which the run starts.
        (double pressure, double flow) = member.Problem.Regime == Regime.Transient ? member.Start(end.Vessel, end.Side, tube) : (0, 0);
        double incoming = gamma * tube.Invariant(pressure).Value - end.Sign * flow / tube.Area(tube.Excess(pressure)).Value;
        return new(NodeKind.Wave, impedance / Math.Max(gamma, 1e-12), [], new Constant(rest + density * pressure))
        {
            Gamma = gamma,
            Incoming = _ => incoming,
        };
    }

    /// <summary>The velocity of a wave that runs into a vessel at rest with this flow, by Newton's method on Q = A(p)·w(p).</summary>
    private static double SimpleWaveVelocity(TubeLaw<DoubleLane> tube, double flow)
    {
        double pressure = 0;
        for (int i = 0; i < 6; i++)
        {
            double area = tube.Area(tube.Excess(pressure)).Value,
                u = tube.Invariant(pressure).Value,
                squared = tube.SpeedSquared(pressure).Value;
            pressure += (flow - area * u) * squared / (area * (Math.Sqrt(squared) + u));
        }
        return tube.Invariant(pressure).Value;
    }

    /// <summary>
    /// Z = Ra1 + (Ra2 + Rv + s·Ra2·Rv·Cim)/D and the source is p_v + s·Rv·Cim·p_im/D, with D = (1 + sτ₁)(1 + sτ₂) in partial fractions.
    /// </summary>
    private static Termination OfCoronary(Coronary c)
    {
        double sum = c.Ca * (c.Ra2 + c.Rv) + c.Cim * c.Rv,
            product = c.Ca * c.Ra2 * c.Cim * c.Rv;
        double slow = (sum + Math.Sqrt(sum * sum - 4 * product)) / 2,
            fast = product / slow;
        Pole Residue(double time, double other) => new((c.Ra2 + c.Rv - c.Ra2 * c.Rv * c.Cim / time) / (1 - other / time), time);
        Pole[] poles = [Residue(slow, fast), Residue(fast, slow)];
        if (c.Myocardium is Constant)
            return new(NodeKind.Circuit, c.Ra1, poles, new Constant(c.OutflowPressure));
        double[] squeeze =
        [
            .. c.Myocardium.LowPass(fast, FilterIntervals).Zip(c.Myocardium.LowPass(slow, FilterIntervals), (a, b) => a - b),
        ];
        var signal = new Tabulated(
            [.. Enumerable.Range(0, FilterIntervals + 1).Select(i => (double)i / FilterIntervals)],
            squeeze,
            c.Myocardium.Period
        );
        return new(NodeKind.Circuit, c.Ra1, poles, signal, c.Rv * c.Cim / (slow - fast), c.OutflowPressure);
    }
}
