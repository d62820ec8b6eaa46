using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Files;

/// <summary>
/// The file that a .ham was made from. It is compared with the decoded data, which is written to this stream.
/// </summary>
internal sealed class OriginalFile : OneWayStream
{
    private const int BlockSize = 128 * 1024;

    private readonly byte[] _block = new byte[BlockSize];
    private readonly Input _encoded;
    private readonly string _path;
    private readonly Input? _original;
    private long _dataLength;
    private long _equalBytes;
    private bool _differs;

    /// <exception cref="FileException">The original cannot be opened.</exception>
    public OriginalFile(Input encoded, string path)
        : base(FileAccess.Write)
    {
        _encoded = encoded;
        _path = path;
        try
        {
            _original = FileStatus.Of(_path)?.Kind == FileKind.Regular ? new Input(_path) : null;
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            throw FileException.From(_path, exception);
        }
    }

    /// <exception cref="FileException">
    /// The encoded file's name gives no original, or that cannot be opened.
    /// </exception>
    public static OriginalFile Beside(Input encoded) => EncodedName.Is(encoded.Path)
        ? new OriginalFile(encoded, EncodedName.ToOriginal(encoded.Path))
        : throw new FileException(
            encoded.Name, $"The name does not end in {EncodedName.Suffix}, so --compare knows no original.");

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _dataLength += buffer.Length;
        while (_original is not null && !_differs && !buffer.IsEmpty)
        {
            Span<byte> block = ReadBlock(Math.Min(BlockSize, buffer.Length));
            int equal = buffer.CommonPrefixLength(block);
            _equalBytes += equal;
            _differs = block.IsEmpty || equal < block.Length;
            buffer = buffer[block.Length..];
        }
    }

    /// <param name="isDataWhole">
    /// Whether all the data was decoded and written. Otherwise a difference says nothing.
    /// </param>
    public Comparison Conclude(bool isDataWhole) =>
        new(StateOf(isDataWhole), _path, _encoded.Name, _equalBytes, isDataWhole)
        {
            HasSameLength = _original?.Status!.Length == _dataLength,
        };

    protected override void Dispose(bool disposing)
    {
        _original?.Dispose();
        base.Dispose(disposing);
    }

    private OriginalState StateOf(bool isDataWhole)
    {
        if (_original is null)
        {
            return OriginalState.Missing;
        }

        if (!isDataWhole)
        {
            return OriginalState.Unknown;
        }

        if (!_differs && ReadBlock(1).IsEmpty)
        {
            return OriginalState.Same;
        }

        // The time is taken now, so that an edit during the comparison does not pass for rot.
        FileTime modified = FileStatus.Of(_original.RegularFile!.SafeFileHandle)!.Modified;
        return modified.IsSameAs(_encoded.Status!.Modified) ? OriginalState.Rotted : OriginalState.Edited;
    }

    private Span<byte> ReadBlock(int length)
    {
        try
        {
            return _block.AsSpan(0, _original!.Stream.Read(_block, 0, length));
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            throw FileException.From(_path, exception);
        }
    }
}
