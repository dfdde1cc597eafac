namespace GpuHemo.Model;

/// <summary>What holds for a circulation as a whole.</summary>
public sealed record Circulation
{
    [Key("1/s", Allowed.HeartRate, "The rate at which every chamber beats, such as 60 bpm.")]
    public double? HeartRate { get; init; }

    [Key("m3", Allowed.Positive, "All the blood in a closed loop, with the unstressed volumes.", Default = "what it starts with")]
    public double? BloodVolume { get; init; }
}
