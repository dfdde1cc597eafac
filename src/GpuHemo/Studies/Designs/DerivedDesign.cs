using GpuHemo.Compilation;

namespace GpuHemo.Studies.Designs;

/// <summary>A design of the free parameters, whose rows are completed by the derived ones.</summary>
internal sealed class DerivedDesign(IDesign free, Derivation derivation) : IDesign
{
    /// <summary>The ranges of the derived parameters are those of so many fixed rows within the ranges of the free ones.</summary>
    private const int Trials = 256;

    private readonly Lazy<double[][]> trials = new(() =>
    {
        (double Low, double High)[] ranges = [.. Enumerable.Range(0, derivation.Free.Length).Select(free.Range)];
        double[] Trial(int t) => [.. ranges.Select((range, p) => double.Lerp(range.Low, range.High, new Draws(0)[p].Uniform(t)))];
        return [.. Enumerable.Range(0, Trials).Select(t => derivation.Complete(Trial(t)))];
    });

    public IDesign Free => free;
    public Derivation Derivation => derivation;
    public string Kind => free.Kind;
    public int Members => free.Members;

    public double[] Values(int member) => derivation.Complete(free.Values(member));

    public (double Low, double High) Range(int parameter)
    {
        if (Array.IndexOf(derivation.Free, parameter) is >= 0 and var own)
            return free.Range(own);
        double[] values = [.. trials.Value.Select(row => row[parameter]).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
        return (values.Min(), values.Max());
    }
}
