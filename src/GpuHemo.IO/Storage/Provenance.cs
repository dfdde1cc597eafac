using System.Reflection;

namespace GpuHemo.IO.Storage;

/// <summary>One of Count consecutive parts of a study's members; Index counts from 0.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public int First(int members) => (int)((long)members * Index / Count);

    public int End(int members) => (int)((long)members * (Index + 1) / Count);

    public override string ToString() => $"{Index}/{Count}";
}

/// <summary>What decides a member's numbers. Saved blocks and shards are combined only if all of it agrees.</summary>
internal sealed record Provenance(string Digest, string Version, string Method, string Device, string Precision)
{
    /// <summary>With the commit, if the build knew it.</summary>
    public static string ThisVersion { get; } =
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Provenance Of(Cases.Input input, string device) =>
        new(input.Digest, ThisVersion, input.Plan.SolvedBy, device, input.Plan.Precision.ToString().ToLowerInvariant());

    /// <summary>How it differs from another, if it does.</summary>
    public string? Difference(Provenance other) =>
        Digest != other.Digest ? "a different input or different options"
        : Version != other.Version ? $"version {Version}, not {other.Version}"
        : this != other ? $"{Device} in {Precision} precision, not {other.Device} in {other.Precision}"
        : null;
}
