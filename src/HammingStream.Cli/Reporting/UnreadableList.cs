namespace HammingStream.Cli.Reporting;

/// <summary>The ranges of a file that could not be read, with neighbours joined.</summary>
internal sealed class UnreadableList
{
    private readonly List<(long Offset, long Length)> _ranges = [];

    public UnreadableList(HammingDecodingStream decoder) => decoder.UnreadableInputDetected += (_, range) => Add(range);

    public IReadOnlyList<(long Offset, long Length)> Ranges => _ranges;

    public IEnumerable<string> Describe() =>
        _ranges.Select(range => $"could not read {range.Length} bytes at byte {range.Offset} of the file");

    private void Add(HammingUnreadableRange range)
    {
        if (_ranges is [.., var last] && last.Offset + last.Length == range.EncodedByteOffset)
        {
            _ranges[^1] = (last.Offset, last.Length + range.Length);
        }
        else
        {
            _ranges.Add((range.EncodedByteOffset, range.Length));
        }
    }
}
