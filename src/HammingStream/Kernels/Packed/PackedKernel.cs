using System.Runtime.Intrinsics.X86;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// Converts whole groups, 4 data bytes to 7 encoded bytes, with the widest kernel the processor has. Each kernel hands
/// what it leaves to a narrower one.
/// </summary>
internal sealed unsafe class PackedKernel(CodeTables code)
{
    public const int DataBytes = 4;
    public const int EncodedBytes = 7;

    // Below these sizes a kernel's set-up costs more than it saves.
    private const int FewestVectorGroups = 6;
    private const int FewestAlignedGroups = 1024;

    private readonly Avx512Kernel? _avx512 = Avx512Kernel.IsSupported ? new(code) : null;
    private readonly ShuffleKernel _shuffle = new(code);
    private readonly ScalarKernel _scalar = new(code);

    public static string InstructionSet =>
        Avx512Kernel.IsSupported ? "AVX-512 VBMI/GFNI" : Avx2.IsSupported ? "AVX2" : Lanes128.CanShuffle ? "128-bit" : "scalar";

    public CodeTables Code => code;

    /// <summary>Encodes as many groups as both spans hold, and returns that number.</summary>
    public int Encode(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        int groups = Math.Min(source.Length / DataBytes, destination.Length / EncodedBytes);
        fixed (byte* from = source, to = destination)
        {
            nint done = 0;
            if (Avx512Kernel.IsSupported && groups >= FewestVectorGroups)
            {
                done = _avx512!.Encode(from, to, groups);
            }
            else if (Avx2.IsSupported && groups >= FewestVectorGroups)
            {
                done = _shuffle.Encode<Lanes256>(from, to, groups);
            }

            if (Lanes128.CanShuffle && groups - done >= FewestVectorGroups)
            {
                done += _shuffle.Encode<Lanes128>(from + (done * DataBytes), to + (done * EncodedBytes), groups - done);
            }

            _scalar.Encode(from + (done * DataBytes), to + (done * EncodedBytes), groups - done);
        }

        return groups;
    }

    /// <summary>Decodes as many groups as both spans hold, and returns that number.</summary>
    public int Decode(ReadOnlySpan<byte> source, Span<byte> destination, out long corrections)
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
    /// <returns>The number of those.</returns>
    public int DecodeListingHits(ReadOnlySpan<byte> source, Span<byte> destination, Span<int> hits)
    {
        int groups = Math.Min(source.Length / EncodedBytes, destination.Length / DataBytes);
        ArgumentOutOfRangeException.ThrowIfLessThan(hits.Length, groups);
        fixed (byte* from = source, to = destination)
        fixed (int* offsets = hits)
        {
            var log = new HitLog(to, offsets);
            Decode(from, to, groups, ref log);
            return log.Count;
        }
    }

    /// <summary>The bits that were corrected in one group, the first sent being the highest.</summary>
    public ulong FlipsIn(ReadOnlySpan<byte> received, ReadOnlySpan<byte> decoded, int group) =>
        _scalar.FlipsIn(received[(group * EncodedBytes)..], decoded[(group * DataBytes)..]);

    private long Decode<TLog>(byte* from, byte* to, int groups, ref TLog log)
        where TLog : struct, IHitLog
    {
        long corrections = 0;
        nint done = 0;
        if (Avx512Kernel.IsSupported && groups >= FewestVectorGroups)
        {
            if (groups >= FewestAlignedGroups)
            {
                done = Avx512Kernel.GroupsBeforeLine(to);
                _scalar.Decode(from, to, done, ref corrections, ref log);
            }

            done += _avx512!.Decode(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        }
        else if (Avx2.IsSupported && groups >= FewestVectorGroups)
        {
            done = _shuffle.Decode<Lanes256, TLog>(from, to, groups, ref corrections, ref log);
        }

        if (Lanes128.CanShuffle && groups - done >= FewestVectorGroups)
        {
            done += _shuffle.Decode<Lanes128, TLog>(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        }

        _scalar.Decode(from + (done * EncodedBytes), to + (done * DataBytes), groups - done, ref corrections, ref log);
        return corrections;
    }
}
