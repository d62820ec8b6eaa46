namespace HammingStream.Formats.Packed;

/// <summary>
/// Applies the <see cref="StepRule"/> to input that comes in pieces, with the same verdict however it is cut. It holds
/// no byte back, and looks only where there were corrections.
/// </summary>
internal sealed class StepWatch(StepRule rule)
{
    private const int WindowLength = StepRule.WindowLength;

    // The last two words of a piece may be waiting for room, and so not have been corrected yet.
    private const int FewestCountedCorrections = StepRule.FewestCorrections - 2;

    // The latest window's worth of input.
    private readonly byte[] _recent = new byte[WindowLength];

    // Offsets in the input: where decoding began, where it has got to, and where the last piece with a correction ended.
    private long _start;
    private long _end;
    private long _lastCorrected;

    /// <summary>The offset in the input of the next byte.</summary>
    public long InputOffset => _end;

    /// <summary>Why nothing more can be decoded, once that is so.</summary>
    public Exception? Loss { get; private set; }

    /// <summary>What is wrong with ending here, or null if nothing is.</summary>
    public Exception? LossAtEnd
    {
        get
        {
            // After a seek, the first byte may lie partly before the start.
            long dataLength = PackedLength.Decoded(_end) - PackedLength.Decoded(_start) - Math.Sign(_start % 7);
            bool mayBeLost = dataLength >= StepRule.EndingDataBytes && _lastCorrected > _end - WindowLength;
            return mayBeLost && rule.EndsOutOfStep(_recent, _end) ? StepRule.LossBefore(_end) : null;
        }
    }

    /// <summary>Follows a seek.</summary>
    public void MoveTo(long inputOffset)
    {
        _start = inputOffset;
        _end = inputOffset;
        _lastCorrected = 0;
        Loss = null;
    }

    /// <summary>Returns how much of the next piece may be decoded, which is all of it unless there is a loss.</summary>
    /// <param name="piece">The next bytes of the input.</param>
    /// <param name="corrections">The number that decoding it takes.</param>
    public int Accept(ReadOnlySpan<byte> piece, long corrections)
    {
        if (corrections > 0)
        {
            _lastCorrected = _end + piece.Length;
        }

        bool mayBeLost = _lastCorrected > 0 && _lastCorrected > _end - WindowLength;
        if (mayBeLost && FindWindowOutOfStep(piece, corrections) is { } windowEnd)
        {
            // The window's last byte is kept back, so that a reader who knows the length still meets the error.
            Loss = StepRule.LossBefore(_end + windowEnd);
            return windowEnd - 1;
        }

        Slide(_recent, piece);
        _end += piece.Length;
        return piece.Length;
    }

    private static void Slide(Span<byte> window, ReadOnlySpan<byte> next)
    {
        int count = Math.Min(next.Length, WindowLength);
        window[count..].CopyTo(window);
        next[^count..].CopyTo(window[^count..]);
    }

    private int? FindWindowOutOfStep(ReadOnlySpan<byte> piece, long corrections)
    {
        int firstEnd = WindowLength - (int)(_end % WindowLength);
        if (firstEnd > piece.Length)
        {
            return null;
        }

        Span<byte> first = stackalloc byte[WindowLength];
        _recent.CopyTo(first);
        Slide(first, piece[..firstEnd]);
        if (_end + firstEnd - WindowLength >= _start && rule.FindWindowOutOfStep(first) is not null)
        {
            return firstEnd;
        }

        return corrections >= FewestCountedCorrections ? firstEnd + rule.FindWindowOutOfStep(piece[firstEnd..]) : null;
    }
}
