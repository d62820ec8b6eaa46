using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging;

/// <summary>
/// Fills the gaps in a salvaged stream with zeros, so that each frame stands where the encoder put it. It keeps the
/// parts of the frames that a gap's edges cut through, because a volume that turns up later holds only their other
/// parts.
/// </summary>
/// <param name="output">Receives the filling.</param>
/// <param name="units">The units of every stream in the sources.</param>
/// <param name="mostZeros">A gap that would take the total past this is closed up instead.</param>
internal sealed class GapFiller(MergeOutput output, IEnumerable<MergeUnit> units, long mostZeros)
{
    private readonly Lazy<FrameMap> _map = new(() => new FrameMap(units));
    private IEnumerable<FrameCopy> _before = [];
    private long _missing;
    private long _zerosWritten;

    /// <summary>Notes encoded bytes that are missing after the last frame.</summary>
    public void Skip(long length) => _missing += length;

    /// <summary>Fills any gap before the frame that is written next, whose copies these are.</summary>
    public async ValueTask FillBeforeAsync(IEnumerable<FrameCopy> next)
    {
        if (_missing > 0)
        {
            await FillAsync(next).ConfigureAwait(false);
        }

        _before = next;
        _missing = 0;
    }

    /// <summary>Fills any gap after the last frame.</summary>
    /// <param name="isCutShort">Whether the stream went on, by an unknown length.</param>
    public ValueTask FinishAsync(bool isCutShort) => isCutShort || _missing > 0 ? FillAsync(next: []) : default;

    private static async ValueTask<byte[]> LongestAsync(
        IEnumerable<FrameCopy> copies, Func<FrameCopy, ValueTask<byte[]>> read)
    {
        byte[] longest = [];
        foreach (FrameCopy copy in copies)
        {
            byte[] part = await read(copy).ConfigureAwait(false);
            longest = part.Length > longest.Length ? part : longest;
        }

        return longest;
    }

    private static async ValueTask<byte[]> ReadAsync(MergeSource source, long offset, int length)
    {
        byte[] bytes = new byte[length];
        await source.FillAsync(offset, new ArraySegment<byte>(bytes)).ConfigureAwait(false);
        return bytes;
    }

    private static async ValueTask<Delimiter?> ReadDelimiterAsync(MergeSource source, long offset)
    {
        byte[] bytes = await ReadAsync(source, offset, Delimiter.Length).ConfigureAwait(false);
        return Delimiter.TryRead(bytes, Delimiter.Strict, out Delimiter delimiter) ? delimiter : null;
    }

    private async ValueTask FillAsync(IEnumerable<FrameCopy> next)
    {
        byte[] head = await LongestAsync(_before, ReadHeadAfterAsync).ConfigureAwait(false);
        byte[] tail = await LongestAsync(next, ReadTailBeforeAsync).ConfigureAwait(false);
        if (tail.AsSpan().SequenceEqual(head))
        {
            // The gap is one corrupt frame, seen from both sides.
            tail = [];
        }

        // The length of a gap in Framed data is an estimate, which may be too short for the parts.
        long zeros = Math.Max(0, _missing - head.Length - tail.Length);
        head.CopyTo(output.Extend(head.Length));
        if (_zerosWritten + zeros <= mostZeros)
        {
            await output.WriteZerosAsync(zeros).ConfigureAwait(false);
            _zerosWritten += zeros;
        }

        tail.CopyTo(output.Extend(tail.Length));
    }

    /// <summary>What there is of a frame that starts just after a copy, and was not found.</summary>
    private async ValueTask<byte[]> ReadHeadAfterAsync(FrameCopy copy)
    {
        (MergeSource source, long start) = copy.End;
        if (await ReadDelimiterAsync(source, start).ConfigureAwait(false) is not { IsTrailer: false } header)
        {
            return [];
        }

        int length = (int)Math.Min(header.WireLength, _map.Value.FreeBytesAfter(copy.End));
        return await ReadAsync(source, start, length).ConfigureAwait(false);
    }

    /// <summary>What there is of a frame that ends just before a copy, and was not found.</summary>
    private async ValueTask<byte[]> ReadTailBeforeAsync(FrameCopy copy)
    {
        (MergeSource source, long end) = copy.Start;
        Delimiter? last = await ReadDelimiterAsync(source, end - Delimiter.Length).ConfigureAwait(false);
        if (last is not { IsTrailer: true } trailer)
        {
            return [];
        }

        int length = (int)Math.Min(trailer.WireLength, _map.Value.FreeBytesBefore(copy.Start));
        return await ReadAsync(source, end - length, length).ConfigureAwait(false);
    }
}
