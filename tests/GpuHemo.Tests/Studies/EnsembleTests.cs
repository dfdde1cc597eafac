using GpuHemo.Evaluation;
using GpuHemo.Solvers;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Studies;

public sealed class EnsembleTests : Scratch
{
    /// <summary>Members get random step counts, and those of a turn finish in reverse.</summary>
    [Theory, InlineData(1, 1), InlineData(2, 8), InlineData(3, 8), InlineData(4, 500)]
    public void EveryMemberIsSolvedOnceAndSavedInOrder(int seed, int batchSize)
    {
        const int First = 7,
            End = 400;
        var random = new Random(seed);
        var scheduler = new Scheduler(
            new BlockPlan(Workers: 3, batchSize, FirstSize: 10, Capacity: 64, Width: 1) { LaneSize = seed, Together = seed },
            First,
            End,
            []
        );

        List<double> saved = [];
        while (scheduler.Next() is { } item)
        {
            for (int m = 0; item is WorkItem.Prepare(var block, var start, var size) && m < size; m++)
            {
                int index = start + m;
                int number = block.First + index,
                    steps = 1 + random.Next(random.Next(1, 9));
                block.Row(index)[0] = 0;
                void Finish(MemberResult result)
                {
                    Assert.Equal(steps, result.Cycles);
                    block.Row(index)[0] += number;
                    scheduler.Finished(block);
                }
                scheduler.Prepared(number, steps, new Job([], default, Finish));
            }
            if (item is WorkItem.Solve(var count, var jobs))
                Array.ForEach([.. jobs.Reverse()], job => job.Finish(new(MemberStatus.Converged, count, 1)));
            if (item is WorkItem.Save(var whole))
            {
                saved.AddRange(whole.Values[..whole.Count]);
                scheduler.Saved();
            }
        }
        Assert.Equal(Enumerable.Range(First, End - First).Select(number => (double)number), saved);
    }

    [Theory, InlineData(1), InlineData(4)]
    public void AFailedSaveStopsEveryWorker(int threads)
    {
        RunPlan plan = Plan();
        int saves = 0;
        using var evaluator = new Evaluator(plan, new() { Threads = threads });
        Assert.Throws<IOException>(() =>
            evaluator.Run(0, 2000, plan.Study.Design.Values, _ => throw new IOException($"{++saves}"), null, default)
        );
        Assert.Equal(1, saves);
    }

    [Fact]
    public void CancellingKeepsTheBlocksThatAreWhole()
    {
        RunPlan plan = Plan();
        using var stop = new CancellationTokenSource();
        int next = 0;
        void Save(ResultBlock block)
        {
            Assert.Equal(next, block.First);
            Assert.All(Enumerable.Range(0, block.Count), m => Assert.Equal(plan.Study.Design.Values(next + m)[0], block.Row(m)[2]));
            next += block.Count;
            stop.Cancel();
        }
        using var evaluator = new Evaluator(plan, new() { Threads = 4 });
        Assert.Throws<OperationCanceledException>(() => evaluator.Run(0, 2000, plan.Study.Design.Values, Save, null, stop.Token));
        Assert.InRange(next, 1, 1999);
    }

    /// <summary>Many samples make the blocks short.</summary>
    private RunPlan Plan() =>
        GpuHemo.IO.Cases.Input.Load(Study("kind: random, members: 2000", model: Samples.Fork + "solver: {samples: 2000}"), []).Plan;
}
