using System.Text.Json;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;

namespace GpuHemo.IO.Storage;

/// <summary>All of an input's files and overrides in one JSON file, for jobs that run long after their input may have been edited.</summary>
internal sealed record FrozenInput(string[] Names, string[] Texts, string[] Overrides)
{
    public const string Extension = ".frozen";

    public static void Save(Input input, string path) =>
        AtomicFile.Write(path, stream =>
            JsonSerializer.Serialize(
                stream,
                new FrozenInput([.. input.Files.Texts.Keys], [.. input.Files.Texts.Values], [.. input.Overrides])
            )
        );

    public static Input Load(string path, IReadOnlyList<string> overrides)
    {
        try
        {
            if (
                JsonSerializer.Deserialize<FrozenInput>(new SourceFiles(path).Read(path)) is
                { Names: [_, ..], Texts: [_, ..], Overrides: not null } frozen
            )
                return new(
                    new SourceFiles(frozen.Names.Zip(frozen.Texts, KeyValuePair.Create), overrides),
                    [.. frozen.Overrides, .. overrides]
                );
        }
        catch (JsonException)
        {
            // It is refused below, like any other file that is not whole.
        }
        throw new InputException($"{path} is not an input that 'gpuhemo submit' has frozen. Submit the study again.");
    }
}
