namespace HammingStream.Formats.Framing.Finding;

/// <summary>
/// Watches damaged input for the mark of a transfer in text mode: a carriage return before every line feed. In encoded
/// data, only one line feed in 256 has one. Real text, such as a boot banner, has them too, so it counts against.
/// </summary>
internal struct TextModeDetector
{
    private const int FewestLineEndings = 2;

    // Encoded data ends in this many printable bytes about once in 2,000 times.
    private const int JudgedBytes = 8;
    private const byte Escape = 0x1B;

    private long _binaryLines;
    private long _textLines;
    private bool _sawBareLineFeed;
    private byte _lastByte;

    // How many more printable bytes it takes for the current line to look like text.
    private int _textNeeded;

    public readonly bool IsLikely =>
        !_sawBareLineFeed && _binaryLines >= FewestLineEndings && _binaryLines > _textLines;

    public void Observe(ReadOnlySpan<byte> bytes)
    {
        while (!_sawBareLineFeed && !bytes.IsEmpty)
        {
            int index = bytes.IndexOf((byte)'\n');
            if (index < 0)
            {
                ExtendLine(bytes);
                return;
            }

            ExtendLine(bytes[..index]);
            EndLine();
            bytes = bytes[(index + 1)..];
        }
    }

    private static bool IsText(byte value) =>
        value is (>= (byte)' ' and <= (byte)'~') or (byte)'\t' or (byte)'\r' or Escape;

    private void ExtendLine(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes[Math.Max(0, bytes.Length - JudgedBytes)..])
        {
            _textNeeded = IsText(value) ? Math.Max(0, _textNeeded - 1) : JudgedBytes;
            _lastByte = value;
        }
    }

    private void EndLine()
    {
        if (_textNeeded == 0)
        {
            _textLines++;
        }
        else
        {
            _binaryLines++;
        }

        _sawBareLineFeed = _lastByte != '\r';
        _lastByte = (byte)'\n';
        _textNeeded = 0;
    }
}
