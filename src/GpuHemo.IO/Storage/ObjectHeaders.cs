using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Microsoft.Win32.SafeHandles;
using PureHDF;

namespace GpuHemo.IO.Storage;

/// <summary>
/// Checks the headers of a file's objects, and amends them where PureHDF 2.2 has no setting. It cannot mix strings of fixed and of variable length, though Octave
/// reads only the first kind and a dimension scale is marked by one. And it gives datasets the fill time Never, with which h5repack
/// cannot copy strings. The offsets are those of the HDF5 File Format Specification 3.0, sections II.A and IV.A.
/// </summary>
internal static class ObjectHeaders
{
    private const byte DatatypeMessage = 3,
        FillValueMessage = 5,
        LinkMessage = 6,
        AttributeMessage = 12,
        StringClass = 3,
        OpaqueClass = 5,
        StringTypeLength = 8;

    /// <summary>Texts padded with zeros to one length. They are written as opaque data, which <see cref="Amend"/> declares to be strings.</summary>
    public static (byte[] Bytes, H5OpaqueInfo Type) FixedLength(params string[] texts)
    {
        int size = texts.Max(Encoding.UTF8.GetByteCount) + 1;
        byte[] bytes = new byte[size * texts.Length];
        foreach ((int index, string text) in texts.Index())
            Encoding.UTF8.GetBytes(text, bytes.AsSpan(index * size));
        return (bytes, new((uint)size, "text"));
    }

    public static void Amend(FileStream stream)
    {
        stream.Flush();
        SafeFileHandle file = stream.SafeFileHandle;
        foreach ((long address, byte[] header) in Walk(file))
        {
            foreach ((byte type, Range message) in Messages(header))
                AmendMessage(type, header.AsSpan(message));
            BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(^4), Lookup3(header.AsSpan(..^4)));
            RandomAccess.Write(file, header, address);
        }
    }

    /// <summary>Whether each header has its checksum. PureHDF does not look, and on a damaged one it may misread or never return.</summary>
    public static bool AreSound(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path);
        return Walk(file).All(found => Number(found.Header.AsSpan(^4)) == Lookup3(found.Header.AsSpan(..^4)));
    }

    /// <summary>
    /// The headers of the kind that PureHDF writes: "OHDR", the version, the flags, the size of the messages, those, and a checksum.
    /// Other programs may write other kinds, which are passed over.
    /// </summary>
    private static IEnumerable<(long Address, byte[] Header)> Walk(SafeFileHandle file)
    {
        const int RootInSuperblock = 36;
        Stack<long> pending = new([Number(Read(file, RootInSuperblock, 8))]);
        HashSet<long> seen = [];
        long length = RandomAccess.GetLength(file);
        while (pending.TryPop(out long address))
        {
            if (
                address < 0
                || !seen.Add(address)
                || Read(file, address, 14) is not [(byte)'O', (byte)'H', (byte)'D', (byte)'R', _, <= 3, ..] prefix
            )
                continue;
            int first = FirstMessage(prefix);
            byte[] header = Read(file, address, first + (int)Math.Clamp(Number(prefix.AsSpan(6..first)), 0, Math.Min(length, 1 << 28)) + 4);
            yield return (address, header);
            // A hard link, which lacks the fourth flag, ends with the address of its object.
            foreach ((_, Range link) in Messages(header).Where(message => message.Type == LinkMessage))
            {
                if ((header[link][1] & 8) == 0)
                    pending.Push(Number(header[link].AsSpan(^8)));
            }
        }
    }

    private static int FirstMessage(byte[] header) => 6 + (1 << header[5]);

    /// <summary>Each has a type, a size of two bytes and flags, and then its body.</summary>
    private static IEnumerable<(byte Type, Range Body)> Messages(byte[] header)
    {
        for (int at = FirstMessage(header), size; at + 8 <= header.Length; at += 4 + size)
        {
            size = (int)Number(header.AsSpan(at + 1, 2));
            yield return (header[at], (at + 4)..(at + 4 + size));
        }
    }

    private static void AmendMessage(byte type, Span<byte> message)
    {
        switch (type)
        {
            case FillValueMessage:
                // Bits 2 and 3 of the flags are the fill time: 2 is "if a value is set", HDF5's own default.
                message[1] = (byte)(message[1] & ~0b1100 | 0b1000);
                break;
            case DatatypeMessage:
                DeclareString(message);
                break;
            case AttributeMessage:
                // Nine bytes that hold the lengths of the name, the datatype and the dataspace, then those three, then the value.
                Span<byte> datatype = message[(9 + (int)Number(message[2..4]))..];
                if (DeclareString(datatype))
                {
                    // A string's datatype is shorter than an opaque one by the tag, so the rest moves up.
                    datatype[message[4]..].CopyTo(datatype[StringTypeLength..]);
                    message[4] = StringTypeLength;
                }
                break;
        }
    }

    /// <summary>The first byte holds the class. The second is 0 for ASCII that a zero ends, the only kind that Octave takes; it keeps UTF-8 whole.</summary>
    private static bool DeclareString(Span<byte> datatype)
    {
        if ((datatype[0] & 0xF) != OpaqueClass)
            return false;
        (datatype[0], datatype[1]) = ((byte)(datatype[0] & 0xF0 | StringClass), 0);
        return true;
    }

    private static byte[] Read(SafeFileHandle file, long address, int count)
    {
        byte[] bytes = new byte[count];
        RandomAccess.Read(file, bytes, address);
        return bytes;
    }

    /// <summary>A little-endian integer of up to eight bytes.</summary>
    private static long Number(ReadOnlySpan<byte> bytes) => (long)(ulong)new BigInteger(bytes, isUnsigned: true);

    /// <summary>Jenkins' lookup3 hash from 0, which is HDF5's checksum. Each round turns the roles of the three words by one.</summary>
    private static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        byte[] padded = [.. bytes, .. new byte[(12 - bytes.Length % 12) % 12]];
        uint a = 0xDEADBEEF + (uint)bytes.Length,
            b = a,
            c = a;
        for (int at = 0; at < padded.Length; at += 12)
        {
            uint Word(int index) => BinaryPrimitives.ReadUInt32LittleEndian(padded.AsSpan(at + 4 * index));
            (a, b, c) = (a + Word(0), b + Word(1), c + Word(2));
            if (at + 12 == padded.Length)
                break;
            foreach (int bits in (ReadOnlySpan<int>)[4, 6, 8, 16, 19, 4])
                (a, b, c) = (b, c + b, (a - c) ^ BitOperations.RotateLeft(c, bits));
        }
        foreach (int bits in (ReadOnlySpan<int>)[14, 11, 25, 16, 4, 14, 24])
            (a, b, c) = (b, (c ^ b) - BitOperations.RotateLeft(b, bits), a);
        return b;
    }
}
