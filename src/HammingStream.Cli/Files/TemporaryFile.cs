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

/// <summary>
/// A file beside its target that takes the target's name when it is whole, and is removed otherwise. Where the system allows,
/// it has no name until then. While it has a temporary one, the <see cref="Sweeper"/> watches it.
/// </summary>
internal sealed class TemporaryFile : IDisposable
{
    private const string Prefix = ".hamming-";
    private const string Suffix = ".tmp";

    private readonly Input _input;
    private readonly Replacing _replacing;
    private readonly string _target;
    private readonly string _path;
    private readonly FileStream _stream;
    private readonly bool _startedUnnamed;
    private string? _backup;

    /// <param name="target">The full path that it is to have.</param>
    /// <param name="input">What it is made from. If that is a regular file, this one gets its metadata.</param>
    /// <param name="replacing">What may be at the target.</param>
    public TemporaryFile(string target, Input input, Replacing replacing)
    {
        _target = target;
        _input = input;
        _replacing = replacing;
        _path = NameBeside(target);

        // This is the time that the input had when it was opened. An output must not claim a later one.
        Modified = input.RegularFile is null ? null : input.Status!.Modified;
        FileStream? unnamed = UnnamedFile.TryCreate(Path.GetDirectoryName(target)!, Metadata.InitialMode(input));
        _startedUnnamed = unnamed is not null;
        _stream = unnamed ?? CreateNamed();
        Handle = _stream.SafeFileHandle;
    }

    public SafeFileHandle Handle { get; }

    /// <summary>The time that it is to have, or null to leave that to the system.</summary>
    public FileTime? Modified { get; set; }

    /// <summary>Whether a name is that of a temporary file, which another run may be writing.</summary>
    public static bool IsOne(string name) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) && name.EndsWith(Suffix, StringComparison.Ordinal);

    /// <summary>Has the file at the target set aside, and not replaced. Returns the path that it will have.</summary>
    public string KeepOldFile() => _backup ??= BackupName.For(_target);

    /// <param name="durable">Whether the data must be on the disk before the old file goes.</param>
    /// <param name="limit">The most permissions that it may get from its input.</param>
    public void Commit(bool durable, UnixFileMode limit)
    {
        if (Modified is { } time)
        {
            Metadata.SetTime(Handle, time);
        }

        Metadata.Copy(_input, Handle, isReplacement: _replacing == Replacing.ItsInput, limit);
        if (_startedUnnamed)
        {
            // A link replaces nothing, and not every file system syncs a file that has no name. Those cases need a rename.
            if (!durable && UnnamedFile.TryLink(Handle, _target))
            {
                _stream.Dispose();
                return;
            }

            Sweeper.Shared.Watch(_path);
            UnnamedFile.Link(Handle, _path);
        }

        if (durable)
        {
            // The first is sure to report a failure, and the second does what Windows and macOS need.
            Unix.Sync(Handle);
            _stream.Flush(flushToDisk: true);
        }

        _stream.Dispose();
        Sweeper.Shared.Commit(Rename);
        if (durable)
        {
            Unix.SyncDirectory(Path.GetDirectoryName(_target)!);
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        if (File.Exists(_path))
        {
            File.Delete(_path);
        }
    }

    private static string NameBeside(string target) =>
        Path.Join(Path.GetDirectoryName(target), Prefix + Path.GetRandomFileName() + Suffix);

    private FileStream CreateNamed()
    {
        Sweeper.Shared.Watch(_path);
        return Metadata.CreateFile(_path, _input, isReplacement: _replacing == Replacing.ItsInput);
    }

    private void Rename()
    {
        if (OperatingSystem.IsWindows() && _replacing == Replacing.ItsInput)
        {
            ReplaceOnWindows();
        }
        else if (_backup is not null)
        {
            ReplaceWithBackup(_backup);
        }
        else
        {
            File.Move(_path, _target, overwrite: _replacing != Replacing.Nothing);
        }
    }

    // File.Replace would overwrite a file that has taken the backup's name, and would copy where there are no hard links.
    private void ReplaceWithBackup(string backup)
    {
        File.Move(_target, backup);
        try
        {
            File.Move(_path, _target);
        }
        catch (Exception) when (!File.Exists(_target))
        {
            File.Move(backup, _target);
            throw;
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
}
