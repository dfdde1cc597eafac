using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>
/// Divides the cells of the integrated vessels into stations: one where a cell is nearly uniform, and many in a lesion.
/// All members share the divisions, and each integrates its own tables between them.
/// </summary>
internal sealed class StationGrid
{
    /// <summary>
    /// The <see cref="Variation"/> allowed in a station for each metre of its cell, and its bounds. A station is exact to first order
    /// in the wall's strain, so the 0.15 of a 1 cm cell errs by about 0.2 % of the drop where blood has half the wave speed.
    /// </summary>
    private const double VariationPerMetre = 15,
        LeastVariation = 0.03,
        MostVariation = 0.3;

    /// <summary>The total pressure is uniform in a station, so one may hold only this many times that variation of a steep cell's resistance.</summary>
    private const double ResistanceShare = 1.7;

    /// <summary>A noisy table would ask for any number. Its integrals at rest stay exact with fewer.</summary>
    private const int MostStations = 64;

    private readonly List<double> starts = [];

    public StationGrid(Case model, Resolution resolution, int points)
    {
        First = new int[points + 1];
        for (int v = 0, i = 0; v < model.Vessels.Count; v++)
        {
            for (int k = 0, cells = resolution.Cells[v]; k <= cells; k++)
            {
                if (k < cells && resolution.Integrated[v])
                    starts.AddRange(Divide(model.Vessels[v], (double)k / cells, (k + 1.0) / cells, model.Blood.Density));
                First[++i] = starts.Count;
            }
        }
    }

    /// <summary>The first station of the cell after each point, and at the end their number.</summary>
    public int[] First { get; }
    public int Count => starts.Count;

    /// <summary>Where a station starts, as a fraction of its vessel. It ends where the next one or the next cell starts.</summary>
    public double Start(int station) => starts[station];

    private static List<double> Divide(Vessel vessel, double from, double to, double density)
    {
        double whole = Variation.Of(vessel, from, to, density).Size;
        for (double limit = Math.Clamp(VariationPerMetre * vessel.Length * (to - from), LeastVariation, MostVariation); ; limit *= 1.5)
        {
            if (whole <= limit)
                return [from];
            if (Gather(vessel, from, to, density, limit) is { Count: <= MostStations } found)
                return found;
        }
    }

    /// <summary>Cuts the cell into small parts, and gathers neighbouring parts for as long as they keep within the limits.</summary>
    private static List<double> Gather(Vessel vessel, double from, double to, double density, double limit)
    {
        List<(double From, double To, Variation Variation, double Resistance)> parts = [];
        void Cut(double a, double b, double mostResistance)
        {
            Variation variation = Variation.Of(vessel, a, b, density);
            double resistance = (b - a) / Math.Pow(vessel.Radius.At((a + b) / 2), 4);
            if ((variation.Size <= limit / 3 && resistance <= mostResistance) || b - a < 1e-6 * (to - from))
            {
                parts.Add((a, b, variation, resistance));
                return;
            }
            Cut(a, (a + b) / 2, mostResistance);
            Cut((a + b) / 2, b, mostResistance);
        }
        double[] knots = vessel.Knots(from, to);
        for (int k = 1; k < knots.Length; k++)
            Cut(knots[k - 1], knots[k], double.PositiveInfinity);
        double allowed = ResistanceShare * limit * parts.Sum(part => part.Resistance);
        var coarse = parts;
        parts = [];
        coarse.ForEach(part => Cut(part.From, part.To, allowed / 2));

        List<double> found = [from];
        (Variation gathered, double held) = (parts[0].Variation, 0);
        foreach ((double start, _, Variation variation, double resistance) in parts)
        {
            (gathered, held) = (gathered | variation, held + resistance);
            if (start == from || (gathered.Size <= limit && held <= allowed))
                continue;
            found.Add(start);
            (gathered, held) = (variation, resistance);
        }
        return found;
    }
}
