using GpuHemo.Studies.Designs;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Studies.Statistics;

/// <summary>The elementary effects of Morris: the change of an output over a parameter's whole range, as one step suggests it.</summary>
internal static class MorrisEffects
{
    public static readonly string[] Names = ["mu_star", "sigma", "mu", "samples_used"];

    /// <summary>Writes [name, parameter]. A step counts only if both of its members have a value.</summary>
    public static void Compute(MorrisDesign design, ReadOnlySpan<double> outputs, Span<double> into)
    {
        int k = design.Parameters;
        for (int p = 0; p < k; p++)
        {
            RunningStatistics signed = new(),
                absolute = new();
            for (int trajectory = 0; trajectory < design.Trajectories; trajectory++)
            {
                (int member, double step) = design.Move(trajectory, p);
                double effect = (outputs[member + 1] - outputs[member]) / step;
                if (!double.IsFinite(effect))
                    continue;
                signed.Push(effect);
                absolute.Push(Math.Abs(effect));
            }
            (into[p], into[k + p], into[2 * k + p], into[3 * k + p]) = (absolute.Mean, signed.StandardDeviation, signed.Mean, signed.Count);
        }
    }
}
