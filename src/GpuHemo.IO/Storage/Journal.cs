using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Studies.Statistics;
using Microsoft.Win32.SafeHandles;

namespace GpuHemo.IO.Storage;

/// <summary>
/// The finished blocks of a run, appended to one file as they come. A block has a checksum, and one that was cut short is dropped
/// on opening. Each field of a block is stored by column, so statistics over all members read only what they need.
/// </summary>
internal sealed class Journal : IColumns, IDisposable
{
    /// <summary>Failures past this many are counted in the status, but their messages are not kept.</summary>
    public const int MostMessages = 10_000;

    private const int HeaderBytes = 16,
        Tile = 16;
    private readonly SafeFileHandle file;
    private readonly ResultLayout layout;
    private readonly Precision precision;
    private readonly Dictionary<Field, long> bytesBefore = [];
    private readonly long rowBytes;
    private readonly List<(long Start, int First, int Count)> blocks = [];
    private byte[] buffer = [];
    private long end;

    /// <summary>Opens or creates the file, and locks it against a second run.</summary>
    public Journal(string path, ResultLayout layout, Precision precision)
    {
        (this.layout, this.precision) = (layout, precision);
        foreach (Field field in layout.Fields)
        {
            bytesBefore[field] = rowBytes;
            rowBytes += Bytes(field, precision);
        }
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        while (Recover()) { }
        // ext4 writes out a truncated file as it is closed, even if it is about to be deleted.
        if (RandomAccess.GetLength(file) > end)
            RandomAccess.SetLength(file, end);
    }

    public int Members { get; private set; }

    /// <summary>By place in this journal.</summary>
    public List<KeyValuePair<int, string>> Messages { get; } = [];
    public IEnumerable<(int First, int Count)> Blocks => blocks.Select(block => (block.First, block.Count));

    /// <summary>The bytes that a member's field takes, here and in the result.</summary>
    public static long Bytes(Field field, Precision precision) =>
        (long)field.Size * (IsSingle(field, precision) ? sizeof(float) : sizeof(double));

    public bool IsSingle(Field field) => IsSingle(field, precision);

    public void Append(ResultBlock block)
    {
        uint checksum = 0;
        long at = end + HeaderBytes;
        void Write(ReadOnlySpan<byte> bytes)
        {
            checksum = Checksum.Add<byte>(checksum, bytes);
            RandomAccess.Write(file, bytes, at);
            at += bytes.Length;
        }
        foreach (Field field in layout.Fields)
        {
            // A few columns at a time, so that they are still in the cache for the checksum and the copy.
            for (int column = 0, chunk = Math.Max(Tile, 65536 / block.Count); column < field.Size; column += chunk)
            {
                int columns = Math.Min(chunk, field.Size - column);
                Write(
                    IsSingle(field)
                        ? ByColumn<float>(block, field.Offset + column, columns)
                        : ByColumn<double>(block, field.Offset + column, columns)
                );
            }
        }
        var messages = Enumerable
            .Range(0, block.Count)
            .Where(i => block.Results[i].Message is not null)
            .Take(MostMessages - Messages.Count)
            .ToDictionary(i => Members + i, i => block.Results[i].Message!);
        byte[] text = messages.Count == 0 ? [] : JsonSerializer.SerializeToUtf8Bytes(messages);
        Write(text);
        RandomAccess.Write(file, MemoryMarshal.AsBytes<int>([Members, block.Count, text.Length, (int)checksum]), end);
        Accept(block.Count, text);
    }

    public void Read(Field field, int firstColumn, int columns, Span<double> into)
    {
        foreach ((long start, int first, int count) in blocks)
        {
            long at = start + bytesBefore[field] * count;
            if (IsSingle(field))
                Gather<float>(at, count, firstColumn, columns, into[first..]);
            else
                Gather<double>(at, count, firstColumn, columns, into[first..]);
        }
    }

    /// <summary>One field of one block as [member, column], in the type in which it is stored.</summary>
    public void ReadRows<T>(Field field, int block, Span<T> into)
        where T : unmanaged, INumberBase<T>
    {
        (long start, _, int count) = blocks[block];
        int size = field.Size,
            chunk = Math.Clamp(65536 / count, 1, size);
        T[] part = new T[chunk * count];
        for (int first = 0; first < size; first += chunk)
        {
            int columns = Math.Min(chunk, size - first);
            Fill(
                MemoryMarshal.AsBytes(part.AsSpan(0, columns * count)),
                start + (bytesBefore[field] + (long)first * Marshal.SizeOf<T>()) * count
            );
            Transposition.Copy<T, T>(part, count, into[first..], size, columns, count);
        }
    }

    public void Dispose() => file.Dispose();

    private static bool IsSingle(Field field, Precision precision) => field.Kind == FieldKind.Wave && precision == Precision.Single;

    private Span<byte> ByColumn<T>(ResultBlock block, int firstColumn, int columns)
        where T : unmanaged, INumberBase<T>
    {
        int count = block.Count,
            bytes = columns * count * Marshal.SizeOf<T>();
        if (buffer.Length < bytes)
            buffer = new byte[bytes];
        Span<T> values = MemoryMarshal.Cast<byte, T>(buffer.AsSpan(0, bytes));
        Transposition.Copy<double, T>(block.Values.AsSpan(firstColumn), layout.Width, values, count, count, columns);
        return buffer.AsSpan(0, bytes);
    }

    private void Gather<T>(long at, int count, int firstColumn, int columns, Span<double> into)
        where T : unmanaged, INumberBase<T>
    {
        T[] part = System.Buffers.ArrayPool<T>.Shared.Rent(columns * count);
        Fill(MemoryMarshal.AsBytes(part.AsSpan(0, columns * count)), at + (long)firstColumn * count * Marshal.SizeOf<T>());
        for (int c = 0; c < columns; c++)
        {
            Span<double> column = into.Slice(c * Members, count);
            ReadOnlySpan<T> source = part.AsSpan(c * count, count);
            int member = 0;
            for (; typeof(T) == typeof(float) && member + Vector<float>.Count <= count; member += Vector<float>.Count)
            {
                Vector.Widen(new Vector<T>(source[member..]).As<T, float>(), out Vector<double> low, out Vector<double> high);
                low.CopyTo(column[member..]);
                high.CopyTo(column[(member + Vector<double>.Count)..]);
            }
            for (; member < count; member++)
                column[member] = double.CreateTruncating(source[member]);
        }
        System.Buffers.ArrayPool<T>.Shared.Return(part);
    }

    private void Fill(Span<byte> bytes, long at)
    {
        for (int read; !bytes.IsEmpty; at += read, bytes = bytes[read..])
        {
            if ((read = RandomAccess.Read(file, bytes, at)) == 0)
                throw new EndOfStreamException("The file of saved members has been cut short.");
        }
    }

    private bool Recover()
    {
        long length = RandomAccess.GetLength(file);
        if (length < end + HeaderBytes)
            return false;
        Span<int> header = stackalloc int[HeaderBytes / sizeof(int)];
        Fill(MemoryMarshal.AsBytes(header), end);
        long at = end + HeaderBytes,
            stop = at + header[1] * rowBytes + header[2];
        if (header[0] != Members || header[1] <= 0 || header[2] < 0 || stop > length)
            return false;
        uint checksum = 0;
        for (byte[] part = new byte[1 << 20]; at < stop; at += part.Length)
        {
            Span<byte> bytes = part.AsSpan(0, (int)Math.Min(part.Length, stop - at));
            Fill(bytes, at);
            checksum = Checksum.Add<byte>(checksum, bytes);
        }
        if ((int)checksum != header[3])
            return false;
        byte[] text = new byte[header[2]];
        Fill(text, stop - text.Length);
        Accept(header[1], text);
        return true;
    }

    private void Accept(int count, byte[] messages)
    {
        if (messages.Length > 0)
            Messages.AddRange(JsonSerializer.Deserialize<Dictionary<int, string>>(messages)!);
        blocks.Add((end + HeaderBytes, Members, count));
        Members += count;
        end += HeaderBytes + count * rowBytes + messages.Length;
    }
}
