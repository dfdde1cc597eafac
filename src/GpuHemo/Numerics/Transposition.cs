using System.Numerics;

namespace GpuHemo.Numerics;

/// <summary>Turns rows into columns, as results pass between members and the quantities that are stored for them.</summary>
internal static class Transposition
{
    /// <summary>Sets into[column, row] to from[row, column]. A stride is the distance between the starts of two rows of its span.</summary>
    public static unsafe void Copy<TFrom, TInto>(
        ReadOnlySpan<TFrom> from,
        int fromStride,
        Span<TInto> into,
        int intoStride,
        int rows,
        int columns
    )
        where TFrom : unmanaged, INumberBase<TFrom>
        where TInto : unmanaged, INumberBase<TInto>
    {
        // The slices check the bounds of the loops below.
        fixed (TFrom* source = from[..((rows - 1) * fromStride + columns)])
        fixed (TInto* target = into[..((columns - 1) * intoStride + rows)])
        {
            (nint row, nint down, nint across) = (0, fromStride, intoStride);
            // Eight rows at once, so that each line of the cache is written in one or two visits.
            for (; row + 8 <= rows; row += 8)
            {
                TInto* to = target + row;
                for (TFrom* at = source + row * down, end = at + columns; at < end; at++, to += across)
                {
                    to[0] = TInto.CreateTruncating(at[0]);
                    to[1] = TInto.CreateTruncating(at[down]);
                    to[2] = TInto.CreateTruncating(at[2 * down]);
                    to[3] = TInto.CreateTruncating(at[3 * down]);
                    to[4] = TInto.CreateTruncating(at[4 * down]);
                    to[5] = TInto.CreateTruncating(at[5 * down]);
                    to[6] = TInto.CreateTruncating(at[6 * down]);
                    to[7] = TInto.CreateTruncating(at[7 * down]);
                }
            }
            for (; row < rows; row++)
            {
                for (nint column = 0; column < columns; column++)
                    target[column * across + row] = TInto.CreateTruncating(source[row * down + column]);
            }
        }
    }
}
