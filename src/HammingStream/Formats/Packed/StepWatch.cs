using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>
/// Applies the <see cref="StepRule"/> to input that comes in pieces, with the same verdict however it is cut. It holds
/// no byte back, and looks only where there were corrections.
/// </summary>
internal sealed class StepWatch(StepRule rule)
{
    private const int WindowLength = StepRule.WindowLength;

    // The latest window's worth of input, with room to add small pieces to it without a move each time.
    private readonly byte[] _recent = new byte[4 * WindowLength];
    private int _recentEnd = WindowLength;

    // Offsets in the input: where decoding began, where it has got to, and where the last piece with a correction ended.
    private long _start;
    private long _end;
    private long _lastCorrected;

    /// <summary>The offset in the input of the next byte.</summary>
    public long InputOffset => _end;

    /// <summary>Whether the last window's worth of input was clean, so that clean input after it is in step.</summary>
    public bool IsQuiet => _lastCorrected == 0 || _lastCorrected <= _end - WindowLength;

    /// <summary>Why nothing more can be decoded, once that is so.</summary>
    public Exception? Loss { get; private set; }

    /// <summary>What is wrong with ending here, or null if nothing is.</summary>
    public Exception? LossAtEnd
    {
        get
        {
            // After a seek, the first byte may lie partly before the start.
            int partBytes = _start % PackedKernel.EncodedBytes == 0 ? 0 : 1;
            long dataLength = PackedLength.Decoded(_end) - PackedLength.Decoded(_start) - partBytes;
            bool mayBeLost = dataLength >= StepRule.EndingDataBytes && !IsQuiet;
            return mayBeLost && rule.EndsOutOfStep(Recent, _end) ? StepRule.LossBefore(_end) : null;
        }
    }

    private ReadOnlySpan<byte> Recent => _recent.AsSpan(_recentEnd - WindowLength, WindowLength);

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
    /// <param name="corrections">What decoding it took.</param>
    /// <param name="isByteWaiting">Whether its last two words are waiting for room, and are not yet counted.</param>
    public int Accept(ReadOnlySpan<byte> piece, Corrections corrections, bool isByteWaiting)
    {
        if (corrections.Total > 0)
        {
            _lastCorrected = _end + piece.Length;
        }

        long mostInWindow = corrections.MostInWindow + (isByteWaiting ? 2 : 0);
        if (!IsQuiet && FindWindowOutOfStep(piece, mostInWindow) is { } windowEnd)
        {
            // The window's last byte is kept back, so that a reader who knows the length still meets the error.
            Loss = StepRule.LossBefore(_end + windowEnd);
            return windowEnd - 1;
        }

        Remember(piece);
        _end += piece.Length;
        return piece.Length;
    }

    private void Remember(ReadOnlySpan<byte> piece)
    {
        if (piece.Length >= WindowLength)
        {
            piece[^WindowLength..].CopyTo(_recent);
            _recentEnd = WindowLength;
            return;
        }

        if (_recentEnd + piece.Length > _recent.Length)
        {
            Recent.CopyTo(_recent);
            _recentEnd = WindowLength;
        }

        Span<byte> room = _recent.AsSpan(_recentEnd);
        _recentEnd += piece.Length;
        for (int index = 0; index < piece.Length; index++)
        {
            room[index] = piece[index];
        }
    }

    private int? FindWindowOutOfStep(ReadOnlySpan<byte> piece, long mostInWindow)
    {
        int firstEnd = WindowLength - (int)(_end % WindowLength);
        if (firstEnd > piece.Length)
        {
            return null;
        }

        Span<byte> first = stackalloc byte[WindowLength];
        Recent[firstEnd..].CopyTo(first);
        piece[..firstEnd].CopyTo(first[^firstEnd..]);
        if (_end + firstEnd - WindowLength >= _start && rule.FindWindowOutOfStep(first) is not null)
        {
            return firstEnd;
        }

        bool hasEnough = mostInWindow >= StepRule.FewestCorrections;
        return hasEnough ? firstEnd + rule.FindWindowOutOfStep(piece[firstEnd..]) : null;
    }
}
