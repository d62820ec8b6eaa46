using HammingStream.Formats.Detection;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Decodes the Packed format incrementally, from any position.</summary>
internal sealed class PackedDecoder(PackedKernel kernel, DecoderEvents events)
    : Transcoder, ISeekableDecoder, IRevisesLastByte
{
    private readonly OpeningCheck _opening = new(opening => FormatSigns.JudgeForPacked(opening, kernel.Code));
    private readonly StepWatch _step = new(new StepRule(kernel));
    private BitUnpacker _unpacker = new(kernel, position: 0);

    public long Position => _unpacker.Position;

    public override DecoderEvents Events => events;

    public bool MayLastByteChange => _unpacker.CarriesPadding;

    // A read that ends with a group ends in no padding, so a file that is not growing has no byte read twice.
    public override int SuggestInputSize(int outputLength)
    {
        int wanted = Math.Max(SmallestRead, Batch(PackedLength.Encoded(outputLength)));
        int partGroup = (int)((_step.InputOffset + wanted) % PackedKernel.EncodedBytes);
        return partGroup == 0 ? wanted : wanted + PackedKernel.EncodedBytes - partGroup;
    }

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch(PackedLength.Decoded(inputLength) + 1);

    public void ReviseLastByte(byte value) => _unpacker.ReplaceCarriedBits(value);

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
        _step.MoveTo(PackedLength.StartOf(position));
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if ((_step.Loss ?? _opening.Inspect(source)) is { } refusal)
        {
            return Fail(refusal);
        }

        int consumed = Decode(source, ref destination);
        source = source[consumed..];
        _opening.Consume(consumed);
        if (_step.Loss is { } loss)
        {
            return Fail(loss);
        }

        if (_unpacker.HasOutput)
        {
            return TranscodeStatus.OutputFull;
        }

        if (input != InputState.Ended)
        {
            return TranscodeStatus.NeedInput;
        }

        return (_step.LossAtEnd ?? _unpacker.Truncation) is { } error ? Fail(error) : TranscodeStatus.Done;
    }

    /// <summary>Decodes as far as the input is in step, and returns the number of bytes consumed.</summary>
    private int Decode(ReadOnlySpan<byte> source, ref Span<byte> destination)
    {
        // Only decoding shows whether there is anything to look into, so this first pass reports nothing.
        BitUnpacker before = _unpacker;
        ReadOnlySpan<byte> rest = source;
        Span<byte> room = destination;
        long corrections = _unpacker.Unpack(ref rest, ref room, listener: null);
        int accepted = _step.Accept(source[..^rest.Length], corrections);

        DecoderEvents? listener = corrections > 0 && events.WantsCorrections ? events : null;
        if (_step.Loss is not null || listener is not null)
        {
            _unpacker = before;
            rest = source[..accepted];
            room = destination;
            corrections = _unpacker.Unpack(ref rest, ref room, listener);
        }

        events.CountCorrections(corrections);
        destination = room;
        return accepted;
    }
}
