using System.Runtime.CompilerServices;
using HammingStream.Formats.Detection;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Decodes the Packed format incrementally, from any position.</summary>
internal sealed class PackedDecoder(PackedKernel kernel, DecoderEvents events)
    : Transcoder, ISeekableDecoder, IRevisesLastByte
{
    // Reads shorter than this are served from data that was decoded ahead, this much at a time.
    private const int ShortRead = 128;
    private const int AheadLength = 1024;

    private readonly ByteQueue _ahead = new();
    private readonly OpeningCheck _opening = new(opening => FormatSigns.JudgeForPacked(opening, kernel.Code));
    private readonly StepWatch _step = new(new StepRule(kernel));
    private BitUnpacker _unpacker = new(kernel, position: 0);

    // The position up to which decoding ahead is not worth another try.
    private long _noisyUntil;

    public long Position => _unpacker.Position - _ahead.Length;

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
        _ahead.Clear();
        _noisyUntil = 0;
    }

    public override void Dispose()
    {
        _ahead.Release();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (!_ahead.IsEmpty)
        {
            destination = destination[_ahead.MoveTo(destination)..];
        }

        return _ahead.IsEmpty ? Decode(ref source, ref destination, input) : TranscodeStatus.OutputFull;
    }

    // Inlined into ReadByte, this would use up the JIT's budget for inlining, and leave its smallest parts as calls.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private TranscodeStatus Decode(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if ((_step.Loss ?? _opening.Inspect(source)) is { } refusal)
        {
            return Fail(refusal);
        }

        if (destination.Length is > 0 and < ShortRead && TryDecodeAhead(ref source))
        {
            destination = destination[_ahead.MoveTo(destination)..];
            return TranscodeStatus.OutputFull;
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

    /// <summary>Decodes more than a short read takes, if that is clean, so that no report or count comes early.</summary>
    private bool TryDecodeAhead(ref ReadOnlySpan<byte> source)
    {
        if (source.Length < 2 * ShortRead || _unpacker.Position < _noisyUntil || !_step.IsQuiet)
        {
            return false;
        }

        BitUnpacker trial = _unpacker;
        ReadOnlySpan<byte> rest = source;
        Span<byte> room = _ahead.Reserve(AheadLength).AsSpan(0, AheadLength);
        if (trial.Unpack(ref rest, ref room).Total > 0)
        {
            _noisyUntil = trial.Position;
            return false;
        }

        _unpacker = trial;
        _ahead.Commit(AheadLength - room.Length);
        _step.Accept(source[..^rest.Length], corrections: default, trial.HasOutput);
        _opening.Consume(source.Length - rest.Length);
        source = rest;
        return true;
    }

    /// <summary>Decodes up to a block, as far as it is in step, and moves both spans on.</summary>
    private void DecodeBlock(ref ReadOnlySpan<byte> source, ref Span<byte> destination)
    {
        // Only decoding shows whether there is anything to look into, so nothing is reported until that has been done.
        List<long>? flips = events.WantsCorrections ? Flips : null;
        BitUnpacker before = _unpacker;
        ReadOnlySpan<byte> rest = source[..Math.Min(source.Length, StepRule.BlockLength)];
        int length = rest.Length;

        // A slice is copied field by field. A plain copy would stall on the caller's stores.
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
