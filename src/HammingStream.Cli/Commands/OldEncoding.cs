using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>The encoded file that an update finds in its output's place, and the rule for what becomes of it.</summary>
/// <remarks>
/// An edit usually changes both a file's time and its length, and rot changes neither. If just one has changed it could
/// be either, because a copy or a change of the clocks moves times, and some programs keep them.
/// </remarks>
internal sealed class OldEncoding
{
    // Up to this length, a file takes less time to read through than to seek in.
    private const int LongestReadWhole = 128 * 1024;

    private readonly string _path;
    private readonly FileStatus _status;
    private readonly FormatRequest _request;

    // Null if the file is too damaged to tell.
    private readonly long? _dataLength;

    private OldEncoding(string path, FileStatus status, FormatRequest request)
    {
        _path = path;
        _status = status;
        _request = request;

        // Damage stops a straight read, but need not hide the length from a seek.
        long? counted = status.Length <= LongestReadWhole ? TryRead(CountData) : null;
        _dataLength = counted ?? TryRead(SeekDataLength);
    }

    // Archive options read both formats that have frames, and can seek in them.
    private HammingOptions Reader =>
        _request.Options is { Format: HammingFormat.Packed or HammingFormat.Unpacked } bare ? bare : HammingOptions.Archive;

    /// <summary>Returns null if no regular file is there.</summary>
    public static OldEncoding? At(string path, FormatRequest request) =>
        FileStatus.Of(path) is { Kind: FileKind.Regular } status ? new OldEncoding(path, status, request) : null;

    /// <summary>Whether the input's time and length, and any format that was asked for, all match.</summary>
    public bool IsUpToDate(Input input) => input.RegularFile is not null
        && HasTimeOf(input)
        && HasLengthOf(input)
        && _request.Allows(input.Status!.Length, _status.Length)
        && HasCodeAskedFor(input);

    /// <summary>Says why it may be the only good copy of its data, or returns null if it can simply be replaced.</summary>
    public string? ReasonToKeep(Input input)
    {
        if (input.RegularFile is null)
        {
            return $"It is not a regular file, so it cannot be compared with {_path}.";
        }

        bool isEdited = _dataLength is not null && !HasLengthOf(input) && !HasTimeOf(input);
        if (isEdited)
        {
            return null;
        }

        return CompareWith(input) switch
        {
            OriginalState.Same => null,
            null => $"It cannot be compared with {_path}, which is damaged or in another format.",
            _ => $"It differs from the data in {_path} but has the same {(HasLengthOf(input) ? "length" : "time")}, "
                + "so it may have rotted.",
        };
    }

    /// <summary>The parity that its archive was given, or null if it holds none that is long enough to tell.</summary>
    public int? ReadParity() => TryRead(encoded =>
    {
        // A shorter archive has more parity than was asked for.
        const int LeastWithTrueParity = 256 * 1024;
        HammingCatalogEntry? archive = HammingCatalog.Read([encoded.Stream]).Streams
            .FirstOrDefault(stream => stream.Format == HammingFormat.Archive);
        return archive?.DataLength >= LeastWithTrueParity ? Math.Clamp(archive.ParityPercent, 1, 100) : (int?)null;
    });

    private bool HasTimeOf(Input input) => _status.Modified.IsSameAs(input.Status!.Modified);

    private bool HasLengthOf(Input input) => _dataLength == input.Status!.Length;

    // Bare codewords do not record their code or layout, so only their data can show it.
    private bool HasCodeAskedFor(Input input) =>
        Reader.Format == HammingFormat.Archive || CompareWith(input) == OriginalState.Same;

    private long? CountData(Input encoded)
    {
        using var decoder = new HammingDecodingStream(encoded.Stream, Reader, leaveOpen: true);
        return Transfer.Copy(decoder, Stream.Null);
    }

    private long? SeekDataLength(Input encoded)
    {
        using var decoder = new HammingDecodingStream(encoded.Stream, Reader, leaveOpen: true);
        if (Reader.Format != HammingFormat.Archive)
        {
            // Any file has a length as bare codewords. Only a read refuses one that is in another format.
            decoder.ReadByte();
        }

        // A file that was cut short has a length too. Only a read of its end refuses that.
        decoder.Position = Math.Max(0, decoder.Length - 1);
        decoder.CopyTo(Stream.Null);
        return decoder.Length;
    }

    private OriginalState? CompareWith(Input input) => TryRead<OriginalState>(encoded =>
    {
        using var original = new OriginalFile(encoded, input.Path);
        using var decoder = new HammingDecodingStream(encoded.Stream, Reader, leaveOpen: true);
        Transfer.Copy(decoder, original);
        return original.Conclude(isDataWhole: true).State;
    });

    /// <summary>Returns null if the file cannot be read or decoded. A failure of another file is passed on.</summary>
    private T? TryRead<T>(Func<Input, T?> read)
        where T : struct
    {
        try
        {
            using var encoded = new Input(_path);
            return read(encoded);
        }
        catch (Exception exception) when (FileException.IsExpected(exception) && exception is not FileException)
        {
            return null;
        }
    }
}
