using System.Text;

namespace GpuHemo.IO.Storage;

/// <summary>Writes a file under a temporary name and renames it, so that it is either whole or not there.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string temporary = path + ".tmp";
        try
        {
            using (var stream = new BufferedFile(temporary))
                write(stream);
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Refuses to replace a file unless told to, and makes the folder for it.</summary>
    public static void Claim(string path, bool overwrite)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"'{path}' is a folder. Give the name of a file to write.");
        if (File.Exists(path) && !overwrite)
            throw new InputException($"{path} exists already. Choose another name with -o, or replace it with --force.");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    /// <summary>PureHDF seeks before each row of a dataset, and a seek empties the buffer. One that goes nowhere is skipped.</summary>
    private sealed class BufferedFile(string path)
        : FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.None, bufferSize: 1 << 20)
    {
        public override long Seek(long offset, SeekOrigin origin) =>
            origin == SeekOrigin.Begin && offset == Position ? offset : base.Seek(offset, origin);
    }
}
