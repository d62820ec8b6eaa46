using System.Runtime.CompilerServices;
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

    private List<long> Flips => field ??= [];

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

    // Inlined into ReadByte, this would use up the JIT's budget for inlining, and leave its smallest parts as calls.
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if ((_step.Loss ?? _opening.Inspect(source)) is { } refusal)
        {
            return Fail(refusal);
        }

        int offered = source.Length;
        do
        {
            DecodeBlock(ref source, ref destination);
        }
        while (!_unpacker.HasOutput && !source.IsEmpty && _step.Loss is null);

        _opening.Consume(offered - source.Length);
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

    /// <summary>Decodes up to a block, as far as it is in step, and moves both spans on.</summary>
    private void DecodeBlock(ref ReadOnlySpan<byte> source, ref Span<byte> destination)
    {
        // Only decoding shows whether there is anything to look into, so nothing is reported until that has been done.
        List<long>? flips = events.WantsCorrections ? Flips : null;
        BitUnpacker before = _unpacker;
        ReadOnlySpan<byte> rest = source[..Math.Min(source.Length, StepRule.BlockLength)];
        int length = rest.Length;

        // A slice is copied field by field. A plain copy would stall on the caller's stores, and slow small reads.
        Span<byte> room = destination[0..];
        Corrections corrections = _unpacker.Unpack(ref rest, ref destination, flips);
        length -= rest.Length;

        int inStep = _step.Accept(source[..length], corrections, _unpacker.HasOutput);
        if (inStep < length)
        {
            _unpacker = before;
            destination = room;
            flips?.Clear();
            corrections = DecodeAgain(source[..inStep], ref destination, flips);
        }

        source = source[inStep..];
        if (corrections.Total > 0)
        {
            Report(corrections, flips);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Corrections DecodeAgain(ReadOnlySpan<byte> source, ref Span<byte> destination, List<long>? flips) =>
        _unpacker.Unpack(ref source, ref destination, flips);

    private void Report(Corrections corrections, List<long>? flips)
    {
        if (flips is null)
        {
            events.CountCorrections(corrections.Total);
            return;
        }

        foreach (long offset in flips)
        {
            int place = (int)(offset % OffsetKernel.WordBits);
            HammingBit role = kernel.Code.Matrix.RoleAt(place);
            int syndrome = kernel.Code.Syndromes[0x40 >> place];
            events.Report(new HammingCorrection(offset, offset / PackedLength.BitsPerByte, role, syndrome));
        }

        flips.Clear();
    }
}
