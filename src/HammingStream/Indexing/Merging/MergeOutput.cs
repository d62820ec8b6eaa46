using HammingStream.Formats;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Indexing.Merging;

/// <summary>Sends frames to the destination in batches, and counts what was put right in them.</summary>
internal sealed class MergeOutput(Stream destination, Wait wait)
{
    private const int BatchLength = 256 * 1024;

    private readonly ByteQueue _batch = new();

    public long CorrectedBits { get; private set; }

    public long RestoredBytes { get; private set; }

    /// <summary>The length of the verified frames so far.</summary>
    public long FrameBytes { get; private set; }

    /// <summary>Room for the encoded form of verified frames.</summary>
    /// <param name="length">Their length.</param>
    /// <param name="faults">What was wrong with the copy that they come from.</param>
    public Span<byte> ExtendByFrames(int length, FrameFaults faults)
    {
        FrameBytes += length;
        CorrectedBits += faults.FlippedBits;
        RestoredBytes += faults.RestoredBytes;
        return _batch.Extend(length);
    }

    public void Append(FrameBody body, FrameFaults faults) =>
        FrameLayout.Write(body, ExtendByFrames(body.WireLength, faults));

    /// <summary>Room for bytes that are no verified frame.</summary>
    public Span<byte> Extend(int length) => _batch.Extend(length);

    public async ValueTask WriteZerosAsync(long count)
    {
        for (long left = count; left > 0; left -= BatchLength)
        {
            _batch.Extend((int)Math.Min(left, BatchLength)).Clear();
            await SendFullBatchAsync().ConfigureAwait(false);
        }
    }

    public ValueTask SendFullBatchAsync() => _batch.Length >= BatchLength ? SendBatchAsync() : default;

    public async ValueTask FlushAsync()
    {
        await SendBatchAsync().ConfigureAwait(false);
        await destination.FlushAsync(wait).ConfigureAwait(false);
    }

    public void Release() => _batch.Release();

    private async ValueTask SendBatchAsync()
    {
        await destination.WriteAsync(_batch.Memory, wait).ConfigureAwait(false);
        _batch.Clear();
    }
}
