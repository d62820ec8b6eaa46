using System.Buffers;
using HammingStream.Formats.Archive;
using HammingStream.Formats.Framed;

namespace HammingStream.Formats.Decoding;

/// <summary>
/// Stands in for a decoder of frames, which takes longer to build than a short stream takes to decode. If the first
/// piece of input is one whole, clean stream, this delivers it alone. It judges nothing: for any other input, or any
/// more, it builds the decoder and gives it everything from the first byte.
/// </summary>
internal class DeferredDecoder(DecoderSettings settings, DecoderEvents events) : Transcoder, IToleratesHoles
{
    // Beyond this, the two extra copies cost more than a decoder does.
    private const int LongestFramedStream = 16 * 1024;

    // A decoder takes much longer over an archive's many small frames, so here the limit is the memory.
    private const int LongestStream = 64 * 1024;

    // The stream as it came, and then its data.
    private byte[]? _kept;
    private int _wireLength;
    private int _dataLength;
    private int _delivered;

    // Whether a decoder would look beyond the stream before it delivered any of it.
    private bool _looksAhead;

    // The state of the input when the data could first be delivered, or null while it must still be held back.
    private InputState? _stateAtDelivery;

    private Transcoder? _decoder;

    public sealed override DecoderEvents Events => events;

    public sealed override bool IsMakingProgress => !HasHandedOver || Decoder.IsMakingProgress;

    protected DecoderSettings Settings => settings;

    protected Transcoder Decoder => _decoder ??= CreateDecoder();

    /// <summary>Whether the input now goes to the <see cref="Decoder"/>.</summary>
    protected bool HasHandedOver { get; private set; }

    /// <summary>The number of bytes that were delivered before that.</summary>
    protected int Delivered => _delivered;

    public sealed override int SuggestInputSize(int outputLength) =>
        HasHandedOver ? Decoder.SuggestInputSize(outputLength) : Batch(2L * outputLength);

    public sealed override int SuggestOutputSize(int inputLength, InputState input) =>
        HasHandedOver ? Decoder.SuggestOutputSize(inputLength, input) : Batch((long)_dataLength + inputLength);

    public void NoteUnreadable(int length, IOException error)
    {
        HandOver();
        ((IToleratesHoles)Decoder).NoteUnreadable(length, error);
    }

    public sealed override void Dispose()
    {
        ReleaseKept();
        _decoder?.Dispose();
        base.Dispose();
    }

    protected virtual Transcoder CreateDecoder() => new FrameDecoder(settings, events, new DataOutput());

    /// <summary>Hands over to a decoder that has seen nothing. Returns true if the input must go back to its start.</summary>
    protected bool HandOverAfresh()
    {
        bool hasConsumed = _kept is not null;
        ReleaseKept();
        HasHandedOver = true;
        return hasConsumed;
    }

    protected sealed override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (!HasHandedOver && RunAlone(ref source, ref destination, input) is { } outcome)
        {
            return outcome;
        }

        HandOver();
        return RunThrough(Decoder, ref source, ref destination, input);
    }

    /// <summary>Returns null if the call needs the decoder.</summary>
    private TranscodeStatus? RunAlone(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (_kept is null)
        {
            if (source.IsEmpty && input != InputState.Ended)
            {
                return TranscodeStatus.NeedInput;
            }

            if (!TryKeep(source))
            {
                return null;
            }

            source = default;
        }

        if (_stateAtDelivery is null && source.IsEmpty && (input != InputState.Continues || !_looksAhead))
        {
            _stateAtDelivery = input;
        }

        if (_stateAtDelivery is not null && !TryDeliver(ref destination))
        {
            return TranscodeStatus.OutputFull;
        }

        if (!source.IsEmpty)
        {
            return null;
        }

        return input == InputState.Ended ? TranscodeStatus.Done : TranscodeStatus.NeedInput;
    }

    private bool TryKeep(ReadOnlySpan<byte> wire)
    {
        if (wire.Length > LongestStream || settings.Sequencing.StopAtEndMarker)
        {
            return false;
        }

        // Data is never as long as its frames.
        _kept = ArrayPool<byte>.Shared.Rent(2 * wire.Length);
        Span<byte> data = _kept.AsSpan(wire.Length);
        DecodedSpan decoded = default;
        bool isFramed = wire.Length <= LongestFramedStream && FramedSpans.TryDecode(wire, data, out decoded);
        bool isWhole = isFramed || ArchiveSpans.TryDecode(wire, data, out decoded);
        if (!isWhole || decoded.CorrectedBits > 0)
        {
            ReleaseKept();
            return false;
        }

        wire.CopyTo(_kept);
        _wireLength = wire.Length;
        _dataLength = decoded.Length;
        _looksAhead = !isFramed || settings.Sequencing.ExpectsArchives;
        return true;
    }

    private bool TryDeliver(ref Span<byte> destination)
    {
        int count = Math.Min(_dataLength - _delivered, destination.Length);
        _kept.AsSpan(_wireLength + _delivered, count).CopyTo(destination);
        destination = destination[count..];
        _delivered += count;
        return _delivered == _dataLength;
    }

    /// <summary>Brings the decoder to where this stands, which is before any of the data or after all of it.</summary>
    private void HandOver()
    {
        if (_kept is not null)
        {
            Span<byte> data = _kept.AsSpan(_wireLength, _delivered);
            InputState input = _stateAtDelivery ?? InputState.Continues;
            Decoder.Transcode(_kept.AsSpan(0, _wireLength), data, input, out int consumed, out int written);
            if (consumed != _wireLength || written != _delivered)
            {
                throw new InvalidOperationException("The decoder did not deliver a clean stream when it was expected to.");
            }
        }

        HandOverAfresh();
    }

    private void ReleaseKept()
    {
        if (_kept is not null)
        {
            ArrayPool<byte>.Shared.Return(_kept);
            _kept = null;
        }
    }
}
