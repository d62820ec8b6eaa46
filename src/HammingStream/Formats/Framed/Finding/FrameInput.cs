using HammingStream.Formats.Framed.Frames;
using HammingStream.Formats.Framed.Reading;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>
/// Gives the <see cref="FrameFinder"/> a contiguous window on input that arrives in pieces. A frame that lies whole in
/// one piece is not copied, and at most one longest frame is kept.
/// </summary>
/// <param name="reader">Verifies the frames, and holds the last one found.</param>
/// <param name="stopAtEnd">Whether input after an end marker must be left unconsumed.</param>
internal sealed class FrameInput(FrameReader reader, bool stopAtEnd) : IDisposable
{
    private const int SearchStep = 4096;

    private readonly FrameFinder _finder = new(reader);
    private readonly ByteQueue _kept = new();
    private long _keptStart;

    /// <summary>The number of bytes consumed.</summary>
    public long Position => _keptStart + _kept.Length;

    /// <summary>The bytes consumed since the last frame.</summary>
    public long Pending => Position - _finder.Due;

    /// <summary>The bytes missing from the frame that is due, or 0 if that is not known.</summary>
    public int Missing => (int)Math.Max(0, _finder.Awaited - Position);

    public bool SawDelimiter => _finder.SawDelimiter;

    /// <summary>The start of the input, for as long as no frame has been found and it is still kept.</summary>
    public ReadOnlySpan<byte> Opening => _keptStart == 0 ? _kept.Span : default;

    /// <summary>Consumes input until it finds a frame, or has consumed it all.</summary>
    public bool TryNext(ref ReadOnlySpan<byte> source, InputState input, out FoundFrame frame)
    {
        bool found;
        do
        {
            bool direct = _kept.IsEmpty;
            int taken = direct ? source.Length : Math.Min(source.Length, Missing > 0 ? Missing : SearchStep);
            _kept.Append(direct ? default : source[..taken]);
            var window = new Window(direct ? source : _kept.Span, _keptStart);
            InputState next = taken == source.Length ? input : InputState.Continues;

            // Bytes consumed by an earlier call cannot be given back, so an end marker must be found as soon as it arrives.
            found = _finder.TryFind(window, lookAhead: stopAtEnd || next != InputState.Continues, next == InputState.Ended, out frame);

            // Giving back what follows the frame lets the next be read in place. It is done only when cheap, or required:
            // a long stretch might be copied and given back again and again.
            long surplus = found ? window.End - _finder.Due : 0;
            bool giveBack = surplus <= taken && (direct || surplus <= SearchStep || (stopAtEnd && reader.Body.Fields.IsLast));
            long end = window.End - (giveBack ? surplus : 0);
            long start = found ? _finder.Floor : Math.Max(_keptStart, end - FrameLayout.MaxWireLength - Delimiter.Length);
            source = source[(taken - (int)(window.End - end))..];
            Keep(window, direct, start, end);
        }
        while (!found && !source.IsEmpty);

        return found;
    }

    public void Dispose() => _kept.Release();

    private void Keep(Window window, bool direct, long start, long end)
    {
        if (direct)
        {
            _kept.Append(window.Between(start, end));
        }
        else
        {
            _kept.Truncate((int)(end - _keptStart));
            _kept.Skip((int)(start - _keptStart));
        }

        _keptStart = start;
    }
}
