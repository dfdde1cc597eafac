namespace GpuHemo.Studies.Designs;

/// <summary>
/// For each sample: a point A, then A with each parameter in turn taken from a second point B, then B.
/// Samples are dealt to independently scrambled copies of Sobol's sequence; their disagreement gives honest intervals.
/// </summary>
internal sealed class SaltelliDesign(int samples, int seed, IReadOnlyList<Distribution> distributions) : IDesign
{
    public const int Replicates = 8;

    private readonly SobolSequence sequence = new(2 * distributions.Count);

    public string Kind => "sobol";
    public int Samples => samples;
    public int Parameters => distributions.Count;
    public int Members => samples * (Parameters + 2);

    public (double Low, double High) Range(int parameter) => distributions[parameter].Range;

    public double[] Values(int member)
    {
        (int sample, int place) = Math.DivRem(member, Parameters + 2);
        Draws scramble = new Draws((ulong)seed)[sample % Replicates];
        return
        [
            .. distributions.Select(
                (distribution, p) =>
                    distribution.Quantile(
                        sequence.Point(sample / Replicates, 2 * p + (place == p + 1 || place > Parameters ? 1 : 0), scramble)
                    )
            ),
        ];
    }
}
