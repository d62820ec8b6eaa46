using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Encodes the Packed format incrementally.</summary>
internal sealed class PackedEncoder(PackedKernel kernel) : Transcoder
{
    private BitPacker _packer = new(kernel);

    public override byte? ProvisionalByte => _packer.PaddedByte;

    public override int SuggestInputSize(int outputLength) => Batch(PackedLength.Decoded(outputLength));

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch(PackedLength.Encoded(inputLength) + 1);

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        _packer.Pack(ref source, ref destination);
        if (_packer.HasOutput)
        {
            return TranscodeStatus.OutputFull;
        }

        if (input != InputState.Ended)
        {
            return TranscodeStatus.NeedInput;
        }

        return _packer.Finish(ref destination) ? TranscodeStatus.Done : TranscodeStatus.OutputFull;
    }
}
