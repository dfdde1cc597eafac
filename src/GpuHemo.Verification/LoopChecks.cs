using static GpuHemo.Model.Clinical;

namespace GpuHemo.Verification;

/// <summary>Closed loops with a heart. Pressures are in mmHg, volumes in ml and flows in ml/s.</summary>
internal static class LoopChecks
{
    /// <summary>The state in which svZeroDSolver starts that loop.</summary>
    public static readonly string[] StoredStart =
    [
        ", blood_volume: 1390.785 ml => ",
        "name: LA, => name: LA, initial_volume: 56.2444119 ml,",
        "name: LV, => name: LV, initial_volume: 81.4275974 ml,",
        "name: RA, => name: RA, initial_volume: 89.1358446 ml,",
        "name: RV, => name: RV, initial_volume: 118.689647 ml,",
        "name: SA, => name: SA, initial_pressure: 9926.03116,",
        "name: SV, => name: SV, initial_pressure: 1358.69469,",
        "name: PA, => name: PA, initial_pressure: 2075.06264,",
        "name: PV, => name: PV, initial_pressure: 1744.25832,",
        "links.body.initial_flow=96.1221174 ml/s",
        "links.caval.initial_flow=110.341406 ml/s",
        "links.lungs.initial_flow=79.3375172 ml/s",
        "links.pulmonary_veins.initial_flow=46.2125834 ml/s",
        $"solver.duration={3 * 60.0 / 87}",
        "solver.samples=2065",
    ];

    /// <summary>The model of Regazzoni et al. (2022): its third cycle from a given state, and its periodic state.</summary>
    public static IEnumerable<Check> Lumped(Rig rig) =>
        [
            .. Lumped(
                "third cycle",
                "svZeroDSolver",
                rig.Run("lumped-loop", StoredStart),
                [114.219, 40.716, 160.556, 87.943, 104.273, 20.010, 103.571, 53.515, 10.153, 18.390, 14.059, 12.855, 105.053]
            ),
            .. Lumped(
                "periodic",
                "an independent integration",
                rig.Run("lumped-loop", "solver.samples=688", "solver.tolerance=0.01 mmHg"),
                [114.147, 40.711, 160.566, 87.924, 104.257, 20.001, 103.555, 53.557, 10.158, 18.380, 14.046, 12.844, 105.066]
            ),
        ];

    /// <summary>The example as it is, with less blood, and with a shunt from the artery to the vein.</summary>
    public static IEnumerable<Check> Small(Rig rig)
    {
        const string Source = "another staggered code",
            Shunt = "links: => links:\n  - {name: shunt, from: arteriole, to: venule, inertance: 0.002 mmHg s2/ml, orifice_area: 0.06 cm2}";
        foreach (
            (string name, string change, double output, double[] expected) in ((string, string, double, double[])[])
                [
                    (
                        "4000 ml",
                        "name=as it is",
                        83.33,
                        [121.98, 33.04, 132.53, 44.18, 124.5, 70.5, 91.20, 790, -217, 6.39, 4.03, 5.273, 4.590, 13.956, 7.289]
                    ),
                    (
                        "3700 ml",
                        "circulation.blood_volume=3700 ml",
                        62.24,
                        [94.60, 25.60, 104.17, 35.94, 96.9, 52.3, 68.25, 589, -182, 4.84, 3.03, 4.022, 3.504, 10.506, 5.527]
                    ),
                    (
                        "shunt",
                        Shunt,
                        94.15,
                        [127.23, 27.49, 146.22, 47.41, 113.8, 53.9, 76.92, 849, -226, 7.13, 4.52, 5.872, 5.105, 15.170, 7.638]
                    ),
                ]
        )
        {
            Outcome run = rig.Run("small-loop", change, "solver.cell_size=5 mm");
            (double[] left, double[] right) = (run.Element("compartments/volume", "LV", Ml), run.Element("compartments/volume", "RV", Ml));
            (double[] artery, double[] flow, double[] vein) = (run.Pressure(0, MmHg), run.Flow(0, Ml), run.Pressure(1, MmHg));
            (string, double, double)[] found =
            [
                ("largest LV volume", left.Max(), 0.5),
                ("least LV volume", left.Min(), 0.5),
                ("largest RV volume", right.Max(), 0.5),
                ("least RV volume", right.Min(), 0.5),
                ("artery: peak p", artery.Max(), 1),
                ("artery: least p", artery.Min(), 1),
                ("artery: mean p", artery.Average(), 0.4),
                ("artery: peak Q", flow.Max(), 10),
                ("artery: least Q", flow.Min(), 10),
                ("vein: peak p", vein.Max(), 0.05),
                ("vein: least p", vein.Min(), 0.05),
                ("vein: mean p", vein.Average(), 0.05),
                .. ((string[])["RA", "PA", "LA"]).Select(
                    (part, i) => ($"mean p in {part}", run.Element("compartments/pressure", part, MmHg).Average(), 0.005 * expected[12 + i])
                ),
            ];
            yield return Check.Relative($"{name}: cardiac output", Source, output, run.Element("chambers/output", "LV", Ml)[0], 0.005);
            foreach (((string quantity, double computed, double tolerance), double value) in found.Zip(expected))
                yield return new($"{name}: {quantity}", Source, value, computed, tolerance);
            if (change == Shunt)
                yield return Check.Relative("shunt: its mean flow", Source, 25.24, run.Element("links/mean_flow", "shunt", Ml)[0], 0.01);
        }
    }

    /// <summary>Of the last 688 samples, which are one cycle.</summary>
    private static IEnumerable<Check> Lumped(string state, string source, Outcome run, double[] expected)
    {
        double[] Volume(string name) => run.Element("compartments/volume", name, Ml)[^688..];
        double[] Pressure(string name) => run.Element("compartments/pressure", name, MmHg)[^688..];
        (string Quantity, double Value)[] found =
        [
            ("largest LV volume", Volume("LV").Max()),
            ("least LV volume", Volume("LV").Min()),
            ("largest RV volume", Volume("RV").Max()),
            ("least RV volume", Volume("RV").Min()),
            ("peak LV p", Pressure("LV").Max()),
            ("peak RV p", Pressure("RV").Max()),
            ("peak SA p", Pressure("SA").Max()),
            ("least SA p", Pressure("SA").Min()),
            ("mean SV p", Pressure("SV").Average()),
            ("peak PA p", Pressure("PA").Max()),
            ("least PA p", Pressure("PA").Min()),
            ("mean PV p", Pressure("PV").Average()),
            ("mean SA outflow", run.Element("links/flow", "body", Ml)[^688..].Average()),
        ];
        return found.Zip(expected, (computed, value) =>
            Check.Relative($"{state}: {computed.Quantity}", source, value, computed.Value, 0.002)
        );
    }
}
