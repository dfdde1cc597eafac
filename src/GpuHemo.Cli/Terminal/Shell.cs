using System.Diagnostics;
using GpuHemo.IO.Cases;

namespace GpuHemo.Cli.Terminal;

/// <summary>The program's surroundings. What a command was asked for goes to Output; progress and messages go to Messages.</summary>
internal class Shell(TextWriter output, TextWriter messages, bool isTerminal, CancellationToken cancel)
{
    private const int BarWidth = 30;
    private readonly Lock gate = new();
    private (long Time, int Done)? first;
    private long lastShown;
    private bool barShown;
    private string stage = "";

    public TextWriter Output => output;
    public TextWriter Messages => messages;
    public CancellationToken Cancel => cancel;

    /// <summary>What has been said with "note: " and with "warning: ", without those words.</summary>
    public List<string> Notes { get; } = [];
    public List<string> Warnings { get; } = [];

    /// <summary>The columns that a table may take.</summary>
    public int Width { get; init; } = int.MaxValue;

    /// <summary>COLUMNS, or else the width of the terminal. A file or a pipe has no limit.</summary>
    public static int ConsoleWidth() =>
        int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int columns) && columns > 0 ? columns
        : Console.IsOutputRedirected ? int.MaxValue
        : Console.WindowWidth is > 0 and var width ? width
        : 80;

    /// <summary>Prints a table, whose first <paramref name="textColumns"/> are flush left, so that it fits.</summary>
    public void Print(IEnumerable<string[]> rows, int textColumns = 1, int keyColumns = 1) =>
        Print(TextTable.Format(rows, Width, textColumns, keyColumns));

    public void Print(string text)
    {
        lock (gate)
        {
            messages.Write(barShown ? "\r\e[K" : "");
            barShown = false;
            output.WriteLine(text);
        }
    }

    public virtual void Say(string message)
    {
        lock (gate)
        {
            if (message.Split(": ", 2) is [var kind and ("note" or "warning"), var text])
                (kind == "note" ? Notes : Warnings).Add(text);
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
            Show(text, (double)done / total);
        }
    }

    /// <summary>The same for work that is not counted in members. The text begins with the name of its stage and a colon.</summary>
    public void Progress(string text, double share)
    {
        lock (gate)
        {
            if (!isTerminal && text.Split(':')[0] == stage && Stopwatch.GetElapsedTime(lastShown).TotalSeconds < 1)
                return;
            (stage, lastShown) = (text.Split(':')[0], Stopwatch.GetTimestamp());
            Show(text, share);
        }
    }

    /// <summary>A bar that wrapped could not be drawn over, so it shrinks and is cut to the width.</summary>
    protected virtual void Show(string text, double share)
    {
        int room = Math.Min(Width, 120) - 1,
            width = Math.Clamp(room - text.Length - 3, 10, BarWidth),
            filled = (int)(width * share);
        string bar = $"[{new string('#', filled)}{new string('.', width - filled)}] {text}";
        if (isTerminal)
            messages.Write($"\r\e[K{bar[..Math.Min(bar.Length, room)]}");
        else
            messages.WriteLine(text);
        barShown = isTerminal;
    }
}
