namespace GpuHemo.Kernels.Lanes;

/// <summary>What an <see cref="Instruction"/> does with its operands A to D. The place is its <see cref="Instruction.Place"/>.</summary>
internal enum Operation
{
    /// <summary>Fills a row of instructions.</summary>
    Nothing,

    /// <summary>A·B + C. It also serves for sums and products, so that a warp's threads seldom take different branches.</summary>
    MulAdd,

    /// <summary>A &lt; B ? C : D.</summary>
    IfLess,
    Divide,
    Sqrt,
    Abs,
    Floor,

    /// <summary>The constant at A. It is NaN unless B ≤ A &lt; C.</summary>
    LookUp,

    /// <summary>The launch's argument in the present round.</summary>
    Argument,

    /// <summary>Reads the register at the place, or writes A to it.</summary>
    Read,
    Write,

    /// <summary>Reads the number at the place in the member's tables, or writes A to it.</summary>
    Load,
    Store,
}

/// <summary>
/// One operation of a tape. A negative operand is the complement of a constant's index. Any other is the number of an earlier instruction
/// while the tape is recorded, and a register once it is scheduled. Result is the register that it then writes.
/// </summary>
internal readonly record struct Instruction(Operation Operation, int A, int B, int C, int D, int Place = 0, int Result = 0);
