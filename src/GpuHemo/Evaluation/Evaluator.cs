using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation;

/// <summary>
/// Turns rows of parameters into rows of results, in memory. Make one and call it many times: it compiles the case and its kernels
/// once, and keeps its devices open. On one device, a member's numbers depend on its own row alone. Calls
/// from several threads take turns.
/// </summary>
public sealed class Evaluator : IDisposable
{
    private readonly DeviceChoice devices;
    private readonly ConcurrentQueue<string> deviceNotes = [];
    private readonly Lock turn = new();
    private readonly int threads;
    private readonly int? steps;

    /// <summary>Kept from call to call, so that a call allocates little.</summary>
    private readonly List<Workspace> workspaces = [];
    private readonly Stack<ResultBlock> blocks = [];
    private bool disposed;

    /// <summary>Checks and compiles a case.</summary>
    /// <param name="model">The base case. With parameters it is solved in single precision, unless its solver settings say otherwise.</param>
    /// <param name="parameters">What differs between members, in the order of a row.</param>
    /// <param name="options">Where to run, and what to keep fixed.</param>
    /// <exception cref="CaseException">The case or a parameter cannot be used, or the device does not exist.</exception>
    /// <exception cref="DeviceException">The device that is named cannot be opened.</exception>
    public Evaluator(Case model, IEnumerable<Parameter>? parameters = null, EvaluatorOptions? options = null)
        : this(Compile(model, [.. parameters ?? []], options ??= new()), options) { }

    /// <param name="plan">What to solve.</param>
    /// <param name="options">Of these, the device, the threads and the steps count here; the plan has the rest.</param>
    /// <param name="backend">A back end to use in place of the device that the options name.</param>
    internal Evaluator(EvaluationPlan plan, EvaluatorOptions options, Backend? backend = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Steps ?? 1, 1, "options.Steps");
        (Plan, threads, steps) = (plan, options.Threads, options.Steps is { } least ? plan.Solver.RoundSteps(least) : null);
        devices = new(plan, options, backend);
        Outputs =
        [
            .. plan.Layout.Fields.Select(field => new Output(field.Path, field.Units, field.Shape.AsReadOnly(), field.Offset, field.Size)),
        ];
    }

    /// <summary>The base case, whose probes and pairs give the order of the outputs' values.</summary>
    public Case Case => Plan.Problem.Case;

    /// <summary>The parameters' names, in the order of a row. Those that a study derives from others are not in it.</summary>
    public IReadOnlyList<string> Parameters =>
        [
            .. Plan
                .Problem.Slots.Parameters.Where(parameter => Derivation is null || !parameter.IsDerived)
                .Select(parameter => parameter.Name),
        ];

    /// <summary>What a row of results holds, in order: the status, the cycles, the parameters, the metrics, any waveforms, and a mark of a rerun.</summary>
    public IReadOnlyList<Output> Outputs { get; }

    /// <summary>The numbers in a row of results.</summary>
    public int Width => Plan.Layout.Width;

    /// <summary>Choices that were made for the case, settings that have no effect, and devices that auto could not use.</summary>
    public IReadOnlyList<string> Notes => [.. Plan.Notes, .. deviceNotes];

    internal EvaluationPlan Plan { get; }

    internal IReadOnlyList<Backend> Backends => devices.Backends;

    /// <summary>Completes the rows that a caller gives, if they hold only the free parameters.</summary>
    internal Derivation? Derivation { get; init; }

    private int RowLength => Derivation?.Free.Length ?? Plan.Problem.Slots.Parameters.Count;

    /// <summary>Told of a device that auto cannot use, from any thread.</summary>
    internal Action<string>? Warn { get; init; }

    /// <summary>An output by its name, or by the last part of that, such as systolic_pressure.</summary>
    public Output Find(string name) =>
        Outputs.FirstOrDefault(output => output.Name == name)
        ?? Outputs
            .OrderBy(output => output.Name.StartsWith("parameters/", StringComparison.Ordinal))
            .FirstOrDefault(output => output.Name.EndsWith($"/{name}", StringComparison.Ordinal))
        ?? throw new ArgumentException(
            $"There is no output {Wording.Quote(name)}. {Wording.Suggest(name, Plan.Layout.Fields.Select(field => field.Name))}",
            nameof(name)
        );

    /// <summary>The steps that a member would take in a cycle or a duration, as a guide to <see cref="EvaluatorOptions.Steps"/>.</summary>
    /// <exception cref="CaseException">The member cannot be run.</exception>
    public int CountSteps(params double[] parameters) =>
        Checked(parameters, "The row").Length == 0
            ? Plan.Solver.Steps()
            : (int)Plan.Solver.Steps(Members.Of(Plan.Problem, Derivation?.Complete(parameters) ?? parameters)).Value;

    /// <summary>Solves a member for each row of parameters, which are in SI. A member that cannot be run fails alone.</summary>
    public ResultRows Evaluate(IReadOnlyList<double[]> rows, CancellationToken cancellation = default)
    {
        for (int member = 0; member < rows.Count; member++)
            Checked(rows[member], $"Row {member}");
        if ((long)rows.Count * Width > Array.MaxLength)
            throw new ArgumentException(
                "The results would not fit in one array. Evaluate fewer rows at a time, or leave the waveforms out.",
                nameof(rows)
            );
        double[] values = GC.AllocateUninitializedArray<double>(rows.Count * Width);
        var results = new MemberResult[rows.Count];
        void Save(ResultBlock block)
        {
            block.Values.AsSpan(0, block.Count * Width).CopyTo(values.AsSpan(block.First * Width));
            block.Results.AsSpan(0, block.Count).CopyTo(results.AsSpan(block.First));
        }
        Call(rows.Count, member => rows[member], Save, cancellation);
        return new(this, values, results);
    }

    /// <summary>The same with flat arrays that the caller owns.</summary>
    /// <param name="parameters">[member, parameter].</param>
    /// <param name="results">Receives [member, <see cref="Width"/>].</param>
    /// <param name="status">Receives each member's status. Its length is the number of members.</param>
    /// <param name="cancellation">Stops the call with an <see cref="OperationCanceledException"/>.</param>
    public void EvaluateInto(
        ReadOnlyMemory<double> parameters,
        Memory<double> results,
        Memory<MemberStatus> status,
        CancellationToken cancellation = default
    )
    {
        int count = RowLength;
        if (parameters.Length != (long)status.Length * count || results.Length != (long)status.Length * Width)
            throw new ArgumentException(
                $"Each of the {status.Length} members needs {count} parameters and room for {Width} results.",
                nameof(results)
            );
        void Save(ResultBlock block)
        {
            block.Values.AsSpan(0, block.Count * Width).CopyTo(results.Span[(block.First * Width)..]);
            for (int m = 0; m < block.Count; m++)
                status.Span[block.First + m] = block.Results[m].Status;
        }
        Call(status.Length, member => parameters.Slice(member * count, count).ToArray(), Save, cancellation);
    }

    /// <summary>Closes the devices and lets go of the memory.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            disposed = true;
            devices.Dispose();
            workspaces.Clear();
            blocks.Clear();
        }
    }

    /// <summary>Lets auto choose the device for a job of so many members.</summary>
    internal void Weigh(int members) => devices.Weigh(members, Note);

    /// <summary>The back end of each thread that a call for so many members would use.</summary>
    internal Backend[] Workers(int members) => Plan.Workers(Backends, threads, members);

    /// <summary>Solves the members [first, end) and hands them on in blocks, so that a study of any size needs little memory.</summary>
    internal void Run(
        int first,
        int end,
        Func<int, double[]> draw,
        Action<ResultBlock> save,
        Action<int>? progress,
        CancellationToken cancel
    )
    {
        lock (turn)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            Backend[] backends = Workers(end - first);
            while (workspaces.Count < backends.Length)
                workspaces.Add(new Workspace());
            var sizes = BlockPlan.For(Plan, backends, end - first);
            if (blocks.Any(block => block.Results.Length < sizes.Capacity))
                blocks.Clear();
            var ensemble = new Ensemble(Plan, new Scheduler(sizes, first, end, blocks), draw, save)
            {
                Progress = progress,
                Steps = steps,
                FallingBack = devices.IsAuto ? Note : null,
            };
            ensemble.Run([.. backends.Select((backend, w) => new Worker(backend, workspaces[w], Plan.Layout, cancel))]);
        }
    }

    /// <summary>Compiles a case whose keys and parameters have been checked.</summary>
    internal static EvaluationPlan Compile(
        Case model,
        IReadOnlyList<ResolvedParameter> parameters,
        Func<int, (double, double)?> ranges,
        EvaluatorOptions options
    )
    {
        if (options.Cycles is { } cycles)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(cycles, 1, "options.Cycles");
            model = model with { Solver = model.Solver with { LeastCycles = cycles, MaxCycles = cycles } };
        }
        return new(MeshChoice.For(model, new SlotTable(model, parameters), ranges), options.Waveforms);
    }

    private static EvaluationPlan Compile(Case model, Parameter[] parameters, EvaluatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(model);
        CaseRules.Check(model);
        ResolvedParameter[] resolved = [.. parameters.Select(parameter => parameter.Resolve(model))];
        foreach ((int p, string message) in ResolvedParameter.Conflicts(resolved))
            throw new CaseException($"parameters.{resolved[p].Name}", message);
        return Compile(model.WithProbes(), resolved, p => parameters[p].Range, options);
    }

    /// <summary>Solves members from rows such as a caller gives, and hands them on in blocks.</summary>
    internal void Call(int members, Func<int, double[]> draw, Action<ResultBlock> save, CancellationToken cancel)
    {
        lock (turn)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            Weigh(members);
            Run(0, members, Derivation is null ? draw : member => Derivation.Complete(draw(member)), save, null, cancel);
        }
    }

    private void Note(string note)
    {
        deviceNotes.Enqueue(note);
        Warn?.Invoke(note);
    }

    private double[] Checked(double[] row, string which) =>
        row.Length == RowLength
            ? row
            : throw new ArgumentException($"{which} has {row.Length} values, and there are {RowLength} parameters.", nameof(row));
}
