using System.Runtime.InteropServices;

namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// The operations that <see cref="TracedLane"/>s have recorded on this thread, each only once. It is cut into segments, which a device runs
/// as launches of their own, in order, and some again and again. A value of one segment may be used by any later one.
/// </summary>
internal sealed class Tape : IDisposable
{
    /// <summary>About 200 MB and two seconds of recording.</summary>
    private const int MostInstructions = 3_000_000;

    [ThreadStatic]
    private static Tape? current;

    private readonly Dictionary<Instruction, int> recorded = [];
    private readonly Dictionary<long, int> constantPlaces = [];
    private readonly List<(int First, int Count)> tables = [];

    /// <summary>Starts recording on this thread.</summary>
    public Tape() => current = this;

    public static Tape Current => current ?? throw new InvalidOperationException("No tape is being recorded.");

    public List<Instruction> Instructions { get; } = [];
    public List<double> Constants { get; } = [];

    /// <summary>The number of the instruction after each finished segment.</summary>
    public List<int> SegmentEnds { get; } = [];

    /// <summary>The registers that have a fixed meaning. They come first, so the host and other kernels can reach them.</summary>
    public int Named { get; private set; }

    /// <summary>The flag that the member has a fault in what has been recorded so far.</summary>
    public TracedLane Fault { get; set; }

    /// <summary>Sets some registers aside, and returns the first.</summary>
    public int Reserve(int count) => (Named += count) - count;

    /// <summary>Ends a segment, and returns its number. If it may be skipped, later segments compute for themselves what it has.</summary>
    public int Cut(bool mayBeSkipped = false)
    {
        for (int i = SegmentEnds.LastOrDefault(); mayBeSkipped && i < Instructions.Count; i++)
            recorded.Remove(Instructions[i]);
        SegmentEnds.Add(Instructions.Count);
        return SegmentEnds.Count - 1;
    }

    public TracedLane Record(Operation operation, TracedLane a, TracedLane b = default, TracedLane c = default, TracedLane d = default)
    {
        var instruction = new Instruction(operation, Operand(a), Operand(b), Operand(c), Operand(d));
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(recorded, instruction, out bool exists);
        if (!exists)
            number = Append(instruction);
        return TracedLane.ResultOf(number);
    }

    /// <summary>Records what reaches outside the tape: an argument, a register or a table. Such an instruction is never shared.</summary>
    public TracedLane Access(Operation operation, int place = 0, TracedLane value = default) =>
        TracedLane.ResultOf(Append(new(operation, Operand(value), Operand(0), Operand(0), Operand(0), place)));

    /// <summary>The row of a table that a member names, or NaN if there is no such row.</summary>
    public TracedLane LookUp(ReadOnlySpan<double> rows, TracedLane row)
    {
        int index = 0;
        while (
            index < tables.Count
            && !CollectionsMarshal.AsSpan(Constants).Slice(tables[index].First, tables[index].Count).SequenceEqual(rows)
        )
            index++;
        if (index == tables.Count)
        {
            tables.Add((Constants.Count, rows.Length));
            Constants.AddRange(rows);
        }
        int first = tables[index].First;
        return Record(Operation.LookUp, row + first, first, first + rows.Length);
    }

    public void Dispose() => current = null;

    private int Append(Instruction instruction)
    {
        Instructions.Add(instruction);
        return Instructions.Count <= MostInstructions ? Instructions.Count - 1 : throw new UntraceableException();
    }

    private int Operand(TracedLane lane)
    {
        if (!lane.IsConstant)
            return lane.Source;
        if (!constantPlaces.TryGetValue(BitConverter.DoubleToInt64Bits(lane.Value), out int place))
        {
            constantPlaces[BitConverter.DoubleToInt64Bits(lane.Value)] = place = Constants.Count;
            Constants.Add(lane.Value);
        }
        return ~place;
    }
}
