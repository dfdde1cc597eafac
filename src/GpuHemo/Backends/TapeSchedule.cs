using System.Runtime.InteropServices;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Tapes;

namespace GpuHemo.Backends;

/// <summary>
/// A tape made ready for <see cref="TapeKernel{T}"/>. What no output needs is dropped, each instruction goes into the first row with room
/// after those of its operands, and a register is used again once its value has been read for the last time.
/// </summary>
internal sealed class TapeSchedule
{
    private const int Width = TapeLaunch.Width;

    public TapeSchedule(Tape tape)
    {
        ReadOnlySpan<Instruction> recorded = CollectionsMarshal.AsSpan(tape.Instructions);
        (int[] rows, int[] lastUse, bool[] needed) = (new int[recorded.Length], new int[recorded.Length], Needed(recorded));
        List<int> slots = [];
        (Constants, Segments) = ([.. tape.Constants], new (int, int)[tape.SegmentEnds.Count]);
        for (int segment = 0, from = 0; segment < Segments.Length; from = tape.SegmentEnds[segment++])
        {
            int to = tape.SegmentEnds[segment],
                firstRow = slots.Count / Width;
            Place(recorded[..to], from, needed, rows, slots);
            Segments[segment] = (firstRow, slots.Count / Width - firstRow);
            // Segments may run again, so a value that passes from one to another keeps its register for good.
            for (int i = from; i < to; i++)
            {
                foreach (int operand in Operands(recorded[i]))
                {
                    if (needed[i] && operand >= 0)
                        lastUse[operand] = Math.Max(lastUse[operand], operand < from ? int.MaxValue : rows[i]);
                }
            }
        }
        (Instructions, Registers) = Allocate(recorded, slots, lastUse, tape.Named);
    }

    public Instruction[] Instructions { get; }
    public double[] Constants { get; }
    public (int FirstRow, int Rows)[] Segments { get; }

    /// <summary>Those that each member needs, with the named ones.</summary>
    public int Registers { get; }

    private static Four Operands(in Instruction instruction)
    {
        Four operands = default;
        (operands[0], operands[1], operands[2], operands[3]) = (instruction.A, instruction.B, instruction.C, instruction.D);
        return operands;
    }

    private static bool IsOutput(in Instruction instruction) => instruction.Operation is Operation.Write or Operation.Store;

    private static bool[] Needed(ReadOnlySpan<Instruction> recorded)
    {
        bool[] needed = new bool[recorded.Length];
        for (int i = recorded.Length - 1; i >= 0; i--)
        {
            if (!(needed[i] |= IsOutput(recorded[i])))
                continue;
            foreach (int operand in Operands(recorded[i]))
            {
                if (operand >= 0)
                    needed[operand] = true;
            }
        }
        return needed;
    }

    /// <summary>Adds the rows of the segment that starts at <paramref name="from"/>. A slot holds an instruction's number, or −1.</summary>
    private static void Place(ReadOnlySpan<Instruction> recorded, int from, bool[] needed, int[] rows, List<int> slots)
    {
        int firstRow = slots.Count / Width,
            open = 0;
        List<int> filled = [];
        Dictionary<(bool InTables, int Place), int> accessed = [];
        for (int i = from; i < recorded.Length; i++)
        {
            if (!needed[i])
                continue;
            Instruction instruction = recorded[i];
            int row = open;
            foreach (int operand in Operands(instruction))
                row = operand < from ? row : Math.Max(row, rows[operand] - firstRow + 1);
            // Accesses to one place keep their order.
            (bool, int)? place =
                instruction.Operation < Operation.Read ? null : (instruction.Operation >= Operation.Load, instruction.Place);
            if (place is not null && accessed.TryGetValue(place.Value, out int before))
                row = Math.Max(row, before + 1);
            while (row < filled.Count && filled[row] == Width)
                row++;
            if (row == filled.Count)
            {
                filled.Add(0);
                slots.AddRange(Enumerable.Repeat(-1, Width));
            }
            rows[i] = firstRow + row;
            slots[rows[i] * Width + filled[row]++] = i;
            if (place is not null)
                accessed[place.Value] = row;
            while (open < filled.Count && filled[open] == Width)
                open++;
        }
    }

    private static (Instruction[], int Registers) Allocate(ReadOnlySpan<Instruction> recorded, List<int> slots, int[] lastUse, int named)
    {
        (Instruction[] scheduled, int[] registers, int count) = (new Instruction[slots.Count], new int[recorded.Length], named);
        // The instructions whose registers fall free after each row, as linked lists that end with 0.
        (int[] firstFreed, int[] nextFreed, Stack<int> free) = (new int[slots.Count / Width], new int[recorded.Length], []);
        int Register(int operand) => operand < 0 ? operand : registers[operand];
        for (int slot = 0; slot < slots.Count; slot++)
        {
            if (slots[slot] is >= 0 and var i)
            {
                Instruction one = recorded[i];
                if (!IsOutput(one))
                    registers[i] = free.Count > 0 && lastUse[i] < int.MaxValue ? free.Pop() : count++;
                if (!IsOutput(one) && lastUse[i] < int.MaxValue)
                    (nextFreed[i], firstFreed[lastUse[i]]) = (firstFreed[lastUse[i]], i + 1);
                int result = one.Operation == Operation.Write ? one.Place : registers[i];
                scheduled[slot] = new(one.Operation, Register(one.A), Register(one.B), Register(one.C), Register(one.D), one.Place, result);
            }
            for (int freed = slot % Width == Width - 1 ? firstFreed[slot / Width] : 0; freed > 0; freed = nextFreed[freed - 1])
                free.Push(registers[freed - 1]);
        }
        return (scheduled, count);
    }

    [System.Runtime.CompilerServices.InlineArray(4)]
    private struct Four
    {
        private int first;
    }
}
