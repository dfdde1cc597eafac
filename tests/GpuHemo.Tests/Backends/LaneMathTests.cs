using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Tests.Backends;

public sealed class LaneMathTests
{
    private static readonly double[] Arguments = [0, 1e-12, -1e-7, .. Enumerable.Range(-200, 401).Select(i => i * 0.1503)];

    [Fact]
    public void ExponentialsAgreeWithTheRuntimes()
    {
        Assert.All(Arguments, x => Expect.Near(Math.Exp(x), LaneMath.Exp<DoubleLane>(x).Value, 1e-12));
        Assert.All(Arguments, x => Expect.Near(2 * Math.Exp(x / 2) * Math.Sinh(x / 2), LaneMath.ExpM1<DoubleLane>(x).Value, 1e-12));
        Assert.Equal(0, LaneMath.Exp<DoubleLane>(double.NegativeInfinity).Value);
        Assert.Equal(-1, LaneMath.ExpM1<DoubleLane>(double.NegativeInfinity).Value);
        Assert.Equal(double.PositiveInfinity, LaneMath.Exp<DoubleLane>(1e6).Value);
    }

    [Fact]
    public void TurnsAgreeWithTheRuntimesSineAndCosine() => Assert.All(Arguments, turns =>
        {
            ComplexLane<DoubleLane> turned = LaneMath.Turn<DoubleLane>(turns);
            Expect.Within(double.CosPi(2 * turns), turned.Real.Value, 1e-13);
            Expect.Within(double.SinPi(2 * turns), turned.Imaginary.Value, 1e-13);
        });

    [Fact]
    public void AnElementDoesNotDependOnItsNeighbours() => Assert.All(Arguments, x =>
        {
            VectorLane<double> wild = 700;
            HostLane.Element(ref wild, 0) = x;
            Assert.Equal(LaneMath.Exp<VectorLane<double>>(x).Of(0), LaneMath.Exp(wild).Of(0));
            Assert.Equal(LaneMath.Turn<VectorLane<double>>(x).Real.Of(0), LaneMath.Turn(wild).Real.Of(0));
        });
}
