using HammingStream.Code;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// Converts whole groups, 4 data bytes to 7 encoded bytes, with the widest kernel the processor has. Each kernel hands
/// what it leaves to a narrower one.
/// </summary>
internal sealed unsafe partial class PackedKernel(CodeTables code)
{
    public const int DataBytes = 4;
    public const int EncodedBytes = 7;

    private readonly ScalarKernel _scalar = new(code);

    public CodeTables Code => code;

    /// <summary>Built on first use, which clean input never makes.</summary>
    public OffsetKernel Offsets => field ??= new OffsetKernel(code);

    /// <summary>Encodes as many groups as both spans hold, and returns that number.</summary>
    public int Encode(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        int groups = Math.Min(source.Length / DataBytes, destination.Length / EncodedBytes);
        fixed (byte* from = source, to = destination)
        {
            Encode(from, to, groups);
        }

        return groups;
    }

    /// <summary>Decodes as many groups as both spans hold, and returns that number.</summary>
    public int Decode(ReadOnlySpan<byte> source, Span<byte> destination, out Corrections corrections)
    {
        int groups = Math.Min(source.Length / EncodedBytes, destination.Length / DataBytes);
        fixed (byte* from = source, to = destination)
        {
            NoHitLog log = default;
            corrections = Decode(from, to, groups, ref log);
        }

        return groups;
    }

    /// <summary>Fills <paramref name="destination"/> with whole groups, and lists where it corrected something.</summary>
    /// <param name="source">The encoded groups.</param>
    /// <param name="destination">Receives the data.</param>
    /// <param name="hits">Receives, in order, the groups that may have had a correction. It must have room for all.</param>
    /// <param name="corrections">What it took.</param>
    /// <returns>The number of hits.</returns>
    public int DecodeListingHits(
        ReadOnlySpan<byte> source, Span<byte> destination, Span<int> hits, out Corrections corrections)
    {
        int groups = Math.Min(source.Length / EncodedBytes, destination.Length / DataBytes);
        ArgumentOutOfRangeException.ThrowIfLessThan(hits.Length, groups);
        fixed (byte* from = source, to = destination)
        fixed (int* offsets = hits)
        {
            var log = new HitLog(to, offsets);
            corrections = Decode(from, to, groups, ref log);
            return log.Count;
        }
    }

    /// <summary>The bits that were corrected in one group, the first sent being the highest.</summary>
    public ulong FlipsIn(ReadOnlySpan<byte> received, ReadOnlySpan<byte> decoded, int group) =>
        _scalar.FlipsIn(received[(group * EncodedBytes)..], decoded[(group * DataBytes)..]);
}
