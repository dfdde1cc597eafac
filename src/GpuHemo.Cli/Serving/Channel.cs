using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GpuHemo.Cli.Serving;

/// <summary>
/// Messages over two streams. A message is one line of JSON, followed by as many raw bytes as its key "bytes" says. Arrays travel in
/// those, in the machine's own byte order.
/// </summary>
internal sealed class Channel(Stream input, Stream output)
{
    private readonly Lock turn = new();

    /// <summary>
    /// The requests, until the input ends. They are read on a thread of their own, so that <paramref name="ended"/> is told at once when
    /// the caller goes away, even in the middle of a long request.
    /// </summary>
    public IEnumerable<(JsonObject Request, byte[] Data)> Requests(Action ended, CancellationToken cancel)
    {
        BlockingCollection<(JsonObject, byte[])> queue = [];
        void ReadAll()
        {
            try
            {
                using var buffered = new BufferedStream(input);
                while (ReadLine(buffered) is { } line && JsonNode.Parse(line) is JsonObject request)
                {
                    byte[] data = new byte[Math.Max(0, (int?)request["bytes"] ?? 0)];
                    buffered.ReadExactly(data);
                    queue.Add((request, data), CancellationToken.None);
                }
            }
            catch (Exception fault) when (fault is IOException or JsonException or FormatException or InvalidOperationException)
            {
                // After a message that is cut off or is none, the next one cannot be found.
            }
            queue.CompleteAdding();
            ended();
        }
        new Thread(ReadAll) { IsBackground = true }.Start();
        return queue.GetConsumingEnumerable(cancel);
    }

    /// <summary>It may be called from any thread.</summary>
    public void Send(JsonObject message, ReadOnlySpan<byte> data = default)
    {
        message["bytes"] = data.Length;
        lock (turn)
        {
            output.Write(Encoding.UTF8.GetBytes(message.ToJsonString() + "\n"));
            output.Write(data);
            output.Flush();
        }
    }

    private static byte[]? ReadLine(Stream stream)
    {
        List<byte> line = [];
        for (int next; (next = stream.ReadByte()) != '\n'; line.Add((byte)next))
        {
            if (next < 0)
                return null;
        }
        return [.. line];
    }
}
