namespace GpuHemo.Model;

/// <summary>A narrowing at the fraction At of a vessel. Severity is the share of the area lost, or of the diameter.</summary>
internal sealed record Stenosis(double At, double Length, double Severity, bool ByDiameter = false)
{
    public double TurbulentCoefficient { get; init; } = 1.52;
    public double InertialCoefficient { get; init; } = 1.2;

    /// <summary>
    /// Young and Tsai: Δp = K_v·μu/D + K_t·(A0/As − 1)²·ρu|u|/2 + K_u·ρL·du/dt, with K_v = 32(0.83L + 1.64Ds)/D·(A0/As)².
    /// The vessel's own friction and inertia over the length L are taken off, so that the drop across it is the formula's.
    /// </summary>
    public LocalLoss Loss(Case model, Vessel vessel)
    {
        double diameter = 2 * vessel.Radius.At(At),
            area = Math.PI * diameter * diameter / 4;
        double open = ByDiameter ? (1 - Severity) * (1 - Severity) : 1 - Severity,
            contraction = 1 / open;
        double viscous = 32 * (0.83 * Length + 1.64 * diameter * Math.Sqrt(open)) / diameter * contraction * contraction;
        double drag =
            viscous * model.Blood.Viscosity / model.Blood.Density / (diameter * area) - model.Friction(vessel) * Length / (area * area);
        double turbulence = TurbulentCoefficient / 2 * (contraction - 1) * (contraction - 1) / (area * area);
        return new(At, Math.Max(0, drag), turbulence, (InertialCoefficient - 1) * Length / area) { Extent = Length / vessel.Length };
    }
}

/// <summary>A pressure drop Δp/ρ = Drag·Q + Turbulence·Q|Q| + Inertia·dQ/dt at the fraction At of a vessel.</summary>
internal readonly record struct LocalLoss(double At, double Drag, double Turbulence, double Inertia)
{
    /// <summary>The fraction of the vessel's length over which it arises, centred on At.</summary>
    public double Extent { get; init; }

    /// <summary>A vessel's stenosis and junction losses.</summary>
    public static LocalLoss[] Of(Case model, Vessel vessel)
    {
        if (vessel is { Stenosis: null, EntryLoss: 0, ExitLoss: 0 })
            return [];
        LocalLoss[] ends = [Junction(0, vessel.EntryLoss), Junction(1, vessel.ExitLoss)];
        return vessel.Stenosis is null ? ends : [.. ends, vessel.Stenosis.Loss(model, vessel)];

        LocalLoss Junction(double at, double coefficient) =>
            new(at, 0, coefficient / 2 / Math.Pow(Math.PI * Math.Pow(vessel.Radius.At(at), 2), 2), 0);
    }

    /// <summary>The drop in a steady flow.</summary>
    public double Drop(double flow) => (Drag + Turbulence * Math.Abs(flow)) * flow;

    /// <summary>This loss and a share of another.</summary>
    public LocalLoss Plus(LocalLoss other, double share = 1) =>
        new(other.At, Drag + share * other.Drag, Turbulence + share * other.Turbulence, Inertia + share * other.Inertia);

    /// <summary>How much of it lies before a place. The two ends of a vessel are its nodes, before and after all its losses.</summary>
    public double ShareBefore(double at)
    {
        (double from, double to) = (Math.Max(0, At - Extent / 2), Math.Min(1, At + Extent / 2));
        return at <= from && at < 1 ? 0
            : at >= to ? 1
            : (at - from) / (to - from);
    }

    /// <summary>The index of the cell that holds the loss.</summary>
    public int Cell(int cells) => Math.Min((int)(At * cells), cells - 1);
}
