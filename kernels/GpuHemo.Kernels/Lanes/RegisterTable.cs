using static ILGPU.Util.Utilities;

namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// A copy of one row, or of two short ones, in a device thread's registers. Registers have no addresses, so the row and the field of every
/// access must be constants once it is inlined. A value that is never read then costs nothing. It selects and never branches, because
/// ILGPU's time to compile grows with the product of a method's branches and its structs' fields.
/// </summary>
internal struct RegisterTable<T> : ITable<T>
    where T : unmanaged
{
    /// <summary>The most fields of each of two rows.</summary>
    private const int Short = 8;

    private Quad first,
        second,
        third,
        fourth;

    /// <summary>Copies the first fields of a table's row 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public RegisterTable(ViewTable<T> table, int fields)
    {
        first = new(table, 0, fields);
        second = new(table, 4, fields);
        third = new(table, 8, fields);
        fourth = new(table, 12, fields);
    }

    /// <summary>Copies those of row 0 of two tables, as its rows 0 and 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public RegisterTable(ViewTable<T> table, ViewTable<T> next, int fields)
    {
        first = new(table, 0, fields);
        second = new(table, 4, fields);
        third = new(next, 0, fields);
        fourth = new(next, 4, fields);
    }

    public readonly T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            int at = row * Short + field;
            return Select(at < 8, Select(at < 4, first[at], second[at - 4]), Select(at < 12, third[at - 8], fourth[at - 12]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value)
    {
        int at = row * Short + field;
        first.Set(at, value);
        second.Set(at - 4, value);
        third.Set(at - 8, value);
        fourth.Set(at - 12, value);
    }

    /// <summary>Beyond the table's fields it repeats the first, which is always there to read.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private struct Quad(ViewTable<T> table, int from, int fields)
    {
        private T a = table[0, Select(from < fields, from, 0)],
            b = table[0, Select(from + 1 < fields, from + 1, 0)],
            c = table[0, Select(from + 2 < fields, from + 2, 0)],
            d = table[0, Select(from + 3 < fields, from + 3, 0)];

        public readonly T this[int at]
        {
            [MethodImpl(AggressiveInlining)]
            get => Select(at < 2, Select(at == 0, a, b), Select(at == 2, c, d));
        }

        [MethodImpl(AggressiveInlining)]
        public void Set(int at, T value)
        {
            a = Select(at == 0, value, a);
            b = Select(at == 1, value, b);
            c = Select(at == 2, value, c);
            d = Select(at == 3, value, d);
        }
    }
}
