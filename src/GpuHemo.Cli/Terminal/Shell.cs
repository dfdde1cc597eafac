using System.Diagnostics;
using GpuHemo.IO.Cases;

namespace GpuHemo.Cli.Terminal;

/// <summary>The program's surroundings. What a command was asked for goes to Output; progress and messages go to Messages.</summary>
internal sealed class Shell(TextWriter output, TextWriter messages, bool isTerminal, CancellationToken cancel)
{
    private const int BarWidth = 30;
    private readonly Lock gate = new();
    private (long Time, int Done)? first;
    private long lastShown;
    private bool barShown;

    public TextWriter Output => output;
    public TextWriter Messages => messages;
    public CancellationToken Cancel => cancel;

    public void Say(string message)
    {
        lock (gate)
        {
            messages.WriteLine(barShown ? $"\r\e[K{message}" : message);
            barShown = false;
        }
    }

    /// <summary>Says how an input was understood and what looks wrong in it.</summary>
    public void Review(Input input)
    {
        foreach (string note in input.Notes)
            Say($"note: {note}");
        foreach (string warning in input.Warnings)
            Say($"warning: {warning}");
    }

    /// <summary>A bar that redraws itself on a terminal, and a plain line every few seconds elsewhere.</summary>
    public void Progress(int done, int total)
    {
        lock (gate)
        {
            long now = Stopwatch.GetTimestamp();
            if (first is null)
                (first, lastShown) = ((now, done), now);
            if (total == 1 || (done < total && Stopwatch.GetElapsedTime(lastShown, now).TotalSeconds < (isTerminal ? 0.1 : 3)))
                return;
            lastShown = now;
            double left =
                Stopwatch.GetElapsedTime(first.Value.Time, now).TotalSeconds * (total - done) / Math.Max(1, done - first.Value.Done);
            string text = $"{done:N0} of {total:N0} members" + (done < total ? $", {left:N0} s to go" : "");
            int filled = (int)((long)BarWidth * done / total);
            if (isTerminal)
                messages.Write($"\r\e[K[{new string('#', filled)}{new string('.', BarWidth - filled)}] {text}");
            else
                messages.WriteLine(text);
            barShown = isTerminal;
        }
    }
}
