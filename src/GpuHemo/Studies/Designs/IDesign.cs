namespace GpuHemo.Studies.Designs;

/// <summary>Gives any member's parameter values directly, so that blocks and shards need nothing from one another.</summary>
internal interface IDesign
{
    /// <summary>As the study file spells it.</summary>
    string Kind { get; }
    int Members { get; }

    double[] Values(int member);

    /// <summary>The range in which a parameter lies for nearly all members. It does not depend on how many are drawn.</summary>
    (double Low, double High) Range(int parameter);
}

internal sealed class TableDesign(IReadOnlyList<double[]> rows, int? members = null) : IDesign
{
    public string Kind => "table";
    public int Members => Math.Min(members ?? int.MaxValue, rows.Count);

    public double[] Values(int member) => rows[member];

    public (double Low, double High) Range(int parameter) => (rows.Min(row => row[parameter]), rows.Max(row => row[parameter]));
}

/// <summary>Every combination of the parameters' levels; the last parameter varies fastest.</summary>
internal sealed class GridDesign(IReadOnlyList<double[]> levels) : IDesign
{
    public string Kind => "grid";
    public int Members { get; } = levels.Aggregate(1, (count, values) => count * values.Length);

    public double[] Values(int member)
    {
        double[] values = new double[levels.Count];
        for (int p = levels.Count - 1; p >= 0; member /= levels[p--].Length)
            values[p] = levels[p][member % levels[p].Length];
        return values;
    }

    public (double Low, double High) Range(int parameter) => (levels[parameter].Min(), levels[parameter].Max());
}
