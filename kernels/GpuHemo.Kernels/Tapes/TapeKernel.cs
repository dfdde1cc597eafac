using GpuHemo.Kernels.Lanes;
using ILGPU;

namespace GpuHemo.Kernels.Tapes;

/// <summary>One launch of a segment of a tape. Registers lie as [register, member].</summary>
internal struct TapeLaunch
{
    /// <summary>The members whose instructions a group of threads runs together. Eight doubles fill two sectors of a GPU's cache.</summary>
    public const int Members = 8;

    /// <summary>The instructions of a row, none of which depends on another. Each is run by a thread for each of those members.</summary>
    public const int Width = 32;

    /// <summary>The segment's rows.</summary>
    public int FirstRow,
        Rows;

    /// <summary>The members of the batch, and the numbers in the tables of each.</summary>
    public int BatchSize,
        MemberLength;

    /// <summary>How many members are to run. The links start with their numbers.</summary>
    public int RunningCount;

    /// <summary>The segment runs so many times. In each round its argument is one more, and its places in the tables are Advance further on.</summary>
    public int Rounds,
        Argument,
        Advance;
}

/// <summary>A tape on a device, and a batch's registers.</summary>
internal readonly record struct TapeMemory(ArrayView<Instruction> Instructions, ArrayView<double> Constants, ArrayView<double> Registers);

/// <summary>Runs the stages on a device, by interpreting what they recorded. It computes in double precision, as the host does.</summary>
internal static class TapeKernel<T>
    where T : unmanaged, IScalarLane<T>
{
    public static void Run(ArrayView<T> reals, ArrayView<int> links, TapeMemory tape, TapeLaunch launch)
    {
        int place = Grid.IdxX * TapeLaunch.Members + Group.IdxX % TapeLaunch.Members,
            member = links[Math.Min(place, launch.RunningCount - 1)];
        for (int round = 0; round < launch.Rounds; round++)
        {
            for (int row = launch.FirstRow; row < launch.FirstRow + launch.Rows; row++)
            {
                if (place < launch.RunningCount)
                {
                    Execute(
                        tape.Instructions[row * TapeLaunch.Width + Group.IdxX / TapeLaunch.Members],
                        tape.Constants,
                        new(tape.Registers, new(member, 0, launch.BatchSize, 0), 0),
                        new(reals, new(round * launch.Advance, launch.MemberLength, 1, 0), member),
                        launch.Argument + round
                    );
                }
                Group.Barrier();
            }
        }
    }

    private static void Execute(
        Instruction instruction,
        ArrayView<double> constants,
        ViewTable<double> registers,
        ViewTable<T> tables,
        int argument
    )
    {
        Operation operation = instruction.Operation;
        if (operation == Operation.Nothing)
            return;
        double a = Operand(instruction.A, constants, registers),
            b = Operand(instruction.B, constants, registers),
            c = Operand(instruction.C, constants, registers);
        if (operation == Operation.Store)
        {
            tables.Set(instruction.Place, 0, T.Of(a));
            return;
        }
        double result =
            operation == Operation.MulAdd ? a * b + c
            : operation == Operation.IfLess ? (Less(a, b) ? c : Operand(instruction.D, constants, registers))
            : operation == Operation.Divide ? a / b
            : operation == Operation.Sqrt ? Math.Sqrt(a)
            : operation == Operation.Abs ? Math.Abs(a)
            : operation == Operation.Floor ? Math.Floor(a)
            : operation == Operation.LookUp ? (Less(b - 1, a) && Less(a, c) ? constants[(int)a] : double.NaN)
            : operation == Operation.Load ? tables[instruction.Place, 0].Widened
            : operation == Operation.Read ? registers[instruction.Place, 0]
            : operation == Operation.Write ? a
            : argument;
        registers.Set(instruction.Result, 0, result);
    }

    /// <summary>The stages rely on this being false for NaN, which ILGPU does not keep.</summary>
    private static bool Less(double a, double b) => !double.IsNaN(a) & !double.IsNaN(b) & (a < b);

    private static double Operand(int operand, ArrayView<double> constants, ViewTable<double> registers) =>
        operand < 0 ? constants[~operand] : registers[operand, 0];
}
