using System.Text;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>
/// The one place where users' files are read. It keeps the text of what it has read, so that a result can carry its whole input.
/// </summary>
internal sealed class SourceFiles
{
    private readonly string folder;
    private readonly bool fromDisk;

    /// <summary>The overrides that are added to kept texts, whose files are on the disk.</summary>
    private readonly HashSet<string> added = [];

    /// <summary>The full paths of what has been read from the disk.</summary>
    private readonly HashSet<string> opened = [];

    /// <summary>Reads from disk, starting at a file.</summary>
    public SourceFiles(string entry) => (Entry, folder, fromDisk) = (entry, FolderOf(entry), true);

    /// <summary>Reads from texts kept earlier; the first is the entry.</summary>
    /// <param name="texts">By the keys of <see cref="Texts"/>.</param>
    /// <param name="overrides">Further overrides. A file that one of them names is read anew, even if it was kept.</param>
    public SourceFiles(IEnumerable<KeyValuePair<string, string>> texts, params IEnumerable<string> overrides)
    {
        added = [.. overrides.Select(text => Place.OfOverride(text).File)];
        Texts = new(texts.Where(text => !added.Any(option => text.Key.StartsWith($"{option}: ", StringComparison.Ordinal))));
        (Entry, folder) = (Texts.GetAt(0).Key, FolderOf(Texts.GetAt(0).Key));
    }

    public string Entry { get; }

    /// <summary>In the order of reading, by path relative to the entry's folder; or by the override that names a file, and its path there.</summary>
    public OrderedDictionary<string, string> Texts { get; } = [];

    /// <summary>Where an encoding or a sheet had to be guessed.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The path of a file that another one names. One that an override names is relative to the current folder.</summary>
    public static string Beside(Place namedAt, string name) =>
        namedAt.IsOverride ? name : Path.Combine(Path.GetDirectoryName(namedAt.File) ?? "", name.Replace('\\', '/'));

    public bool Exists(string path) =>
        Key(path) is { } key && (Texts.ContainsKey(key) || (fromDisk && File.Exists(Workbook.Split(path).File)));

    /// <summary>Refuses an output that would replace one of these files, even with --force.</summary>
    public void Protect(string output)
    {
        if (Key(output) is not null && opened.Contains(Path.GetFullPath(output)))
            throw new InputException($"{output} is one of the inputs. Choose another name for the output.");
    }

    public string Read(string path, Place? namedAt = null, string key = "")
    {
        (string? kept, bool exists) = (Key(path), Exists(path));
        if (
            namedAt is { IsOverride: true, File: var option }
            && $"{option}: {path}" is var own
            && (fromDisk || added.Contains(option) || Texts.ContainsKey(own))
        )
            (kept, exists) = (own, Texts.ContainsKey(own) || File.Exists(Workbook.Split(path).File));
        // The first release kept an override's file by its path from the entry's folder, and a result does not say where that was.
        else if (
            namedAt is { IsOverride: true }
            && !exists
            && Texts.Keys.LastOrDefault(each => each.EndsWith($"/{path}", StringComparison.Ordinal)) is { } earlier
        )
            (kept, exists) = (earlier, true);
        if (!exists)
        {
            string what = Directory.Exists(path)
                ? $"{path} is a folder, not a file"
                : $"there is no file {Wording.Quote(Path.GetFileName(path))} at {path}";
            throw namedAt is { } place
                ? Findings.Fatal(
                    place,
                    $"{key}: {what}. Paths are relative to the {(place.IsOverride ? "current folder" : "file that names them")}."
                )
                : new InputException($"{what}. Check the path.");
        }
        if (Texts.TryGetValue(kept!, out string? text))
            return text;
        try
        {
            (string name, string? sheet) = Workbook.Split(path);
            var file = new FileInfo(name);
            if (file.Length > Limits.FileBytes)
                throw Findings.Fatal(new(path, 0), $"the file is over the limit of {Limits.FileBytes >> 20} MB. Is it the right one?");
            // Devices and pipes report no length, and might never end.
            byte[] bytes = file.Length == 0 ? [] : File.ReadAllBytes(name);
            opened.Add(file.FullName);
            return Texts[kept!] = Workbook.Matches(bytes)
                ? Workbook.ToText(bytes, sheet, new(name, 0), Notes)
                : Decode(bytes, new(path, 1));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Findings.Fatal(new(path, 0), $"the file cannot be read. {fault.Message}");
        }
    }

    private static string FolderOf(string entry) =>
        entry.Length == 0 || entry.Contains('\0') ? "." : Path.GetDirectoryName(Path.GetFullPath(entry)) ?? entry;

    private string? Key(string path) =>
        path.Length == 0 || path.Contains('\0')
            ? null
            : (Path.IsPathRooted(path) && !fromDisk ? Rooted(path) : Path.GetRelativePath(folder, path).Replace('\\', '/'));

    /// <summary>A stored input may name a file by an absolute path; it was kept under a relative one with the same ending.</summary>
    private string? Rooted(string path) =>
        Texts
            .Keys.Where(key =>
                path.Replace('\\', '/').EndsWith("/" + key.Replace("../", "", StringComparison.Ordinal), StringComparison.Ordinal)
            )
            .MaxBy(key => key.Length);

    private string Decode(byte[] bytes, Place place)
    {
        Encoding guess =
            bytes is [not 0, 0, ..] ? Encoding.Unicode
            : bytes is [0, not 0, ..] ? Encoding.BigEndianUnicode
            : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
        string text = reader
            .ReadToEnd()
            .TrimStart('\uFEFF')
            .TrimEnd('\u001A', '\0')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
        if (reader.CurrentEncoding.CodePage == 1252)
            Notes.Add($"{place.File}: it is not UTF-8, so it is read as Windows-1252. If names look wrong, save it as UTF-8.");
        if (text.Contains('\0'))
            throw Findings.Fatal(place, "this is not a text file. Check that the path names the right one.");
        if (text.StartsWith("version https://git-lfs", StringComparison.Ordinal))
            throw Findings.Fatal(
                place,
                "this is a Git LFS pointer, not the data it stands for. Run 'git lfs pull' where the file came from."
            );
        return text;
    }
}
