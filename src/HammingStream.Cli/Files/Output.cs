namespace HammingStream.Cli.Files;

/// <summary>Where a command's result goes. Only a staged file is buffered. Failures name the output and not the input.</summary>
internal sealed class Output : OneWayStream
{
    private readonly Stream _stream;
    private readonly TemporaryFile? _temporary;
    private readonly bool _overwrite;

    private Output(string name, Stream stream, TemporaryFile? temporary = null, bool overwrite = false)
        : base(FileAccess.Write) => (Name, _stream, _temporary, _overwrite) = (name, stream, temporary, overwrite);

    public string Name { get; }

    public bool IsStandard { get; private init; }

    public long BytesWritten { get; private set; }

    public static Output Standard() => new("standard output", Console.OpenStandardOutput()) { IsStandard = true };

    /// <summary>A device or a FIFO, which is written directly.</summary>
    public static Output Direct(string path) => Guard(path, () => new Output(path, new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0)));

    /// <summary>A regular file, which appears only on <see cref="Commit"/>.</summary>
    public static Output Staged(string path, Input input, bool overwrite) => Guard(path, () =>
    {
        var temporary = new TemporaryFile(FileStatus.Resolve(path), input);
        return new Output(path, new WriteBehindStream(temporary.Stream), temporary, overwrite);
    });

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            _stream.Write(buffer);
            BytesWritten += buffer.Length;
        }
        catch (Exception exception) when (Explain(Name, exception) is { } failure)
        {
            throw failure;
        }
    }

    /// <summary>A staged file's bytes so far, from the start.</summary>
    public Stream ReadBack() => Guard(Name, () =>
    {
        _stream.Flush();
        _temporary!.Stream.Position = 0;
        return _temporary.Stream;
    });

    public void Commit(bool durable = false) => Guard(Name, () =>
    {
        _stream.Flush();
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
