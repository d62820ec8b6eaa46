using HammingStream.Formats;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Reads runs back from the sources, and verifies each frame again, because a source may have changed or failed.
/// </summary>
internal sealed class RunLoader(FrameVerifier verifier)
{
    private readonly ByteQueue _input = new();
    private readonly ByteQueue _clean = new();

    /// <summary>The run that was loaded last, as its encoder wrote it.</summary>
    public ReadOnlySpan<byte> Clean => _clean.Span;

    /// <summary>
    /// Returns what was wrong with the copy that was used. If no copy verifies it notes the loss, and returns null.
    /// </summary>
    public async ValueTask<FrameFaults?> LoadAsync(RunUnit unit)
    {
        foreach (FrameCopy copy in unit.Copies.OrderBy(copy => copy.Quality))
        {
            int length = copy.Place.Extent.Length;
            ArraySegment<byte> input = _input.Reserve(length).Slice(0, length);
            await copy.ReadAsync(input).ConfigureAwait(false);
            if (Verify(unit.Frames, input, copy.Place.Extent) is { } faults)
            {
                unit.LostRows = [];
                return faults;
            }
        }

        unit.LostRows = [0];
        return null;
    }

    public void Release()
    {
        _input.Release();
        _clean.Release();
    }

    private FrameFaults? Verify(ReadOnlySpan<RunFrame> frames, ReadOnlySpan<byte> input, FrameExtent whole)
    {
        _clean.Clear();
        FrameFaults faults = default;
        foreach (RunFrame expected in frames)
        {
            // Only a frame that is alone in its run may have lost or gained bytes.
            FrameExtent extent = frames.Length == 1
                ? whole
                : FrameExtent.Whole(whole.Start + _clean.Length, expected.WireLength);
            Frame frame = verifier.Read(input.Slice(_clean.Length, extent.Length), extent, ReadMethod.CrcSearch);
            if (frame.Kind != FrameKind.Verified || frame.Crc != expected.Seal)
            {
                frame.Release();
                return null;
            }

            FrameLayout.Write(frame.Body, _clean.Extend(expected.WireLength));
            faults = new FrameFaults(
                faults.FlippedBits + frame.Faults.FlippedBits, faults.RestoredBytes + frame.Faults.RestoredBytes);
            frame.Release();
        }

        return faults;
    }
}
