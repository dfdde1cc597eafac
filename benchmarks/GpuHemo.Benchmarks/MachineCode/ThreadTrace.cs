using System.Globalization;

namespace GpuHemo.Benchmarks.MachineCode;

/// <summary>
/// Follows one thread of group 0 through a kernel's machine code. Its path depends only on its arguments and on the links, so only integers
/// are computed, and only the lower half of an address. All else is unknown, and a branch on something unknown is an error.
/// </summary>
/// <param name="listing">The code.</param>
/// <param name="constants">The constant bank, which holds the arguments.</param>
/// <param name="memory">The word at an address of global memory, if it is known.</param>
/// <param name="thread">Its number in the group.</param>
internal sealed class ThreadTrace(Listing listing, uint[] constants, Func<uint, uint?> memory, uint thread)
{
    private readonly Dictionary<string, uint?> registers = [];

    /// <summary>For each stretch between two barriers, how often it met each statement.</summary>
    public List<int[]> Run()
    {
        List<int[]> stretches = [new int[listing.Statements.Count]];
        for (int at = 0; ;)
        {
            stretches[^1][at]++;
            Statement statement = listing.Statements[at++];
            uint? enabled = statement.Guard is null ? 1 : Value(statement.Guard);
            if (enabled == 0)
                continue;
            if (statement.Name[0] is not ("BRA" or "CALL" or "BRX" or "EXIT" or "BAR"))
                Execute(statement, certain: enabled is not null);
            else if (enabled is null || statement.Name[0] == "BRX" || (statement.Name[0] == "BRA" && statement.Operands.Length > 1))
                throw new NotSupportedException($"The branch at statement {at - 1} cannot be followed.");
            else if (statement.Name[0] == "EXIT")
                return stretches;
            else if (statement.Name[0] == "BAR")
                stretches.Add(new int[listing.Statements.Count]);
            else
                at = listing.Labels[statement.Operands[0]];
        }
    }

    private static bool IsPredicate(string operand) => operand.TrimStart('!', 'U').StartsWith('P');

    /// <summary>The register that holds the upper half of a pair.</summary>
    private static string Next(string register) =>
        register.TrimStart('U') is ['R', >= '0' and <= '9', ..] name
            ? $"{register[..^(name.Length - 1)]}{int.Parse(name[1..], CultureInfo.InvariantCulture) + 1}"
            : "RZ";

    /// <summary>Any function of three words, bit by bit, by its truth table.</summary>
    private static uint Logic(uint a, uint b, uint c, uint table) =>
        Enumerable
            .Range(0, 8)
            .Where(row => (table >> row & 1) != 0)
            .Aggregate(0u, (sum, row) => sum | ((row & 4) != 0 ? a : ~a) & ((row & 2) != 0 ? b : ~b) & ((row & 1) != 0 ? c : ~c));

    private static bool Compare(string relation, long a, long b) =>
        relation switch
        {
            "EQ" => a == b,
            "NE" => a != b,
            "LT" => a < b,
            "LE" => a <= b,
            "GT" => a > b,
            _ => a >= b,
        };

    private uint? Value(string operand) =>
        operand switch
        {
            "RZ" or "URZ" or "SRZ" or "SR_CTAID.X" => 0,
            "PT" or "UPT" => 1,
            "SR_TID.X" => thread,
            ['!', .. var rest] => 1 - Value(rest),
            ['-', .. var rest] => 0 - Value(rest),
            ['~', .. var rest] => ~Value(rest),
            ['0', 'x', .. var digits] => uint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture),
            ['c', '[', '0', 'x', '0', ']', '[', .. var place, ']'] => Value(place) is { } offset ? constants[offset / 4] : null,
            ['[', .. var address, ']'] => address
                .Replace(".64", "", StringComparison.Ordinal)
                .Split('+')
                .Aggregate((uint?)0, (sum, part) => sum + Value(part)),
            _ => registers.GetValueOrDefault(operand),
        };

    private void Execute(Statement statement, bool certain)
    {
        // A uniform instruction does for a whole warp what its namesake does for a thread.
        string name = statement.Name[0].TrimStart('U');
        string[] operands = statement.Operands;
        if (name is "STS" or "STG" or "BSSY" or "BSYNC" or "NOP" or "WARPSYNC")
            return;
        if (name == "R2P")
        {
            foreach (int bit in Enumerable.Range(0, 7).Where(bit => (Value(operands[2]) >> bit & 1) != 0))
                registers[$"P{bit}"] = certain ? Value(operands[1]) >> bit & 1 : null;
            return;
        }
        // The results come first: one or two predicates, or a register with any predicates that take its carry.
        int results =
            name is "ISETP" or "FSETP" or "PLOP3" || (name == "LOP3" && IsPredicate(operands[0]))
                ? 2
                : 1 + operands.Skip(1).TakeWhile(IsPredicate).Count();
        uint? result = certain ? Compute(name, statement.Name, operands[results..]) : null;
        foreach (string target in operands[..results])
            registers[target] = null;
        if (statement.Name.Contains("WIDE") || statement.Name.Contains("64") || name == "CS2R")
            registers[Next(operands[0])] = name == "CS2R" ? result : null;
        if (name == "LOP3" && results == 2)
            (registers[operands[0]], registers[operands[1]]) = (result is null ? null : Math.Min(result.Value, 1), result);
        else
            registers[operands[0]] = result;
    }

    private uint? Compute(string name, string[] modifiers, string[] sources)
    {
        uint?[] values = Array.ConvertAll(sources, Value);
        if (name == "SEL")
            return values[2] is { } first ? values[1 - first] : null;
        if (values.Contains(null) || modifiers.Contains("X") || modifiers.Contains("EX"))
            return null;
        uint[] v = Array.ConvertAll(values, value => value!.Value);
        bool unsigned = modifiers.Contains("U32"),
            upper = modifiers.Contains("HI");
        long Whole(int source) => unsigned ? v[source] : (int)v[source];
        return name switch
        {
            "MOV" or "S2R" or "S2UR" or "CS2R" or "R2UR" or "LDC" => v[0],
            "LDG" => memory(v[0]),
            "IADD3" => v[0] + v[1] + v[2],
            "IMAD" when upper => (uint)((Whole(0) * Whole(1) + v[2]) >>> 32) + Value(Next(sources[2])),
            "IMAD" => v[0] * v[1] + v[2],
            "LEA" when !upper => (v[0] << (int)v[2]) + v[1],
            "SHF" when modifiers[1] == "L" && !upper => v[0] << (int)v[1],
            "SHF" when modifiers[1] == "R" && upper => (uint)(Whole(2) >> (int)v[1]),
            "LOP3" => Logic(v[0], v[1], v[2], v[3]),
            "PLOP3" => Logic(v[0], v[1], v[2], v[3]) & 1,
            "IABS" => (uint)Math.Abs(Whole(0)),
            "IMNMX" => Whole(0) < Whole(1) == (v[2] != 0) ? v[0] : v[1],
            "ISETP" => (
                modifiers[^1] == "OR"
                    ? Compare(modifiers[1], Whole(0), Whole(1)) || v[2] != 0
                    : Compare(modifiers[1], Whole(0), Whole(1)) && v[2] != 0
            )
                ? 1u
                : 0,
            // Integers are divided through a reciprocal in single precision.
            "I2F" => BitConverter.SingleToUInt32Bits(Whole(0)),
            "MUFU" when modifiers[1] == "RCP" => BitConverter.SingleToUInt32Bits(1 / BitConverter.UInt32BitsToSingle(v[0])),
            "F2I" => (uint)BitConverter.UInt32BitsToSingle(v[0]),
            _ => null,
        };
    }
}
