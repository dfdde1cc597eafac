using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace GpuHemo.IO.Storage;

/// <summary>CRC-32C from 0, with no final inversion. It gives the same sum however the bytes are split up.</summary>
internal static class Checksum
{
    public static uint Add<T>(uint sum, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
            sum = BitOperations.Crc32C(sum, word);
        foreach (byte rest in bytes[(bytes.Length / 8 * 8)..])
            sum = BitOperations.Crc32C(sum, rest);
        return sum;
    }

    /// <summary>Of texts in UTF-8, each ended by a zero.</summary>
    public static uint Of(IEnumerable<string> texts) =>
        texts.Aggregate(0u, (sum, text) => Add<byte>(sum, Encoding.UTF8.GetBytes(text + '\0')));
}
