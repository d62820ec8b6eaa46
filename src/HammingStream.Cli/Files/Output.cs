using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>Where a command's result goes. It is unbuffered, and its failures name the output and not the input.</summary>
internal sealed class Output : OneWayStream
{
    public const string StandardName = "standard output";

    private readonly Stream? _direct;
    private readonly TemporaryFile? _temporary;
    private long _written;

    private Output(string name, Stream? direct, TemporaryFile? temporary)
        : base(FileAccess.Write)
    {
        Name = name;
        _direct = direct;
        _temporary = temporary;
    }

    public string Name { get; }

    public bool IsStandard { get; private init; }

    /// <summary>Whether it is a temporary file, which nobody reads before it is whole.</summary>
    public bool IsStaged => _temporary is not null;

    /// <summary>Whether it is a staged file, or a block device that was opened by name.</summary>
    public bool IsStored => IsStaged || (!IsStandard && IsBlockDevice);

    public long BytesWritten => Volatile.Read(ref _written);

    /// <summary>What a direct output writes to.</summary>
    private SafeFileHandle? DirectHandle { get; init; }

    private bool IsBlockDevice => DirectHandle is { } handle && FileStatus.Of(handle)?.Kind == FileKind.BlockDevice;

    public static Output Standard() => new(StandardName, StandardStreams.OpenOutput(), temporary: null)
    {
        IsStandard = true,
        DirectHandle = StandardStreams.OutputHandle,
    };

    /// <summary>A device or a FIFO, or with another mode a file, that is written directly.</summary>
    public static Output Direct(string path, FileMode mode = FileMode.Open) => Guard(path, () =>
    {
        string target = mode == FileMode.Open ? path : Paths.Resolve(path);
        var file = new FileStream(target, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        return new Output(path, file, temporary: null) { DirectHandle = file.SafeFileHandle };
    });

    /// <summary>A regular file, which appears only on <see cref="Commit"/>.</summary>
    public static Output Staged(string path, Input input, Replacing replacing) =>
        Guard(path, () => new Output(path, direct: null, new TemporaryFile(Paths.Resolve(path), input, replacing)));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            if (_temporary is null)
            {
                _direct!.Write(buffer);
            }
            else
            {
                RandomAccess.Write(_temporary.Handle, buffer, _written);
            }

            Interlocked.Add(ref _written, buffer.Length);
        }
        catch (Exception exception) when (Explain(Name, exception) is { } failure)
        {
            StandardStreams.ExitIfPipeClosed(exception);
            throw new FileException(Name, failure.Problem) { EndsRun = IsStandard };
        }
    }

    /// <summary>Gives a staged file this time, and not its input's.</summary>
    public void SetModified(FileTime time) => _temporary?.Modified = time;

    /// <inheritdoc cref="TemporaryFile.KeepOldFile"/>
    public string KeepOldFile() => _temporary!.KeepOldFile();

    /// <param name="durable">Whether a staged file must be on the disk before this returns.</param>
    /// <param name="limit">The most permissions that a staged file may get from its input.</param>
    public void Commit(bool durable = false, UnixFileMode limit = Metadata.NoLimit) => Guard(Name, () =>
    {
        _temporary?.Commit(durable, limit);

        // A write to a block device only reaches the cache. Nothing but a sync tells whether the device took it.
        if (DirectHandle is { } device && IsBlockDevice)
        {
            // The first is sure to report a failure, and the second does what Windows and macOS need.
            Unix.Sync(device);
            RandomAccess.FlushToDisk(device);
        }

        return this;
    });

    /// <summary>Describes a failure to write, or returns null if the exception is not one.</summary>
    public static FileException? Explain(string name, Exception exception)
    {
        // The runtime reports EFBIG as an argument out of range.
        if (exception is ArgumentOutOfRangeException)
        {
            return new FileException(name, "The file is too large for its file system or for the size limit. Write somewhere else.");
        }

        return FileException.IsExpected(exception) ? FileException.From(name, exception) : null;
    }

    protected override void Dispose(bool disposing)
    {
        _temporary?.Dispose();
        _direct?.Dispose();
        base.Dispose(disposing);
    }

    private static Output Guard(string name, Func<Output> action)
    {
        try
        {
            return action();
        }
        catch (Exception exception) when (Explain(name, exception) is { } failure)
        {
            throw failure;
        }
    }
}
