namespace HammingStream.Formats.Framed.Frames;

/// <summary>The header and the trailer of one frame.</summary>
internal readonly record struct DelimiterPair(Delimiter Header, Delimiter Trailer)
{
    public static DelimiterPair For(int dataLength) =>
        new(new Delimiter(IsTrailer: false, dataLength), new Delimiter(IsTrailer: true, dataLength));

    public static DelimiterPair Of(FrameBody body) => For(Math.Max(0, body.DataLength));

    public bool IsExactlyIn(ReadOnlySpan<byte> wire) => (Header.FlipsIn(wire) | Trailer.FlipsIn(wire[^Delimiter.Length..])) == 0;

    /// <summary>The data length that both ends of <paramref name="wire"/> claim, if they agree and it fits.</summary>
    public static int? AgreedLength(ReadOnlySpan<byte> wire)
    {
        bool agree = Delimiter.TryRead(wire, Delimiter.Lenient, out Delimiter header)
            && Delimiter.TryRead(wire[^Delimiter.Length..], Delimiter.Lenient, out Delimiter trailer)
            && new DelimiterPair(header, trailer) == For(header.DataLength)
            && header.WireLength == wire.Length;
        return agree ? header.DataLength : null;
    }
}
