using HammingStream.Formats.Detection;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Decodes the Packed format incrementally, from any position.</summary>
internal sealed class PackedDecoder(PackedKernel kernel, DecoderEvents events) : Transcoder, ISeekableDecoder
{
    private readonly OpeningCheck _opening = new(opening => FormatSigns.JudgeForPacked(opening, kernel.Code));
    private BitUnpacker _unpacker = new(kernel, position: 0);

    public long Position => _unpacker.Position;

    public override DecoderEvents Events => events;

    public override int SuggestInputSize(int outputLength) => Batch(PackedLength.Encoded(outputLength));

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch(PackedLength.Decoded(inputLength) + 1);

    public long MaxPosition(long inputLength) => PackedLength.Decoded(inputLength);

    public DataEnd FindEnd(IRandomInput input)
    {
        long length = PackedLength.Decoded(input.Length);
        bool isCut = input.Length > PackedLength.Encoded(length);
        return new DataEnd(length, Error: isCut ? BitUnpacker.TruncationIn(length) : null);
    }

    public void MoveTo(long position, IRandomInput input)
    {
        input.MoveTo(PackedLength.StartOf(position));
        _unpacker = new BitUnpacker(kernel, position);
        _opening.MoveTo(PackedLength.StartOf(position));
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (_opening.Inspect(source) is { } refusal)
        {
            return Fail(refusal);
        }

        int offered = source.Length;
        events.CountCorrections(_unpacker.Unpack(ref source, ref destination, events.WantsCorrections ? events : null));
        _opening.Consume(offered - source.Length);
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
