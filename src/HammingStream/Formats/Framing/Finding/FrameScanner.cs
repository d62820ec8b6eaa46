using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Framing.Finding;

/// <summary>
/// Finds frames in input that arrives in pieces, and returns each as it is found. It knows nothing of streams or groups.
/// It keeps the consumed bytes that the next frame could still need, so a frame that lies whole in one piece is not copied.
/// </summary>
internal sealed class FrameScanner : IInputHistory, IDisposable
{
    private const int SmallestStep = 4096;

    private readonly ByteQueue _kept = new();
    private readonly FrameFinder _finder;
    private TextModeDetector _textMode;

    /// <param name="start">The offset in the input of the first byte that it is given.</param>
    /// <param name="mendsFrames">Whether to spend time on frames that need more than correction.</param>
    public FrameScanner(long start = 0, bool mendsFrames = true)
    {
        Position = start;
        _finder = new FrameFinder(new FrameValidator(Verifier, mendsFrames), Verifier.Unreadable, start);
    }

    public FrameVerifier Verifier { get; } = new();

    /// <summary>Whether the input after a frame may belong to someone else.</summary>
    public bool NeverReadsAhead { get; init; }

    /// <summary>Whether to keep the input that turns out to be in no verified frame.</summary>
    public bool KeepsLog { get; init; }

    /// <summary>That input. It is null until there is some.</summary>
    public InputLog? Log { get; private set; }

    /// <summary>The offset of the next byte to be consumed.</summary>
    public long Position { get; private set; }

    /// <summary>The number of bytes consumed since the last frame.</summary>
    public long Pending => Math.Max(0, Position - _finder.Due);

    /// <summary>What those bytes look like.</summary>
    public Gap Remainder => _finder.Remainder(Kept);

    /// <summary>The bytes missing from the frame that is due, or 0 if that is not known.</summary>
    public int Missing => (int)Math.Max(0, _finder.Awaited - Position);

    /// <summary>Whether the last bytes consumed seem to be part of a frame that is still arriving.</summary>
    public bool IsInsideFrame => _finder.IsInsideFrame(Kept);

    public bool SawFraming => _finder.SawFraming;

    /// <summary>Whether the damaged input so far looks as if its line feeds had been made into CR LF.</summary>
    public bool LooksLikeTextMode
    {
        get
        {
            TextModeDetector withKeptBytes = _textMode;
            withKeptBytes.Observe(_kept.Span);
            return withKeptBytes.IsLikely;
        }
    }

    /// <summary>The start of the input, for as long as no frame has been found and it is still kept.</summary>
    public ReadOnlySpan<byte> Opening => Kept.Start == 0 ? _kept.Span : default;

    private Window Kept => new(_kept.Span, Position - _kept.Length);

    /// <summary>Consumes input up to the end of the next frame. Returns null if it consumed all and found none.</summary>
    public Frame? Next(ref ReadOnlySpan<byte> source, InputState input)
    {
        if (source.IsEmpty && _kept.IsEmpty)
        {
            return null;
        }

        Frame? frame;
        do
        {
            Window window = _kept.IsEmpty ? new Window(source, Position) : KeptWithNextStep(source);
            bool seesAll = window.End == Position + source.Length;
            frame = _finder.Find(window, ToFinder(seesAll ? input : InputState.Continues));

            long consumedTo = frame is not null && frame.Extent.End >= Position ? frame.Extent.End : window.End;
            Keep(window, consumedTo, frame);
            source = source[(int)(consumedTo - Position)..];
            Position = consumedTo;
        }
        while (frame is null && !source.IsEmpty);

        return frame;
    }

    /// <summary>
    /// Returns the frame that is arriving, if it lacks no more than its trailer and verifies. <see cref="Next"/>
    /// returns it again when it is over.
    /// </summary>
    public Frame? NextEarly() => _finder.FindEarly(Kept);

    /// <summary>Copies input that is in the log, or that is too recent to be there yet.</summary>
    public void Copy(long start, Span<byte> destination)
    {
        if (Log is null)
        {
            destination.Clear();
        }
        else
        {
            Log.Copy(start, destination);
        }

        long from = Math.Max(start, Kept.Start);
        long to = Math.Min(start + destination.Length, Position);
        if (from < to)
        {
            Kept.Between(from, to).CopyTo(destination[(int)(from - start)..]);
        }
    }

    /// <summary>Returns the buffers that hold nothing still needed.</summary>
    public void Trim()
    {
        _kept.Trim();
        Verifier.Trim();
    }

    public void Dispose()
    {
        _kept.Release();
        Log?.Clear();
        Trim();
    }

    // Consumed bytes cannot be given back, so each frame must then be found as soon as it has arrived, as from a live source.
    private InputState ToFinder(InputState input) =>
        NeverReadsAhead && input == InputState.Continues ? InputState.Paused : input;

    // Bytes copied past the end of a frame are copied again for the next. A step that is no longer than what is kept
    // bounds that waste.
    private Window KeptWithNextStep(ReadOnlySpan<byte> source)
    {
        long start = Kept.Start;
        int step = Missing > 0 ? Math.Min(Missing, SmallestStep + _kept.Length) : SmallestStep;
        _kept.Append(source[..Math.Min(step, source.Length)]);
        return new Window(_kept.Span, start);
    }

    private void Keep(in Window window, long end, Frame? found)
    {
        long start = Math.Max(Math.Max(window.Start, _finder.Floor), end - FrameLayout.MaxExtentLength);
        long damageEnd = found?.Kind == FrameKind.Verified ? Math.Min(start, found.Extent.Start) : start;
        if (damageEnd > window.Start)
        {
            ReadOnlySpan<byte> damaged = window.Between(window.Start, damageEnd);
            _textMode.Observe(damaged);
            if (KeepsLog)
            {
                Log ??= new InputLog(Verifier.Memory);
                Log.Append(window.Start, damaged);
            }
        }

        if (_kept.IsEmpty)
        {
            _kept.Append(window.Between(start, end));
        }
        else
        {
            _kept.Truncate((int)(end - window.Start));
            _kept.Skip((int)(start - window.Start));
        }
    }
}
