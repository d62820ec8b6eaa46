using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>Where a command's result goes. It is unbuffered, and its failures name the output and not the input.</summary>
internal sealed class Output : OneWayStream
{
    public const string StandardName = "standard output";

    private readonly Stream _stream;
    private readonly TemporaryFile? _temporary;
    private readonly SafeFileHandle? _handle;
    private readonly bool _overwrite;
    private long _written;

    private Output(string name, Stream stream, TemporaryFile? temporary = null, bool overwrite = false)
        : base(FileAccess.Write) => (Name, _stream, _temporary, _handle, _overwrite) = (name, stream, temporary, temporary?.Stream.SafeFileHandle, overwrite);

    public string Name { get; }

    public bool IsStandard { get; private init; }

    /// <summary>Whether it is a temporary file, which nobody reads before it is whole.</summary>
    public bool IsStaged => _temporary is not null;

    public long BytesWritten => Volatile.Read(ref _written);

    public static Output Standard() => new(StandardName, Console.OpenStandardOutput()) { IsStandard = true };

    /// <summary>A device or a FIFO, which is written directly.</summary>
    public static Output Direct(string path) => Guard(path, () => new Output(path, new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0)));

    /// <summary>A regular file, which appears only on <see cref="Commit"/>.</summary>
    public static Output Staged(string path, Input input, bool overwrite) => Guard(path, () =>
    {
        var temporary = new TemporaryFile(FileStatus.Resolve(path), input);
        return new Output(path, temporary.Stream, temporary, overwrite);
    });

    public override void Write(ReadOnlySpan<byte> buffer) => WriteAt(buffer, _written);

    /// <summary>A staged file takes its bytes in any order, from any thread. Any other output must get them in order.</summary>
    public void WriteAt(ReadOnlySpan<byte> buffer, long offset)
    {
        try
        {
            if (_handle is null)
            {
                _stream.Write(buffer);
            }
            else
            {
                RandomAccess.Write(_handle, buffer, offset);
            }

            Interlocked.Add(ref _written, buffer.Length);
        }
        catch (Exception exception) when (Explain(Name, exception) is { } failure)
        {
            throw failure;
        }
    }

    public void Commit(bool durable = false) => Guard(Name, () =>
    {
        _temporary?.Commit(_overwrite, durable);
        return this;
    });

    protected override void Dispose(bool disposing)
    {
        _temporary?.Dispose();
        _stream.Dispose();
        base.Dispose(disposing);
    }

    private static T Guard<T>(string name, Func<T> action)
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

    // The runtime reports EFBIG as an argument out of range.
    private static FileException? Explain(string name, Exception exception) => exception is ArgumentOutOfRangeException
        ? new FileException(name, "The file is too large for its file system or for the size limit. Write somewhere else with -o.")
        : FileException.IsExpected(exception) ? FileException.From(name, exception) : null;
}
