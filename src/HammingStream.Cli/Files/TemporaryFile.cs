using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>What an output may take the place of.</summary>
internal enum Replacing
{
    Nothing,
    AnyFile,
    ItsInput,
}

/// <summary>A file beside its target that takes the target's name when it is whole, and is removed otherwise.</summary>
internal sealed class TemporaryFile : IDisposable
{
    private const string Prefix = ".hamming-";
    private const string Suffix = ".tmp";

    private readonly Lock _lock = new();
    private readonly Interruption _interruption;
    private readonly Input _input;
    private readonly Replacing _replacing;
    private readonly string _target;
    private readonly string _path;
    private readonly FileStream _stream;
    private bool _isInterrupted;
    private bool _isCommitted;

    /// <param name="target">The full path that it is to have.</param>
    /// <param name="input">What it is made from. If that is a regular file, this one gets its metadata.</param>
    /// <param name="replacing">What may be at the target.</param>
    public TemporaryFile(string target, Input input, Replacing replacing)
    {
        _target = target;
        _input = input;
        _replacing = replacing;
        _path = NameBeside(target);
        lock (_lock)
        {
            _interruption = new Interruption(Abandon);
            _stream = Metadata.CreateFile(_path, input, isReplacement: replacing == Replacing.ItsInput);
        }

        Handle = _stream.SafeFileHandle;
    }

    public SafeFileHandle Handle { get; }

    /// <summary>Whether a name is that of a temporary file, which another run may be writing.</summary>
    public static bool IsOne(string name) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) && name.EndsWith(Suffix, StringComparison.Ordinal);

    /// <param name="durable">Whether the data must be on the disk before the old file goes.</param>
    public void Commit(bool durable)
    {
        Metadata.Copy(_input, Handle, isReplacement: _replacing == Replacing.ItsInput);
        if (durable)
        {
            // The first is sure to report a failure, and the second does what Windows and macOS need.
            Unix.Sync(Handle);
            _stream.Flush(flushToDisk: true);
        }

        _stream.Dispose();
        lock (_lock)
        {
            if (!_isInterrupted)
            {
                Rename();
                _isCommitted = true;
            }
        }

        if (!_isCommitted)
        {
            // The signal is about to end the process, which must not report success first.
            Thread.Sleep(Timeout.Infinite);
        }

        if (durable)
        {
            Unix.SyncDirectory(Path.GetDirectoryName(_target)!);
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        Remove();
        _interruption.Dispose();
    }

    private static string NameBeside(string target) =>
        Path.Join(Path.GetDirectoryName(target), Prefix + Path.GetRandomFileName() + Suffix);

    private void Rename()
    {
        if (OperatingSystem.IsWindows() && _replacing == Replacing.ItsInput)
        {
            ReplaceOnWindows();
        }
        else
        {
            File.Move(_path, _target, overwrite: _replacing != Replacing.Nothing);
        }
    }

    // Only Replace keeps a file's ACL and its alternate streams. It takes several steps, so the old file is set aside
    // until the last has worked.
    private void ReplaceOnWindows()
    {
        // Windows does not replace a file that is open.
        _input.Dispose();
        string aside = NameBeside(_target);
        try
        {
            File.Replace(_path, _target, aside);
        }
        catch (Exception) when (!File.Exists(_target))
        {
            File.Move(aside, _target);
            throw;
        }

        File.Delete(aside);
    }

    private void Abandon()
    {
        lock (_lock)
        {
            _isInterrupted = true;
            Remove();
        }
    }

    private void Remove()
    {
        if (!_isCommitted && File.Exists(_path))
        {
            File.Delete(_path);
        }
    }
}
