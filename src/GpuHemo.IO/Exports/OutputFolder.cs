using GpuHemo.IO.Storage;

namespace GpuHemo.IO.Exports;

/// <summary>A folder to write files into, none of which is replaced unless that was asked for.</summary>
internal sealed class OutputFolder(string path, bool overwrite)
{
    public int Written { get; private set; }

    public void Write(string name, Action<TextWriter> write) => AtomicFile.WriteText(Claim(name), write);

    public void WriteBytes(string name, Action<FileStream> write) => AtomicFile.Write(Claim(name), write);

    private string Claim(string name)
    {
        if (File.Exists(path) || path.Length == 0)
            throw new InputException($"'{path}' is not a folder. Give the name of one.");
        AtomicFile.Claim(Path.Combine(path, name), overwrite);
        Written++;
        return Path.Combine(path, name);
    }
}
