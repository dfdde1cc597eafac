namespace GpuHemo.Studies.Designs;

/// <summary>Random walks on a grid of levels, in which each parameter moves once, by half the levels.</summary>
internal sealed class MorrisDesign(int trajectories, int levels, int seed, IReadOnlyList<Distribution> distributions) : IDesign
{
    public string Kind => "morris";
    public int Trajectories => trajectories;
    public int Parameters => distributions.Count;
    public int Members => trajectories * (Parameters + 1);

    public (double Low, double High) Range(int parameter) => distributions[parameter].Range;

    public double[] Values(int member)
    {
        (int trajectory, int steps) = Math.DivRem(member, Parameters + 1);
        return
        [
            .. distributions.Select(
                (distribution, p) =>
                    distribution.Level((Start(trajectory, p) + (Turn(trajectory, p) < steps ? levels / 2 : 0)) % levels, levels)
            ),
        ];
    }

    /// <summary>The member just before a parameter moves, and that move as a signed share of its range.</summary>
    public (int Member, double Step) Move(int trajectory, int parameter) =>
        (
            trajectory * (Parameters + 1) + Turn(trajectory, parameter),
            (Start(trajectory, parameter) < levels / 2 ? 0.5 : -0.5) * levels / (levels - 1)
        );

    private int Start(int trajectory, int parameter) => new Draws((ulong)seed)[trajectory].Below(levels, parameter);

    private int Turn(int trajectory, int parameter) => new Draws((ulong)seed)[trajectory][-1].Permute(parameter, Parameters);
}
