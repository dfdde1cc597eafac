using System.Diagnostics;

namespace GpuHemo.IO.Running;

/// <summary>Says once that a run will be long, as soon as its own members have shown how fast they go.</summary>
/// <param name="members">Those that are left to run.</param>
/// <param name="round">Those that are solved side by side, and so finish together.</param>
/// <param name="say">Takes the message.</param>
/// <param name="elapsed">The seconds since the run began, if not by the clock.</param>
internal sealed class RunForecast(int members, int round, Action<string> say, Func<double>? elapsed = null)
{
    private const double LongRun = 600;

    /// <summary>The rate is measured over at least this many seconds, and over two rounds unless the first takes longer than the second number.</summary>
    private const double LeastWindow = 3,
        LongestWait = 20;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private (double Time, int Done)? first;
    private bool said;

    /// <summary>Takes the time that a trial predicts for one round, before any member has finished.</summary>
    public void Expect(double secondsPerRound)
    {
        if (secondsPerRound > LongestWait)
            Announce(secondsPerRound * Math.Ceiling((double)members / round));
    }

    public void Finished(int done)
    {
        lock (gate)
        {
            double now = elapsed?.Invoke() ?? Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (said || done < round)
                return;
            // The first round also pays for compiling, so it counts only if it is long.
            (double since, int before) = first ??= (now, done);
            if (now - since >= LeastWindow && done - before >= round)
                Announce((now - since) / (done - before) * members);
            else if (now > LongestWait)
                Announce(now / done * members);
        }
    }

    private void Announce(double seconds)
    {
        if (said || seconds <= LongRun)
            return;
        said = true;
        say(
            $"This is a long run: about {(seconds > 5400 ? $"{seconds / 3600:N1} hours" : $"{seconds / 60:N0} minutes")} at the rate measured here. "
                + "Ctrl-C stops it and keeps the blocks that are finished."
        );
    }
}
