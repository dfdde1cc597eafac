namespace GpuHemo.Model;

/// <summary>Rules between values, which a study can break for one member even though the base case keeps them.</summary>
internal static class CaseRules
{
    public static void Check(Case model)
    {
        foreach (Vessel vessel in model.Vessels)
        {
            if (vessel.Stenosis?.Length > vessel.Length)
                throw new CaseException($"vessels.{vessel.Name}", "the stenosis is longer than its vessel. Shorten it, or check its unit.");
            if (
                vessel.Wall.Olufsen is { } rule
                && !(Math.Min(rule.Stiffness(vessel.Radius.Min), rule.Stiffness(vessel.Radius.Max)) is > 0 and < 1e30)
            )
                throw new CaseException(
                    $"vessels.{vessel.Name}",
                    "k1·exp(k2·r) + k3 is not a positive stiffness. Check the signs and units of the rule."
                );
            if (!(vessel.Radius.Min > 1e-30 && vessel.RestSpeed(model.Blood.Density) < 1e30))
                throw new CaseException(
                    $"vessels.{vessel.Name}",
                    "its radius and its wall give no wave speed that can be computed with. Check their exponents and units, and the blood's density."
                );
        }
        foreach ((Boundary boundary, Waveform signal) in model.Drivers)
        {
            string? fault = signal switch
            {
                AorticWave wave when wave.EjectionTime > wave.Period =>
                    "the ejection is longer than the heart's period. Shorten ejection_time.",
                Elastance e when e.Contraction + e.Relaxation > e.Period =>
                    "contraction and relaxation are longer than the heart's period. Shorten them.",
                Elastance e when e.Max <= e.Min => "max_elastance is not above min_elastance. Raise it.",
                Pulse { Form: not PulseShape.Gaussian } p when p.Time + p.Width > p.Period * (1 + 1e-9) =>
                    "the pulse ends after its period. Shorten it.",
                _ => null,
            };
            if (fault is not null)
                throw new CaseException(boundary.Path, fault);
        }
    }
}
