using HammingStream.Code;
using HammingStream.Formats.Detection;
using HammingStream.Kernels.Unpacked;

namespace HammingStream.Formats.Unpacked;

/// <summary>
/// Decodes the Unpacked format incrementally, from any position. The kernel takes the ordinary pairs. One that is split
/// between reads, damaged, or wanted by a subscriber is taken aside and dealt with alone.
/// </summary>
internal sealed class UnpackedDecoder(UnpackedKernel kernel, HammingDamageHandling onDamage, DecoderEvents events)
    : Transcoder, ISeekableDecoder
{
    private readonly OpeningCheck _opening = new(opening => FormatSigns.JudgeForUnpacked(opening, kernel.Code));
    private readonly byte[] _pair = new byte[2];
    private int _pairLength;
    private DamageStep _damage;
    private long _truncationReportedAt = -1;

    private enum DamageStep
    {
        None,

        /// <summary>The caller has been given the data before the damaged pair.</summary>
        Paused,
        Reported,
    }

    public long Position { get; private set; }

    public override DecoderEvents Events => events;

    private ByteCode Code => kernel.Code;

    public override int SuggestInputSize(int outputLength) => Batch(2L * outputLength);

    public override int SuggestOutputSize(int inputLength, InputState input) => Batch((inputLength / 2) + 1);

    public long MaxPosition(long inputLength) => inputLength / 2;

    public DataEnd FindEnd(IRandomInput input) =>
        input.Length % 2 == 0 ? new DataEnd(input.Length / 2) : CutIn(input.Length / 2);

    public void MoveTo(long position, IRandomInput input)
    {
        input.MoveTo(2 * position);
        _opening.MoveTo(2 * position);
        Position = position;
        _pairLength = 0;
        _damage = DamageStep.None;
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (_opening.Inspect(source) is { } refusal)
        {
            return Fail(refusal);
        }

        int offered = source.Length;
        TranscodeStatus? status = Decode(ref source, ref destination);
        _opening.Consume(offered - source.Length);
        return status ?? (input == InputState.Ended ? Conclude() : TranscodeStatus.NeedInput);
    }

    /// <summary>Returns null once the source is used up.</summary>
    private TranscodeStatus? Decode(ref ReadOnlySpan<byte> source, ref Span<byte> destination)
    {
        byte stopFlags = (byte)(ByteCode.Damaged | (events.WantsCorrections ? ByteCode.Corrected : 0));
        while (true)
        {
            if (_pairLength == 0)
            {
                int count = kernel.Decode(source, destination, stopFlags, out long corrections);
                events.CountCorrections(corrections);
                source = source[(2 * count)..];
                destination = destination[count..];
                Position += count;
            }

            for (; _pairLength < _pair.Length && !source.IsEmpty; source = source[1..])
            {
                _pair[_pairLength++] = source[0];
            }

            if (_pairLength < _pair.Length)
            {
                return null;
            }

            if (DecodePair(ref destination) is { } status)
            {
                return status;
            }
        }
    }

    /// <summary>Returns null once the pair is done with.</summary>
    private TranscodeStatus? DecodePair(ref Span<byte> destination)
    {
        byte first = Code.Entries[_pair[0]];
        byte second = Code.Entries[_pair[1]];
        bool isDamaged = ((first | second) & ByteCode.Damaged) != 0;
        if (isDamaged && ReportDamage(first) is { } status)
        {
            return status;
        }

        if (!isDamaged || onDamage == HammingDamageHandling.Salvage)
        {
            if (destination.IsEmpty)
            {
                return TranscodeStatus.OutputFull;
            }

            destination[0] = Code.Join(first, second);
            destination = destination[1..];
        }

        if (!isDamaged)
        {
            ReportCorrection(0);
            ReportCorrection(1);
        }

        Position++;
        _pairLength = 0;
        _damage = DamageStep.None;
        return null;
    }

    private TranscodeStatus? ReportDamage(byte firstEntry)
    {
        if (_damage == DamageStep.None)
        {
            _damage = DamageStep.Paused;
            return TranscodeStatus.Break;
        }

        long wireOffset = (2 * Position) + ((firstEntry & ByteCode.Damaged) != 0 ? 0 : 1);
        var damage = new HammingDamage(Position, Length: 1) { Kind = HammingDamageKind.Corrupt, EncodedByteOffset = wireOffset };
        if (_damage == DamageStep.Paused)
        {
            _damage = DamageStep.Reported;
            events.Report(damage);
        }

        return onDamage != HammingDamageHandling.Throw ? null : Fail(
            $"Byte {wireOffset} has two flipped bits, or is in another layout. "
            + $"1 byte is lost at data offset {Position}; HammingDamageHandling.Salvage keeps the rest.",
            damage);
    }

    private void ReportCorrection(int index)
    {
        if ((Code.Entries[_pair[index]] & ByteCode.Corrected) != 0)
        {
            (int bit, HammingBit role, int syndrome) = Code.FlipIn(_pair[index]);
            events.Report(new HammingCorrection((((2 * Position) + index) * 8) + bit, Position, role, syndrome));
        }
    }

    private TranscodeStatus Conclude()
    {
        if (_pairLength == 0)
        {
            return TranscodeStatus.Done;
        }

        DataEnd end = CutIn(Position);
        if (_truncationReportedAt != Position)
        {
            _truncationReportedAt = Position;
            events.Report(end.Cut!.Value);
        }

        return end.Error is { } error ? Fail(error) : TranscodeStatus.Done;
    }

    /// <summary>
    /// The end of input that has only the first half of the decoded byte at <paramref name="offset"/>.
    /// </summary>
    private DataEnd CutIn(long offset)
    {
        long inputLength = (2 * offset) + 1;
        var cut = new HammingDamage(offset, Length: null)
        {
            Kind = HammingDamageKind.Truncated,
            EncodedByteOffset = inputLength,
        };
        string message = $"The Unpacked data is truncated: it ends after {inputLength} bytes, "
            + $"in the middle of decoded byte {offset}.";
        bool throws = onDamage == HammingDamageHandling.Throw;
        return new DataEnd(offset, cut, throws ? HammingDamage.ToException(message, cut) : null);
    }
}
