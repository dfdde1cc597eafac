using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GpuHemo.IO.Storage;

/// <summary>
/// Writes a file under a temporary name, waits until it is on the disk, and renames it, so that even after a power cut it is either
/// whole or not there.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<FileStream> write, bool overwrite = true)
    {
        string temporary = path + ".tmp";
        try
        {
            using (var stream = new BufferedFile(temporary))
            {
                write(stream);
                stream.Finish();
            }
            File.Move(temporary, path, overwrite);
            SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), leaveOpen: true)
            {
                NewLine = "\n",
            };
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

    /// <summary>Claims a file for a long run, and keeps other runs from it until the lock is disposed or the process ends.</summary>
    public static IDisposable Lock(string path, bool overwrite)
    {
        // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
        static bool IsHeld(IOException fault) => fault.HResult is 11 or 35 or unchecked((int)0x80070020);
        Claim(path, overwrite);
        try
        {
            return File.OpenHandle(path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose);
        }
        catch (IOException fault) when (IsHeld(fault))
        {
            throw new InputException($"another run is writing {path}. Wait for it, or choose another name with -o.");
        }
    }

    /// <summary>A new name lasts only once its folder is on the disk too. .NET cannot open a folder, and Windows has no need to.</summary>
    private static void SyncFolder(string folder)
    {
        if (OperatingSystem.IsWindows() || Open([.. Encoding.UTF8.GetBytes(folder), 0], flags: 0) is not (>= 0 and var descriptor))
            return;
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    [DllImport("libc", EntryPoint = "open"), DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Open(byte[] path, int flags);

    /// <summary>A long file goes to the disk while it is still being written, so that little is left to wait for at its end.</summary>
    private sealed class BufferedFile : FileStream
    {
        private const long BytesBetweenFlushes = 32 << 20;

        private readonly SafeFileHandle handle;
        private Task flushing = Task.CompletedTask;
        private long unflushed;

        public BufferedFile(string path)
            : base(path, FileMode.Create, FileAccess.ReadWrite, FileShare.None, bufferSize: 1 << 20) => handle = SafeFileHandle;

        /// <summary>PureHDF seeks before each row of a dataset, and a seek empties the buffer. One that goes nowhere is skipped.</summary>
        public override long Seek(long offset, SeekOrigin origin) =>
            origin == SeekOrigin.Begin && offset == Position ? offset : base.Seek(offset, origin);

        public override void Write(byte[] buffer, int offset, int count)
        {
            base.Write(buffer, offset, count);
            if ((unflushed += count) < BytesBetweenFlushes || !flushing.IsCompletedSuccessfully)
                return;
            unflushed = 0;
            flushing = Task.Factory.StartNew(
                () => RandomAccess.FlushToDisk(handle),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }

        /// <summary>The system reports a failed write to one flush only, so an earlier one's failure is thrown here.</summary>
        public void Finish()
        {
            flushing.GetAwaiter().GetResult();
            Flush(flushToDisk: true);
        }
    }
}
