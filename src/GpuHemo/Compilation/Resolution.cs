using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>For each vessel, its number of cells, and whether they are integrated over stations or take the wall at their points.</summary>
internal sealed record Resolution(int[] Cells, bool[] Integrated)
{
    private const double LargestDefaultCell = 0.01;

    /// <summary>Without dispersion, a wave should cross a cell in about this many seconds, and the cell keep within these lengths.</summary>
    private const double LongCrossing = 3.6e-3,
        ShortestLongCell = 0.018,
        LongestLongCell = 0.03;

    /// <summary>
    /// The corner of a study's ranges is beyond nearly all its members, and its cells may be this much longer than it would have alone.
    /// With more, the ripples behind a fast heart's steep fronts make peak flows jump along a sweep.
    /// </summary>
    private const double CornerAllowance = 1.3;

    /// <summary>A taper is always integrated if its <see cref="Variation"/> in a cell is above this; its friction would be 5 % off.</summary>
    private const double SteepTaper = 0.2;

    /// <summary>What a case needs, judged from its own geometry and signals.</summary>
    /// <param name="model">The case.</param>
    /// <param name="refinement">How many times smaller the cells are than the default, where the case gives no size or number.</param>
    public static Resolution Of(Case model, double refinement = 1)
    {
        double travel = ResolvedTime(model);
        // The default is found in any case, because that refuses a wall that has no wave speed.
        double CellSize(Vessel vessel) => DefaultCell(model, vessel, travel) / refinement is var usual ? model.Solver.CellSize ?? usual : 0;
        int[] cells = Checked([
            .. model.Vessels.Select(vessel => vessel.Cells ?? Math.Max(1, Math.Round(vessel.Length / CellSize(vessel)))),
        ]);
        return new(cells, [.. model.Vessels.Select((vessel, v) => vessel.HasTable || Taper(model, vessel, cells[v]) > SteepTaper)]);
    }

    /// <summary>
    /// How badly the default cells of a case resolve the waves of one of its members: the longest time in which a wave crosses a cell,
    /// over the time in which it should. It is at most 1 for the case itself.
    /// </summary>
    public static double Coarseness(Case model, Case member)
    {
        double travel = ResolvedTime(model);
        return model
                .Vessels.Zip(member.Vessels, (usual, varied) =>
                    DefaultCell(model, usual, travel) * varied.Length / usual.Length / SlowestSpeed(varied, member)
                )
                .Append(0)
                .Max() / ResolvedTime(member);
    }

    /// <summary>
    /// The cells that a vessel needs if the scheme cancels its dispersion. Then waves about half as long keep the same accuracy. Cells
    /// grow with the wave speed, so that stiff vessels do not set the step for all.
    /// </summary>
    /// <param name="model">The case.</param>
    /// <param name="corner">The member of its study that has the shortest waves.</param>
    /// <param name="stiffening">How many times faster than at rest each vessel's waves are taken to be.</param>
    public static Func<int, double> WithoutDispersion(Case model, Case corner, Func<int, double> stiffening)
    {
        (double travel, double cornerTravel) = (ResolvedTime(model), CornerAllowance * ResolvedTime(corner));
        return v =>
        {
            (Vessel usual, Vessel varied) = (model.Vessels[v], corner.Vessels[v]);
            double speed = stiffening(v) * SlowestSpeed(usual, model),
                size = Math.Min(Math.Clamp(LongCrossing * speed, ShortestLongCell, LongestLongCell), travel * speed);
            return Math.Max(usual.Length / size, varied.Length / (cornerTravel * stiffening(v) * SlowestSpeed(varied, corner)));
        };
    }

    /// <summary>
    /// The largest <see cref="Variation"/> in a cell of a vessel that has no table, which is at one of its ends. Smaller cells than the
    /// default count as that, so that refining a mesh never takes a vessel's stations away.
    /// </summary>
    public static double Taper(Case model, Vessel vessel, int cells)
    {
        if (vessel.IsUniform)
            return 0;
        double cell = 1 / Math.Clamp(Math.Round(vessel.Length / LargestDefaultCell), 1, cells),
            density = model.Blood.Density;
        return Math.Max(Variation.Of(vessel, 0, cell, density).Size, Variation.Of(vessel, 1 - cell, 1, density).Size);
    }

    /// <summary>A whole number of cells. It rounds down a little sooner than usual, because the shortest cell sets the step.</summary>
    public static double Round(double cells) => Math.Floor(cells + 0.4);

    /// <summary>The same vessels integrated, with the numbers of cells that a function of each one's number and index gives.</summary>
    public Resolution WithCells(Func<int, int, double> change) =>
        this with
        {
            Cells = Checked([.. Cells.Select((cells, v) => Math.Max(1, change(cells, v)))]),
        };

    private static int[] Checked(double[] cells) =>
        cells.Sum() <= Limits.Cells
            ? [.. cells.Select(n => (int)n)]
            : throw new CaseException(
                "solver.cell_size",
                $"the mesh would have {cells.Sum():N0} cells, and the limit is {Limits.Cells:N0}. "
                    + "Use larger cells, and check the units of the lengths."
            );

    private static double DefaultCell(Case model, Vessel vessel, double travel) =>
        Math.Min(LargestDefaultCell, travel * SlowestSpeed(vessel, model));

    private static double SlowestSpeed(Vessel vessel, Case model) =>
        (vessel.HasTable ? Math.Exp(Variation.Of(vessel, 0, 1, model.Blood.Density).LeastSpeed) : vessel.Shape(model.Blood).RestSpeed.Value)
            is > 0
                and < 1e30
                and var speed
            ? speed
            : throw new CaseException($"vessels.{vessel.Name}", vessel.NoWaveSpeed);

    /// <summary>The time in which a wave should cross a cell at most: short pulses need cells finer than 1 cm.</summary>
    private static double ResolvedTime(Case model) =>
        model.Drivers.Select(driver => driver.Signal.Resolution).DefaultIfEmpty(double.PositiveInfinity).Min();
}
