namespace GpuHemo.Verification;

/// <summary>Checks that belong together, most of them named for the example that they run.</summary>
internal sealed record Suite(string Name, Func<Rig, IEnumerable<Check>> Run)
{
    /// <summary>The slowest first, so that the threads finish together.</summary>
    public static readonly Suite[] All =
    [
        new("55-artery", BogaersChecks.Arteries),
        new("55-artery, short lobe", BogaersChecks.ShortLobe),
        new("standing vein", VeinChecks.Column),
        new("giraffe", rig => VeinChecks.Giraffe(rig, flattens: true)),
        new("giraffe, round tube", rig => VeinChecks.Giraffe(rig, flattens: false)),
        new("vein shocks", VeinChecks.Shocks),
        new("vein wall jump", VeinChecks.WallJump),
        new("stent", BogaersChecks.Stent),
        new("bifurcation-matched", BogaersChecks.MatchedFork),
        new("bifurcation-reflecting", BogaersChecks.ReflectingFork),
        new("wave-speed", BogaersChecks.WaveSpeed),
        new("lax-friedrichs-pulse", BudiawanChecks.Run),
        new("viscoelastic-tube", ViragChecks.Run),
        new("spectral-taper", LeeJangChecks.Taper),
        new("spectral-subclavian", LeeJangChecks.Subclavian),
        new("aneurysm", DelestreChecks.Run),
        new("small-loop", LoopChecks.Small),
        new("lumped-loop", LoopChecks.Lumped),
        new("dynamic valve", ElementChecks.DynamicValve),
        new("water hammer", ElementChecks.WaterHammer),
        new("capillary bed", ElementChecks.Bed),
        new("collapsible law", _ => VeinChecks.Law()),
        new("tourniquet", TourniquetChecks.Run),
        new("kernels", KernelChecks.Run),
        new("orders", OrderChecks.Run),
        new("single-pulse", BoileauChecks.SinglePulse),
        .. BoileauChecks.Networks.Select(network => new Suite(network, rig => BoileauChecks.Sites(rig, network))),
    ];
}
