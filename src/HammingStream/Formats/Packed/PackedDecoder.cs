using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Decodes the Packed format incrementally, from any position.</summary>
internal sealed class PackedDecoder(PackedKernel kernel, DecoderEvents events) : Transcoder
{
    private BitUnpacker _unpacker = new(kernel, position: 0);

    /// <summary>The offset of the next decoded byte. After a change, input must resume at <see cref="PackedLength.StartOf"/> it.</summary>
    public long Position
    {
        get => _unpacker.Position;
        set => _unpacker = new BitUnpacker(kernel, value);
    }

    public override DecoderEvents Events => events;

    public override int SuggestInputSize(int outputLength) => Batch(PackedLength.Encoded(outputLength));

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch(PackedLength.Decoded(inputLength) + 1);

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        events.CountCorrections(_unpacker.Unpack(ref source, ref destination, events.WantsCorrections ? events : null));
        if (_unpacker.HasOutput)
        {
            return TranscodeStatus.OutputFull;
        }

        if (input != InputState.Ended)
        {
            return TranscodeStatus.NeedInput;
        }

        return _unpacker.Truncation is { } error ? Fail(error) : TranscodeStatus.Done;
    }
}
