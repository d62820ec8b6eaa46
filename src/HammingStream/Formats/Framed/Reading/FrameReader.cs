using System.Numerics;
using HammingStream.Code;
using HammingStream.Formats.Framed.Frames;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framed.Reading;

/// <summary>Decodes and verifies one run of wire bytes that may be a frame, and keeps the result until the next.</summary>
internal sealed class FrameReader(DecoderEvents events) : IDisposable
{
    private readonly ByteQueue _block = new();

    // The frame as received, XOR the frame as sent. It is worked out only when a count is not enough.
    private readonly ByteQueue _flips = new();
    private int _corrections;

    /// <summary>The body, which is a best guess if it did not verify.</summary>
    public FrameBody Body => new(_block.Span);

    public ReadOnlySpan<byte> DataFrom(int start, int end) => _block.Span[(FrameBody.DataStart + start)..(FrameBody.DataStart + end)];

    /// <summary>Whether <paramref name="wire"/> is a sound frame, perhaps of a newer version.</summary>
    public bool TryRead(ReadOnlySpan<byte> wire)
    {
        ReadOnlySpan<byte> planes = FrameLayout.Planes(wire);
        _block.Clear();
        _flips.Clear();
        var body = new FrameBody(_block.Extend(FrameBody.BlockLength(planes.Length / PlaneKernel.Planes)));
        _corrections = PlaneKernel.Decode(planes, body.Bytes);

        ulong residual = body.Residual;
        if (residual == 0 && body.Fields.IsNewer)
        {
            return true;
        }

        bool verified = residual == 0 ? _corrections == 0 || body.FingerprintMatches : FrameRepair.TryRepair(planes, body, residual);
        if (!verified || !(body.Fields.IsWellFormed || body.Fields.IsNewer) || (uint)body.DataLength > FrameLayout.MaxDataLength)
        {
            return false;
        }

        _corrections += new Delimiter(IsTrailer: false, body.DataLength).DistanceTo(wire)
            + new Delimiter(IsTrailer: true, body.DataLength).DistanceTo(wire[^Delimiter.Length..]);
        if (residual != 0 || (_corrections > 0 && events.WantsCorrections))
        {
            FrameLayout.Write(body, _flips.Extend(wire.Length));
            Xor(_flips.Span, wire);
        }

        return true;
    }

    /// <summary>Reports the bits that were flipped in the frame just verified, in wire order.</summary>
    public void ReportCorrections(long wireOffset, long dataOffset)
    {
        ReadOnlySpan<byte> flips = _flips.Span;
        events.CountCorrections(flips.IsEmpty ? _corrections : 0);
        for (int index = 0, step; (step = flips[index..].IndexOfAnyExcept((byte)0)) >= 0; index++)
        {
            index += step;
            for (int bit = 0; bit < 8; bit++)
            {
                if ((flips[index] & (0x80 >> bit)) != 0)
                {
                    events.Report(Describe(index, bit, wireOffset, dataOffset));
                }
            }
        }
    }

    public void Dispose()
    {
        _block.Release();
        _flips.Release();
    }

    private static void Xor(Span<byte> target, ReadOnlySpan<byte> other)
    {
        int index = 0;
        for (; index + Vector<byte>.Count <= target.Length; index += Vector<byte>.Count)
        {
            (new Vector<byte>(target[index..]) ^ new Vector<byte>(other[index..])).CopyTo(target[index..]);
        }

        for (; index < target.Length; index++)
        {
            target[index] ^= other[index];
        }
    }

    private HammingCorrection Describe(int index, int bit, long wireOffset, long dataOffset)
    {
        long bitOffset = ((wireOffset + index) * 8) + bit;
        ReadOnlySpan<byte> planes = FrameLayout.Planes(_flips.Span);
        if ((uint)(index - Delimiter.Length) >= planes.Length)
        {
            return new HammingCorrection(bitOffset, dataOffset, HammingBit.P1, Syndrome: 0);
        }

        int length = planes.Length / PlaneKernel.Planes, error = 0;
        (int plane, int column) = Math.DivRem(index - Delimiter.Length, length);
        for (int other = 0; other < PlaneKernel.Planes; other++)
        {
            error = (error << 1) | ((planes[(other * length) + column] >> (7 - bit)) & 1);
        }

        int syndrome = CodeTables.Default.Syndromes[error];
        int dataIndex = (bit % PlaneKernel.Quarters * length) + column - FrameFields.Length;
        return new HammingCorrection(bitOffset, dataOffset + Math.Max(0, Math.Min(dataIndex, Body.DataLength - 1)), (HammingBit)plane, syndrome);
    }
}
