namespace GpuHemo.Compilation;

/// <summary>How some of a study's parameters follow from the others, which are called free.</summary>
/// <param name="Free">The places of the free parameters in a row.</param>
/// <param name="Rules">Each derived parameter's place, and its value given the row. A rule needs only the free ones and those before it.</param>
internal sealed record Derivation(int[] Free, IReadOnlyList<(int Parameter, Func<double[], double> Value)> Rules)
{
    /// <summary>The whole row, from the values of the free parameters.</summary>
    public double[] Complete(double[] free)
    {
        double[] row = new double[Free.Length + Rules.Count];
        for (int p = 0; p < Free.Length; p++)
            row[Free[p]] = free[p];
        foreach ((int parameter, Func<double[], double> value) in Rules)
            row[parameter] = value(row);
        return row;
    }
}
