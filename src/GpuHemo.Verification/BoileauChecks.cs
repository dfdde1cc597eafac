using GpuHemo.Model;

namespace GpuHemo.Verification;

/// <summary>The benchmark of Boileau et al. (2015), against the results of its finite-volume scheme.</summary>
internal static class BoileauChecks
{
    private const string Source = "Boileau et al., FVM";

    /// <summary>Peak and mean pressure in kPa, and peak and mean flow in ml/s, of the published waveforms.</summary>
    private static readonly Dictionary<string, (string Site, double PeakP, double MeanP, double PeakQ, double MeanQ)[]> Published = new()
    {
        ["carotid"] = [("Mid", 16.562, 13.814, 12.19, 6.5)],
        ["aortic-bifurcation"] =
        [
            ("AortaMid", 16.903, 12.659, 75.53, 7.988),
            ("Junction", 16.978, 12.659, 63.24, 7.985),
            ("IliacMid", 17.04, 12.657, 27.18, 3.993),
        ],
        ["37-artery"] =
        [
            ("AorticArchII", 15.003, 12.69, 178.8, 36.95),
            ("ThoracicAortaII", 15.207, 12.69, 127.6, 26.06),
            ("LSubclavianI", 15.189, 12.665, 18.27, 6.181),
            ("RIliacFemoralII", 16.278, 12.582, 12.41, 4.035),
            ("LUlnar", 15.33, 12.299, 4.488, 3.096),
            ("RAnteriorTibial", 15.75, 11.628, 3.547, 2.095),
            ("RUlnar", 14.927, 12.253, 4.671, 3.583),
            ("Splenic", 15.309, 12.324, 4.733, 3.268),
        ],
        ["adan56"] =
        [
            ("AorticArchI", 16.075, 13.896, 529.4, 112.6),
            ("ThoAortaIII", 16.334, 13.867, 341.5, 85.15),
            ("AbdomAortaV", 17.314, 13.804, 147.3, 32.74),
            ("RightCCA", 16.37, 13.899, 30.8, 7.747),
            ("RightRenal", 17.535, 13.818, 22.47, 12.16),
            ("RightCommonIliac", 17.312, 13.786, 72.56, 16.36),
            ("RightICA", 17.031, 13.838, 15.13, 4.792),
            ("RightRadial", 15.044, 12.371, 4.239, 2.013),
            ("RightInternalIliac", 17.799, 13.807, 17.01, 6.648),
            ("RightPostInteross", 13.176, 10.999, 0.5986, 0.373),
            ("RightFemoralII", 20.014, 13.692, 31.74, 2.131),
            ("RightAntTibial", 20.531, 12.853, 4.565, 0.9805),
        ],
    };

    public static IEnumerable<string> Networks => Published.Keys;

    public static IEnumerable<Check> Sites(Rig rig, string network)
    {
        Outcome run = rig.Run(network);
        return Published[network]
            .SelectMany(
                (e, p) =>
                    (Check[])
                        [
                            Check.Relative($"{e.Site}: peak p in kPa", Source, e.PeakP, run.Pressure(p, 1000).Max(), 0.005),
                            Check.Relative($"{e.Site}: mean p in kPa", Source, e.MeanP, run.Pressure(p, 1000).Average(), 0.003),
                            Check.Relative($"{e.Site}: peak Q in ml/s", Source, e.PeakQ, run.Flow(p, Clinical.Ml).Max(), 0.01),
                            new($"{e.Site}: mean Q in ml/s", Source, e.MeanQ, run.Flow(p, Clinical.Ml).Average(), 0.003 * e.PeakQ),
                        ]
            );
    }

    public static IEnumerable<Check> SinglePulse(Rig rig)
    {
        const double InletPeak = 20.63;
        double[] decay = [0.9779, 0.9032, 0.8285, 0.7647, 0.7014, 0.6470, 0.5939, 0.5473];
        Outcome inviscid = rig.Run("single-pulse", "blood.viscosity=0");
        return
        [
            new(
                "inviscid: peak at 10 m over that at the inlet",
                "exact, 1",
                1,
                Outcome.Peak(inviscid.Pressure(2)).Value / Outcome.Peak(inviscid.Pressure(0)).Value,
                0.009
            ),
            .. rig.Run("single-pulse")
                .Frames()
                .Zip(decay, (frame, expected) =>
                    Check.Relative(
                        $"viscous: peak at {frame.Time:G2} s over {InletPeak} Pa",
                        Source,
                        expected,
                        frame.Points.Max(p => p.Pressure) / InletPeak,
                        0.01
                    )
                ),
        ];
    }
}
