using GpuHemo.Evaluation;

namespace GpuHemo.Tests.Studies;

/// <summary>The library's in-memory interface, used as a caller outside the project would.</summary>
public sealed class EvaluatorTests : Scratch
{
    private static readonly Wall Artery = new()
    {
        YoungModulus = 400e3,
        Thickness = 0.7e-3,
        ReferencePressure = 80 * MmHg,
    };

    /// <summary><see cref="Samples.Fork"/> as records.</summary>
    private static readonly Case Fork = new()
    {
        Vessels =
        [
            new("aorta", "heart", "fork", 0.12, 8e-3) { Wall = Artery },
            new("left", "fork", "left_leg", 0.09, new(6e-3, 5e-3)) { Wall = Artery },
            new("right", "fork", "right_leg", 0.08, 5e-3) { Wall = Artery },
        ],
        Inlets = [new Inflow("heart", new Sine(30e-6, 0.8) { Mean = 20e-6 })],
        Outlets = [new Windkessel("left_leg", 1e-9) { R1 = 1e8, R2 = 1.1e9 }, new Resistance("right_leg", 1.2e9)],
    };

    private static readonly Parameter Stiffness = Parameter.Scale("stiffness", "vessels.*.wall.young_modulus"),
        Period = Parameter.Set("period", "inlets.heart.period");

    public static TheoryData<string, string> Mistakes =>
        new()
        {
            { "vessels.aorta.length", "positive" },
            { "vessels.aorta.wall", "no stiffness" },
            { "outlets.left_leg", "r2" },
            { "probes.p.vessel", "Did you mean 'aorta'" },
            { "solver.method", "muscl" },
            { "inlets.heart", "cannot be an inlet" },
            { "parameters.x", "matches nothing" },
            { "parameters.stiffness", "duplicate" },
            { "parameters.period", "the lower first" },
        };

    [Fact]
    public void RecordsGiveWhatTheSameFileDoes()
    {
        using var evaluator = new Evaluator(Fork);
        using Results file = Results.Open(Run(Write("case.yaml", Samples.Fork)));
        ResultRows rows = evaluator.Evaluate([
            [],
        ]);
        Assert.Equal([3, 200], evaluator.Find("pressure").Shape);
        Expect.Within(file.Waveform("pressure", "left"), rows[0, "pressure"][200..400].ToArray(), 0.01);
        Expect.Within(file.Metric("systolic_pressure", "right")[0], rows[0, "systolic_pressure"][2], 0.01);
    }

    /// <summary>The two beds of 1.2e9 Pa s/m3 lie side by side, and the vessels' own resistance is under a thousandth of theirs.</summary>
    [Fact]
    public void MeanPressureIsFlowTimesResistanceInEveryRow()
    {
        using var evaluator = new Evaluator(Fork, [Parameter.Set("flow", "inlets.heart.flow.sine.mean"), Stiffness]);
        double[][] rows = [.. Enumerable.Range(0, 21).Select(m => new[] { 15e-6 + 5e-7 * m, 2 - 0.05 * m })];
        ResultRows results = evaluator.Evaluate(rows);
        Assert.All(rows.Index(), row => Expect.Near(6e8 * row.Item[0], results[row.Index, "mean_pressure"][0], 0.004));
    }

    [Fact]
    public void AStudysEvaluatorGivesTheStudysNumbers()
    {
        Simulation study = Simulation.Load(Study("kind: random, members: 20"));
        using Results file = study.Run(At("out.h5"));
        using Evaluator evaluator = study.CreateEvaluator(new() { Waveforms = false });
        Assert.Equal(["stiffness", "period"], evaluator.Parameters);
        ResultRows rows = evaluator.Evaluate([
            .. file.Read("parameters/stiffness").Zip(file.Read("parameters/period"), (a, b) => new[] { a, b }),
        ]);
        Assert.Equal(file.Metric("pulse_pressure", "aorta"), Enumerable.Range(0, 20).Select(m => rows[m, "pulse_pressure"][0]));
        Assert.Throws<ArgumentException>(() => evaluator.Find("flow"));
    }

    [Fact]
    public void ARowsBitsDependOnNeitherTheOtherRowsNorTheThreadsNorEarlierCalls()
    {
        double[][] rows = Draw(37);
        using Evaluator one = new(Fork, [Stiffness, Period], new() { Threads = 1 }),
            three = new(Fork, [Stiffness, Period], new() { Threads = 3 });
        (double[] flat, var status) = (new double[rows.Length * three.Width], new MemberStatus[rows.Length]);
        three.EvaluateInto(rows.SelectMany(row => row).ToArray(), flat, status);
        Assert.All(status, each => Assert.Equal(MemberStatus.Converged, each));
        Assert.All(rows.Index().Reverse(), row =>
            Assert.Equal(flat.AsSpan(row.Index * one.Width, one.Width).ToArray(), one.Evaluate([row.Item]).Row(0).ToArray())
        );
    }

    [Theory, InlineData(-1), InlineData(double.NaN), InlineData(double.PositiveInfinity)]
    public void ABadRowFailsAlone(double stiffness)
    {
        using var evaluator = new Evaluator(Fork, [Stiffness]);
        ResultRows rows = evaluator.Evaluate([
            [1],
            [stiffness],
            [1],
        ]);
        Assert.Equal([MemberStatus.Converged, MemberStatus.Failed, MemberStatus.Converged], Enumerable.Range(0, 3).Select(rows.Status));
        Assert.Contains("young_modulus", rows.Message(1), StringComparison.Ordinal);
        Assert.True(double.IsNaN(rows[1, "mean_pressure"][0]));
        Assert.Equal(
            evaluator
                .Evaluate([
                    [1],
                ])
                .Row(0)
                .ToArray(),
            rows.Row(2).ToArray()
        );
    }

    /// <summary>The third differences of a smooth function fall with the cube of the spacing, and those of a jump do not fall.</summary>
    [Fact]
    public void WithFixedStepsAndCyclesResultsAreSmooth()
    {
        Case precise = Fork with { Solver = new() { Precision = Precision.Double } };
        double[][] rows = [.. Enumerable.Range(0, 101).Select(m => new[] { 1 + 0.005 * m })];
        (double Roughness, double[] Cycles) Sweep(EvaluatorOptions options)
        {
            using var evaluator = new Evaluator(precise, [Stiffness], options);
            ResultRows results = evaluator.Evaluate(rows);
            double[] p = [.. rows.Index().Select(row => results[row.Index, "pressure"][40])];
            return (
                Enumerable.Range(0, p.Length - 3).Max(m => Math.Abs(p[m + 3] - 3 * p[m + 2] + 3 * p[m + 1] - p[m])),
                [.. rows.Index().Select(row => results[row.Index, "cycles"][0]).Distinct()]
            );
        }
        using var free = new Evaluator(precise, [Stiffness]);
        Assert.True(free.CountSteps(rows[0]) < free.CountSteps(rows[^1]));
        (double roughness, double[] cycles) = Sweep(new() { Steps = free.CountSteps(rows[^1]), Cycles = 4 });
        Assert.Equal([4], cycles);
        Assert.InRange(roughness, 0, 2e-3);
        Assert.InRange(Sweep(new()).Roughness, 5 * roughness, double.MaxValue);
    }

    [Fact]
    public void ACaseDoesNotChangeWithTheListsThatItWasMadeFrom()
    {
        List<Vessel> vessels = [.. Fork.Vessels];
        double[] amplitudes = [30e-6];
        Case model = Fork with { Vessels = vessels, Inlets = [new Inflow("heart", new Fourier(0.8, amplitudes, [0]) { Mean = 20e-6 })] };
        (vessels[0], amplitudes[0]) = (vessels[0] with { Length = -1 }, 0);
        using Evaluator kept = new(model, [Stiffness]),
            sine = new(Fork, [Stiffness]);
        double[][] rows =
        [
            [1.0],
        ];
        Expect.Within(sine.Evaluate(rows)[0, "pressure"].ToArray(), kept.Evaluate(rows)[0, "pressure"].ToArray(), 0.5);
    }

    [Theory, MemberData(nameof(Mistakes))]
    public void RecordsAreCheckedAsFilesAre(string key, string advice)
    {
        Case WithAorta(Vessel aorta) => Fork with { Vessels = [aorta, .. Fork.Vessels.Skip(1)] };
        CaseException refusal = Assert.Throws<CaseException>(() =>
            key switch
            {
                "vessels.aorta.length" => new Evaluator(WithAorta(Fork.Vessels[0] with { Length = -1 })),
                "vessels.aorta.wall" => new Evaluator(WithAorta(Fork.Vessels[0] with { Wall = new() })),
                "outlets.left_leg" => new Evaluator(Fork with { Outlets = [new Windkessel("left_leg", 1e-9), Fork.Outlets[1]] }),
                "probes.p.vessel" => new Evaluator(Fork with { Probes = [new("p", "aortta")] }),
                "solver.method" => new Evaluator(Fork with { Solver = new() { Method = "muscle" } }),
                "inlets.heart" => new Evaluator(Fork with { Inlets = [new Resistance("heart", 1)] }),
                "parameters.x" => new Evaluator(Fork, [Parameter.Scale("x", "vessels.*.raduis")]),
                "parameters.period" => new Evaluator(Fork, [Period with { Range = (1, 0.5) }]),
                _ => new Evaluator(Fork, [Stiffness, Stiffness]),
            }
        );
        Assert.Equal(key, refusal.Key);
        Assert.Contains(advice, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ItRefusesRowsOfTheWrongLengthAndSurvivesACancelledCall()
    {
        var evaluator = new Evaluator(Fork, [Stiffness, Period]);
        Assert.Throws<ArgumentException>(() =>
            evaluator.Evaluate([
                [1],
            ])
        );
        Assert.Throws<OperationCanceledException>(() => evaluator.Evaluate(Draw(20), new CancellationToken(canceled: true)));
        Assert.Equal(0, evaluator.Evaluate([]).Count);
        Assert.Equal(MemberStatus.Converged, evaluator.Evaluate(Draw(20)).Status(19));
        evaluator.Dispose();
        Assert.Throws<ObjectDisposedException>(() => evaluator.Evaluate(Draw(1)));
    }

    /// <summary>A member's own waveforms are 58 kB, and none of that may be allocated anew for it. Unoptimised code allocates most.</summary>
    [Fact]
    public void AnAdan56MemberAllocatesLittle()
    {
        const int Members = 64;
        GpuHemo.Studies.RunPlan plan = Examples.Load("adan56/study.yaml").Plan;
        using var evaluator = new Evaluator(plan, new() { Threads = 1, Device = "cpu" });
        double[] rows = [.. Enumerable.Range(0, Members).SelectMany(plan.Study.Design.Values)],
            results = new double[Members * evaluator.Width];
        var status = new MemberStatus[Members];
        evaluator.EvaluateInto(rows, results, status);
        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.EvaluateInto(rows, results, status);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / Members, 1, 30_000);
    }

    private static double[][] Draw(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => new[] { 0.5 + 2 * random.NextDouble(), 0.6 + 0.5 * random.NextDouble() })];
    }
}
