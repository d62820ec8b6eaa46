namespace HammingStream.Formats.Detection;

/// <summary>
/// Looks at the first bytes of input that has no checksum, for signs that it is in another format. It sees them on
/// their way to the decoder, and holds none back.
/// </summary>
/// <param name="judge">Says what is wrong with input that opens with the given bytes, or gives null.</param>
internal sealed class OpeningCheck(OpeningCheck.Judge judge)
{
    private const int Length = 64;

    private readonly byte[] _opening = new byte[Length];
    private int _seen;
    private int _consumed;
    private Exception? _refusal;

    public delegate HammingDamageKind? Judge(ReadOnlySpan<byte> opening);

    /// <summary>The part of the input that is judged.</summary>
    public static ReadOnlySpan<byte> OpeningOf(ReadOnlySpan<byte> input) => input[..Math.Min(input.Length, Length)];

    /// <summary>Returns the reason to refuse the input, once there is one.</summary>
    /// <param name="source">The input from the first byte that has not been consumed.</param>
    public Exception? Inspect(ReadOnlySpan<byte> source)
    {
        int end = (int)Math.Min(Length, (long)_consumed + source.Length);
        if (end > _seen && _refusal is null)
        {
            source[..(end - _consumed)].CopyTo(_opening.AsSpan(_consumed));
            _seen = end;
            if (judge(_opening.AsSpan(0, end)) is { } kind)
            {
                _refusal = FormatAdvice.Refuse(kind);
            }
        }

        return _refusal;
    }

    public void Consume(int count) => _consumed = (int)Math.Min(Length, (long)_consumed + count);

    /// <summary>Follows a seek. Only input that is read from its start is judged.</summary>
    public void MoveTo(long inputOffset)
    {
        _seen = inputOffset == 0 ? 0 : Length;
        _consumed = _seen;
    }
}
