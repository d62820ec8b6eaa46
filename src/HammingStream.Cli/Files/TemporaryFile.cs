using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>A file beside its target that takes the target's name when it is whole, and is removed otherwise.</summary>
internal sealed class TemporaryFile : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode GroupBits = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;

    private readonly Lock _lock = new();
    private readonly Interruption _interruption;
    private readonly Input _model;
    private readonly string _target;
    private readonly string _path;
    private bool _interrupted;

    /// <param name="target">The full path that it is to have.</param>
    /// <param name="model">The input, whose owner, permissions and modification time it gets if that is a regular file.</param>
    public TemporaryFile(string target, Input model)
    {
        (_target, _model) = (target, model);
        _path = Path.Join(Path.GetDirectoryName(target), $".hamming-{Path.GetRandomFileName()}.tmp");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.Delete, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && model.RegularFile is { } file)
        {
            options.UnixCreateMode = File.GetUnixFileMode(file.SafeFileHandle) & OwnerOnly;
        }

        lock (_lock)
        {
            _interruption = new Interruption(Abandon);
            Stream = new FileStream(_path, options);
        }
    }

    public FileStream Stream { get; }

    /// <param name="overwrite">Whether to replace a file at the target.</param>
    /// <param name="durable">Whether the data must be on the disk before the old file goes.</param>
    public void Commit(bool overwrite, bool durable)
    {
        if (_model.RegularFile is { } file)
        {
            CopyMetadata(file.SafeFileHandle);
        }

        Stream.Flush(flushToDisk: durable);
        Stream.Dispose();
        lock (_lock)
        {
            if (!_interrupted)
            {
                File.Move(_path, _target, overwrite);
            }
        }

        if (_interrupted)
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
        Stream.Dispose();
        Remove();
        _interruption.Dispose();
    }

    private void Abandon()
    {
        lock (_lock)
        {
            _interrupted = true;
            Remove();
        }
    }

    private void Remove()
    {
        if (File.Exists(_path))
        {
            File.Delete(_path);
        }
    }

    private void CopyMetadata(SafeFileHandle from)
    {
        SafeFileHandle to = Stream.SafeFileHandle;
        try
        {
            File.SetLastWriteTimeUtc(to, File.GetLastWriteTimeUtc(from));
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(to, CopyOwner(to, File.GetUnixFileMode(from)));
            }
        }
        catch (UnauthorizedAccessException)
        {
            // Some file systems, such as FAT, have no permissions to set. The data is no worse for it.
        }
    }

    /// <summary>Returns the permissions that are safe with the owner and group that the file could be given.</summary>
    private UnixFileMode CopyOwner(SafeFileHandle to, UnixFileMode mode)
    {
        if (_model.Status?.Owner is not var (user, group))
        {
            return mode & ~(UnixFileMode.SetUser | UnixFileMode.SetGroup);
        }

        if (!Unix.TrySetOwner(to, uint.MaxValue, group))
        {
            // Another group gets no more than everyone else had.
            mode &= ~(GroupBits | UnixFileMode.SetGroup) | ((UnixFileMode)((int)mode << 3) & GroupBits);
        }

        return Unix.TrySetOwner(to, user, uint.MaxValue) ? mode : mode & ~UnixFileMode.SetUser;
    }
}
