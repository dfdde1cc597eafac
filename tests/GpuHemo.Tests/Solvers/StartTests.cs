using System.Numerics;
using GpuHemo.Evaluation;
using GpuHemo.Solvers;
using GpuHemo.Solvers.Marching;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Tests.Solvers;

/// <summary>The start of a periodic run saves cycles, and changes nothing else.</summary>
public sealed class StartTests : Scratch
{
    private const string FineFork = Samples.Fork + "solver: {cell_size: 1 mm}\n";

    /// <summary>Against the lossless line with a resistance at its end.</summary>
    [Fact]
    public void TheHarmonicStartIsTheStandingWave()
    {
        const double Line = 1050 * 8 / (Math.PI * 16e-6),
            Load = 4e8,
            Phase = 2 * Math.PI / 0.3 * 0.2 / 8;
        string tube = Samples.Tube("flow: {sine: {amplitude: 1 ml/s, period: 0.3 s}}", "resistance: 4e8");
        var start = Samples.Plan(tube, "blood.viscosity=1e-9").Typical.Guess;
        Complex scale = new Complex(0, -Ml) / new Complex(Line * Math.Cos(Phase), Load * Math.Sin(Phase));
        foreach (double at in (double[])[0, 0.25, 0.5, 1])
        {
            (double sin, double cos) = Math.SinCos(Phase * (1 - at));
            Expect.Within((scale * Line * new Complex(Load * cos, Line * sin)).Real, start.At(0, at).Pressure, 1e-3 * Line * Ml);
            Expect.Within((scale * new Complex(Line * cos, Load * sin)).Real, start.At(0, at).Flow, 1e-3 * Ml);
        }
    }

    /// <summary>From rest, a flow q·sin ωt leaves q/ω in the vessel on average. Its compliance is AL/ρc².</summary>
    [Fact]
    public void AClosedVesselStartsFromRest()
    {
        string tube = Samples.Tube("flow: {sine: {amplitude: 0.1 ml/s, period: 1 s}}", "reflection: 1");
        Outcome run = Samples.Solve(tube, "solver.cell_size=0.8mm", "solver.tolerance=0.002mmHg");
        Expect.Near(0.1 * Ml / (2 * Math.PI) / (Math.PI * 16e-6 * 0.2 / (1050 * 64)), run.Pressure(1).Average(), 0.01);
    }

    [Fact]
    public void Adan56MembersStopEarlyAndWithinTheTolerance()
    {
        Command("new", "adan56", At("adan")).Succeeds();
        string[] options = ["--members", "24", "--set", "error_check=false"];
        using Results quick = Results.Open(Run(At("adan/study.yaml"), "quick.h5", options)),
            settled = Results.Open(
                Run(At("adan/study.yaml"), "settled.h5", [.. options, "--precision", "double", "--set", "solver.tolerance=0.001mmHg"])
            );
        Expect.Within(settled.Read("pressure"), quick.Read("pressure"), 0.1 * MmHg);
        Assert.InRange(quick.Read("cycles").Average(), 1, 2.5);
    }

    [Theory, InlineData("wall.law=square-root"), InlineData("wall.retardation_time=2ms")]
    public void AMemberWithACoarseStartDoesNotDependOnItsCompanions(string setting)
    {
        var plan = Samples.Plan(FineFork, setting);
        Assert.NotNull(CoarseStart.For((StaggeredSolver)plan.Solver));
        string study = Study("kind: random, members: 30", Samples.Parameters + "error_check: false", FineFork);
        string[] options = ["--set", setting, "--set", "solver.samples=4"];
        Expect.SameResults(Run(study, "one.h5", [.. options, "--threads", "1"]), Run(study, "three.h5", [.. options, "--threads", "3"]));
        using Results all = Results.Open(At("one.h5")),
            few = Results.Open(Run(study, "few.h5", [.. options, "--members", "3"]));
        Assert.Equal(few.Read("pressure"), all.Read("pressure").Take(few.Read("pressure").Length));
    }

    /// <summary>The start is that of a thousand times the inflow, which collapses the vessels at any step.</summary>
    [Fact]
    public void AStartThatOvershootsIsGivenUp()
    {
        var plan = Samples.Plan(Samples.Fork, "solver.tolerance=0.001mmHg");
        var wild = Samples.Plan(Samples.Fork.Replace("30 ml/s", "30 l/s", StringComparison.Ordinal)).Typical;
        (double[] row, MemberResult? result) = (new double[plan.Layout.Width], null);
        var worker = new Worker(new(Precision.Double), Workspace.Heap, plan.Layout, default);
        new Retry((MarchingSolver)plan.Solver, new Job([], row, found => result = found), worker).Run(
            plan.Typical.StartingFrom(wild.Guess),
            plan.Solver.Steps()
        );
        Expect.Within(new Rig().Run(plan).Pressure(0, MmHg), new Outcome(plan, result!, row).Pressure(0, MmHg), 0.01);
    }

    /// <summary>Equal steps put all in one batch. The suction of the second member collapses the vessel, on the coarse mesh too.</summary>
    [Fact]
    public void AMemberThatBreaksDownLeavesTheOthersAsTheyWere()
    {
        var plan = Samples.Plan(FineFork);
        using var evaluator = new Evaluator(
            plan.Study.Case,
            [Parameter.Set("amplitude", "inlets.heart.flow.sine.amplitude")],
            new() { Steps = plan.Solver.Steps(), Threads = 1 }
        );
        ResultRows rows = evaluator.Evaluate([
            [30 * Ml],
            [3000 * Ml],
            [30 * Ml],
        ]);
        Assert.Equal(MemberStatus.Failed, rows.Status(1));
        double[] alone = evaluator
            .Evaluate([
                [30 * Ml],
            ])
            .Row(0)
            .ToArray();
        Assert.All([0, 2], member => Assert.Equal(alone, rows.Row(member).ToArray()));
    }
}
