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

    /// <summary>Reads from disk, starting at a file.</summary>
    public SourceFiles(string entry) => (Entry, folder, fromDisk) = (entry, FolderOf(entry), true);

    /// <summary>Reads from texts kept earlier; the first is the entry.</summary>
    public SourceFiles(IEnumerable<KeyValuePair<string, string>> texts)
    {
        Texts = new(texts);
        (Entry, folder) = (Texts.GetAt(0).Key, FolderOf(Texts.GetAt(0).Key));
    }

    public string Entry { get; }

    /// <summary>By path relative to the entry's folder, in the order of reading.</summary>
    public OrderedDictionary<string, string> Texts { get; } = [];

    /// <summary>Where an encoding or a sheet had to be guessed.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The path of a file that another one names.</summary>
    public static string Beside(Place namedAt, string name) =>
        Path.Combine(Path.GetDirectoryName(namedAt.File) ?? "", name.Replace('\\', '/'));

    public bool Exists(string path) =>
        Key(path) is { } key && (Texts.ContainsKey(key) || (fromDisk && File.Exists(Workbook.Split(path).File)));

    /// <summary>Refuses an output that would replace one of these files, even with --force.</summary>
    public void Protect(string output)
    {
        if (fromDisk && Key(output) is { } key && Texts.Keys.Any(read => Workbook.Split(read).File == key))
            throw new InputException($"{output} is one of the inputs. Choose another name for the output.");
    }

    public string Read(string path, Place? namedAt = null, string key = "")
    {
        if (!Exists(path))
        {
            string what = Directory.Exists(path)
                ? $"{path} is a folder, not a file"
                : $"there is no file {Wording.Quote(Path.GetFileName(path))} at {path}";
            throw namedAt is { } place
                ? Findings.Fatal(place, $"{key}: {what}. Paths are relative to the file that names them.")
                : new InputException($"{what}. Check the path.");
        }
        if (Texts.TryGetValue(Key(path)!, out string? text))
            return text;
        try
        {
            (string name, string? sheet) = Workbook.Split(path);
            var file = new FileInfo(name);
            if (file.Length > Limits.FileBytes)
                throw Findings.Fatal(new(path, 0), $"the file is over the limit of {Limits.FileBytes >> 20} MB. Is it the right one?");
            // Devices and pipes report no length, and might never end.
            byte[] bytes = file.Length == 0 ? [] : File.ReadAllBytes(name);
            return Texts[Key(path)!] = Workbook.Matches(bytes)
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
