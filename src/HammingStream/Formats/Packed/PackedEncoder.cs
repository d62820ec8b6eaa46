using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Encodes the Packed format incrementally.</summary>
internal sealed class PackedEncoder(PackedKernel kernel) : Transcoder, IAlignedEncoder
{
    // Flips in stored data are rarer than this. Other bytes need a correction in seven words of eight.
    private const int BytesPerToleratedFlip = 14;

    // Zeros are codewords too, but say nothing: headers are full of them. So it is the other bytes that count.
    private const int FewNonZeroBytes = 4;
    private const int EnoughNonZeroBytes = 28;

    private BitPacker _packer = new(kernel);
    private bool _hasBegun;
    private bool _cannotGoOn;

    public override byte? ProvisionalByte => _packer.PaddedByte;

    public override int SuggestInputSize(int outputLength) => Batch(PackedLength.Decoded(outputLength));

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch(PackedLength.Encoded(inputLength) + 1);

    public bool CanFollow(long length) => _hasBegun || length % PackedKernel.EncodedBytes == 0;

    public bool Recognizes(ReadOnlySpan<byte> opening)
    {
        ReadOnlySpan<byte> sample = SampleOf(opening, out int nonZeroBytes);
        if (nonZeroBytes <= Math.Min(sample.Length / 2, FewNonZeroBytes))
        {
            return false;
        }

        var unpacker = new BitUnpacker(kernel, position: 0);
        Span<byte> room = new byte[sample.Length];
        Corrections corrections = unpacker.Unpack(ref sample, ref room);
        return corrections.Total <= nonZeroBytes / BytesPerToleratedFlip && unpacker.EndsInPadding;
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (_cannotGoOn && !source.IsEmpty)
        {
            return Fail("The source went on after its end, but Packed data cannot go on after its padded last byte. "
                + "For a source that grows or times out, use HammingOptions.Framed.");
        }

        _hasBegun |= !source.IsEmpty;
        _packer.Pack(ref source, ref destination);
        if (_packer.HasOutput)
        {
            return TranscodeStatus.OutputFull;
        }

        if (input != InputState.Ended)
        {
            return TranscodeStatus.NeedInput;
        }

        bool needsPadding = _packer.PaddedByte is not null;
        if (!_packer.Finish(ref destination))
        {
            return TranscodeStatus.OutputFull;
        }

        _cannotGoOn |= needsPadding;
        return TranscodeStatus.Done;
    }

    /// <summary>The fewest whole groups that have enough bytes other than zero, or else all of the opening.</summary>
    private static ReadOnlySpan<byte> SampleOf(ReadOnlySpan<byte> opening, out int nonZeroBytes)
    {
        nonZeroBytes = 0;
        for (int length = 1; length <= opening.Length; length++)
        {
            nonZeroBytes += opening[length - 1] == 0 ? 0 : 1;
            if (nonZeroBytes >= EnoughNonZeroBytes && length % PackedKernel.EncodedBytes == 0)
            {
                return opening[..length];
            }
        }

        return opening;
    }
}
